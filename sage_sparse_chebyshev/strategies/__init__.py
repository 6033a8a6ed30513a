r"""
The ways to answer a question about an expression, and the planner that runs them
"""
