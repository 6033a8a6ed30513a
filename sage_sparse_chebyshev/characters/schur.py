r"""
Where programs written for version 1.1 import the expansions from
"""

from ..symmetric_functions._expansions import character_expansion as character_expansion
from ..symmetric_functions._expansions import schur_expansion as schur_expansion
