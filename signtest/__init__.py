"""Sparse polynomials in α, their ratios, and their exact sign at a positive rational α.

No power with a large exponent is ever expanded. The answer is always right, or an error; no polynomial
bound on the precision that it needs is known.
"""

from signtest.decide import Witness, sign, sign_witness
from signtest.errors import LimitError, SignTestError
from signtest.field import Field, Ratio
from signtest.polynomial import Polynomial
from signtest.recheck import check_witness

__all__ = [
    "Field",
    "LimitError",
    "Polynomial",
    "Ratio",
    "SignTestError",
    "Witness",
    "check_witness",
    "sign",
    "sign_witness",
]
