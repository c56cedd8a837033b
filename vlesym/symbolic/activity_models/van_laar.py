r"""Van Laar's model of a binary.

.. math::
    \frac{G^E}{RT} = \frac{x_1 x_2 A_{12} A_{21}}{A_{12} x_1 + A_{21} x_2}

Args:
    A12, A21: ln γ1 and ln γ2 at infinite dilution, of one sign and without a unit.

Examples:
    >>> import vlesym
    >>> model = vlesym.VanLaar(A12=1.7, A21=0.9)
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5192, 0.1801]
"""

from collections.abc import Mapping
from fractions import Fraction

from sympy import Expr

from vlesym.symbolic.family import Family, Pair


def excess_gibbs(x1: Expr, x2: Expr, A12: Expr, A21: Expr) -> Expr:
    """g = x1 x2 A12 A21/(A12 x1 + A21 x2), so that A12 is ln γ1 at infinite dilution."""
    return x1 * x2 * A12 * A21 / (A12 * x1 + A21 * x2)


def _pole(values: Mapping[str, float]) -> str | None:
    if values["A12"] * values["A21"] <= 0:
        return "van Laar's A12 and A21 must be non-zero and of one sign, or g^E has a pole"
    return None


FAMILY = Family(
    title="Van Laar",
    excess_gibbs=excess_gibbs,
    binary=True,
    pole=_pole,
    parameters=[
        Pair("A", symbol="A", starts=(-2, -0.3, 0.3, 2), bounds=(Fraction(-50), Fraction(50)))
    ],
    sources=["perry"],
    vectors={"binary": ["A12 A21", "1.6875 0.9375", "-0.75 -1.5", "24 1/64", "0.875 0.875"]},
)
