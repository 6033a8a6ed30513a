r"""
Sage's parents and elements for lazy characters and their series
"""
