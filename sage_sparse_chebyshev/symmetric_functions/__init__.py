r"""
Sage's symmetric functions: expansions in Schur functions
"""
