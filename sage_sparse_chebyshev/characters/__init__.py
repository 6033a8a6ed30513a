r"""
Lazy characters and Schur expansions
"""
