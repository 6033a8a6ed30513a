r"""
Constant terms of quotients by binomials, as sums over the vertices of polyhedra
"""
