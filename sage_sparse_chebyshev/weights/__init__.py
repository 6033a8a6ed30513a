r"""
Integer tables of root systems: orbits, folding, products and index sets
"""
