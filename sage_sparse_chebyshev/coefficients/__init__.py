r"""
Base rings, as every parent sees them
"""
