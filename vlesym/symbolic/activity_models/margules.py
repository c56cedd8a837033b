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

from collections.abc import Sequence

from sympy import Expr, symbols

from vlesym.symbolic.family import Family, Pair
from vlesym.symbolic.textbook.notation import Text, arrays, g, ln_gamma, x


def excess_gibbs(x1: Expr, x2: Expr, A12: Expr, A21: Expr) -> Expr:
    """g = x1 x2 (A21 x1 + A12 x2), so that A12 is ln γ1 at infinite dilution."""
    return x1 * x2 * (A21 * x1 + A12 * x2)


def textbook(names: Sequence[str]) -> list[Text]:
    i, j = symbols("i j")
    [A] = arrays("A")
    A_mean, B = symbols("A_mean B")
    lines = [
        {ln_gamma[i]: x[j] ** 2 * (A[i, j] + 2 * (A[j, i] - A[i, j]) * x[i])},
        {ln_gamma[i]: (2 * A[j, i] - A[i, j]) * x[j] ** 2 + 2 * (A[i, j] - A[j, i]) * x[j] ** 3},
        {ln_gamma[i]: x[j] ** 2 * (2 * A[j, i] - A[i, j] + 2 * (A[i, j] - A[j, i]) * x[j])},
        {ln_gamma[i]: x[j] ** 2 * (2 * A[j, i] * x[i] + A[i, j] * (1 - 2 * x[i]))},
        {A_mean: (A[1, 2] + A[2, 1]) / 2},
        {B: (A[2, 1] - A[1, 2]) / 2},
        {
            ln_gamma[1]: (A_mean + 3 * B) * x[2] ** 2 - 4 * B * x[2] ** 3,
            ln_gamma[2]: (A_mean - 3 * B) * x[1] ** 2 + 4 * B * x[1] ** 3,
        },
        {g: x[1] * x[2] * (A[2, 1] * x[1] + A[1, 2] * x[2])},
    ]
    return [Text(lines, pair=True)]


FAMILY = Family(
    title="Margules",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    binary=True,
    parameters=[Pair("A", symbol="A", starts=(0, -1, 2))],
    sources=["perry"],
    vectors={"binary": ["A12 A21", "1.625 0.8125", "-0.75 0.5", "12 25", "0.875 0.875", "0 0"]},
)
