r"""
The graph of unexpanded characters and series, with a class for each operation
"""
