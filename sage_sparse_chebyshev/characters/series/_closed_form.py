r"""
Where stored pickles of closed forms look for their class
"""

from ...formulas._product_form import GuessedForm as GuessedForm
