r"""
Closed forms of series
"""
