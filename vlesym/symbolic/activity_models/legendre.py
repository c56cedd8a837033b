r"""A series of shifted Legendre polynomials for a binary.

.. math::
    \frac{G^E}{RT} = x_1 x_2 \sum_k a_k P_k(x_1), \qquad P_1 = 1 - 2 x_1

Args:
    a: The coefficients from k = 0, without a unit; or ``a0``, ``a1`` and so on.

Examples:
    >>> import vlesym
    >>> model = vlesym.Legendre(a=[1.2, 0.4])
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5488, 0.1728]
"""

from collections.abc import Sequence

from sympy import Expr

from vlesym.symbolic import series
from vlesym.symbolic.family import Family, Series


def excess_gibbs(x1: Expr, x2: Expr, a: Sequence[Expr]) -> Expr:
    """g = x1 x2 Σ a_k P_k(x1), with P1 = 1 − 2 x1."""
    return x1 * x2 * series.legendre(x1, x2, a)


FAMILY = Family(
    title="Legendre",
    excess_gibbs=excess_gibbs,
    binary=True,
    parameters=[Series("a")],
    sources=["thesis"],
    vectors={
        "binary": [
            "a0 a1 a2 a3 a4",
            "1.25 -0.375 0.1875 0.0625 -0.03125",
            "0 0.75 0 -0.25 0",
            "-2.5 0 0.5 0 0.125",
            "12 -8 6 -4 3",
        ]
    },
)
