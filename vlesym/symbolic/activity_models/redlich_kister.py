r"""Redlich and Kister's series for a binary.

.. math::
    \frac{G^E}{RT} = x_1 x_2 \sum_k c_k (x_1 - x_2)^k

Args:
    c: The coefficients from k = 0, without a unit; or ``c0``, ``c1`` and so on.

Examples:
    >>> import vlesym
    >>> model = vlesym.RedlichKister(c=[1.2, -0.4])
    >>> [round(float(each), 4) for each in model.ln_gamma(0.3)]
    [0.5488, 0.1728]
"""

from collections.abc import Sequence

from sympy import Expr

from vlesym.symbolic import series
from vlesym.symbolic.family import Family, Series
from vlesym.symbolic.textbook import of_series
from vlesym.symbolic.textbook.notation import (
    Text,
    arrays,
    ln_gamma,
    n,
    over,
    x,
)
from vlesym.symbolic.textbook.of_series import Q, Q_prime, z


def excess_gibbs(x1: Expr, x2: Expr, c: Sequence[Expr]) -> Expr:
    """g = x1 x2 Σ c_k (x1 − x2)^k."""
    return series.redlich_kister(x1, x2, c)


def textbook(names: Sequence[str]) -> list[Text]:
    [c] = arrays("c")
    lines = [
        {Q: over(n, c[n] * z**n)},
        {Q_prime: over(n, n * c[n] * z ** (n - 1), 1)},
        {
            ln_gamma[1]: x[2] ** 2
            * (c[0] + over(n, c[n] * z ** (n - 1) * ((2 * n + 1) * x[1] - x[2]), 1)),
            ln_gamma[2]: x[1] ** 2
            * (c[0] + over(n, c[n] * z ** (n - 1) * (x[1] - (2 * n + 1) * x[2]), 1)),
        },
        {
            ln_gamma[1]: x[2] ** 2 * (c[0] + over(n, c[n] * z ** (n - 1) * (z + 2 * n * x[1]), 1)),
            ln_gamma[2]: x[1] ** 2 * (c[0] + over(n, c[n] * z ** (n - 1) * (z - 2 * n * x[2]), 1)),
        },
        {
            ln_gamma[1]: x[2] ** 2
            * (c[0] + over(n, c[n] * (z**n + 2 * n * x[1] * z ** (n - 1)), 1)),
            ln_gamma[2]: x[1] ** 2
            * (c[0] + over(n, c[n] * (z**n - 2 * n * x[2] * z ** (n - 1)), 1)),
        },
        {
            ln_gamma[1]: x[2] ** 2
            * (c[0] + over(n, c[n] * z ** (n - 1) * (2 * (n + 1) * x[1] - 1), 1)),
            ln_gamma[2]: x[1] ** 2
            * (
                c[0]
                + over(n, (-1) ** n * c[n] * (x[2] - x[1]) ** (n - 1) * (2 * (n + 1) * x[2] - 1), 1)
            ),
        },
        {
            ln_gamma[1]: x[2] ** 2
            * (c[0] + over(n, c[n] * z ** (n - 1) * ((2 * n + 1) * x[1] - x[2]), 1)),
            ln_gamma[2]: x[1] ** 2
            * (
                c[0]
                + over(
                    n, (-1) ** n * c[n] * (x[2] - x[1]) ** (n - 1) * ((2 * n + 1) * x[2] - x[1]), 1
                )
            ),
        },
    ]
    return [Text(of_series.lines(rising=True) + lines)]


FAMILY = Family(
    title="Redlich-Kister",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    binary=True,
    parameters=[Series("c")],
    sources=["redlich-1948"],
    vectors={
        "binary": [
            "c0 c1 c2 c3 c4",
            "1.25 -0.375 0.1875 0.0625 -0.03125",
            "0 0.75 0 -0.25 0",
            "-2.5 0 0.5 0 0.125",
            "12 -8 6 -4 3",
        ]
    },
)
