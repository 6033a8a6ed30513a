r"""
Hankel operators and their exact decomposition
"""
