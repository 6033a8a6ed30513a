r"""
Recovery of a short sum from a black box
"""
