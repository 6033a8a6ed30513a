r"""
The Chebyshev algebra, its bases and their evaluation
"""
