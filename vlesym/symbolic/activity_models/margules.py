r"""Margules's two-parameter model of a binary.

.. math::
    \frac{G^E}{RT} = x_1 x_2 (A_{21} x_1 + A_{12} x_2)

Args:
    A12, A21: ln γ1 and ln γ2 at infinite dilution, without a unit.

Examples:
    >>> import vlesym
    >>> model = vlesym.Margules(A12=1.6, A21=0.8)
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5488, 0.1728]
"""

from sympy import Expr

from vlesym.symbolic.family import Family, Pair


def excess_gibbs(x1: Expr, x2: Expr, A12: Expr, A21: Expr) -> Expr:
    """g = x1 x2 (A21 x1 + A12 x2), so that A12 is ln γ1 at infinite dilution."""
    return x1 * x2 * (A21 * x1 + A12 * x2)


FAMILY = Family(
    title="Margules",
    excess_gibbs=excess_gibbs,
    binary=True,
    parameters=[Pair("A", symbol="A", starts=(0, -1, 2))],
    sources=["perry"],
    vectors={"binary": ["A12 A21", "1.625 0.8125", "-0.75 0.5", "12 25", "0.875 0.875", "0 0"]},
)
