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

from collections.abc import Mapping, Sequence
from fractions import Fraction

from sympy import Expr, symbols

from vlesym.symbolic.family import Family, Pair
from vlesym.symbolic.textbook.notation import Text, arrays, g, ln_gamma, x


def excess_gibbs(x1: Expr, x2: Expr, A12: Expr, A21: Expr) -> Expr:
    """g = x1 x2 A12 A21/(A12 x1 + A21 x2), so that A12 is ln γ1 at infinite dilution."""
    return x1 * x2 * A12 * A21 / (A12 * x1 + A21 * x2)


def _pole(values: Mapping[str, float]) -> str | None:
    if values["A12"] * values["A21"] <= 0:
        return "van Laar's A12 and A21 must be non-zero and of one sign, or g^E has a pole"
    return None


def textbook(names: Sequence[str]) -> list[Text]:
    i, j = symbols("i j")
    A, u, z = arrays("A u z")
    D, ratio = symbols("D ratio")
    lines = [
        {D: A[1, 2] * x[1] + A[2, 1] * x[2]},
        {u[i]: A[i, j] * x[i]},
        {z[i]: A[i, j] * x[i] / D},
        {ratio: A[1, 2] * x[1] / (A[2, 1] * x[2])},
        {ln_gamma[i]: A[i, j] * (A[j, i] * x[j] / D) ** 2},
        {ln_gamma[i]: A[i, j] / (1 + A[i, j] * x[i] / (A[j, i] * x[j])) ** 2},
        {ln_gamma[i]: A[i, j] * (1 + A[i, j] / A[j, i] * (x[i] / x[j])) ** (-2)},
        {ln_gamma[i]: A[i, j] * A[j, i] ** 2 * x[j] ** 2 / (A[i, j] * x[i] + A[j, i] * x[j]) ** 2},
        {ln_gamma[i]: A[i, j] * x[j] ** 2 / (x[j] + A[i, j] / A[j, i] * x[i]) ** 2},
        {ln_gamma[i]: A[i, j] * (u[j] / (u[i] + u[j])) ** 2},
        {ln_gamma[i]: A[i, j] * z[j] ** 2},
        {ln_gamma[1]: A[1, 2] * (1 - z[1]) ** 2, ln_gamma[2]: A[2, 1] * z[1] ** 2},
        {ln_gamma[1]: A[1, 2] / (1 + ratio) ** 2, ln_gamma[2]: A[2, 1] / (1 + 1 / ratio) ** 2},
        {g: x[1] * x[2] * A[1, 2] * A[2, 1] / D},
    ]
    return [Text(lines, pair=True)]


FAMILY = Family(
    title="Van Laar",
    excess_gibbs=excess_gibbs,
    textbook=textbook,
    binary=True,
    pole=_pole,
    parameters=[
        Pair("A", symbol="A", starts=(-2, -0.3, 0.3, 2), bounds=(Fraction(-50), Fraction(50)))
    ],
    sources=["perry"],
    vectors={"binary": ["A12 A21", "1.6875 0.9375", "-0.75 -1.5", "24 1/64", "0.875 0.875"]},
)
