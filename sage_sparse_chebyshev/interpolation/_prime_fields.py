r"""
Where stored pickles of a box's arguments look for their field
"""

from ..calls._prime_fields import prime_field as prime_field
