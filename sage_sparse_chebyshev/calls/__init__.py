r"""
Calling a box: executors, checkpoints and progress
"""
