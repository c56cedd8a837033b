"""The lines that all series for a binary share. Q is g/(x1 x2), and Q′ its derivative by z."""

import re
from collections.abc import Sequence
from operator import add, sub

from sympy import symbols

from vlesym.symbolic.textbook.notation import Line, g, ln_gamma, x

Q, Q_prime, z = symbols("Q Q_prime z")


def length(names: Sequence[str]) -> int:
    """The number of terms in the longest series among these coefficients."""
    found = (re.fullmatch(r"[A-Za-z]+(\d+)(_.*)?", name) for name in names)
    return max((int(match[1]) + 1 for match in found if match), default=1)


def lines(rising: bool) -> list[Line]:
    """g and ln γ from Q and Q′, where z rises with x1 or falls with it."""
    g_prime, slope = symbols("g_prime slope")
    plus, minus = (add, sub) if rising else (sub, add)
    ways = (x[1] - x[2], 2 * x[1] - 1) if rising else (1 - 2 * x[1], x[2] - x[1])
    return [
        {g: x[1] * x[2] * Q},
        {g_prime: plus((x[2] - x[1]) * Q, 2 * x[1] * x[2] * Q_prime)},
        {g_prime: (1 - 2 * x[1]) * Q + x[1] * x[2] * slope},
        {slope: (2 if rising else -2) * Q_prime},
        {
            ln_gamma[1]: x[2] ** 2 * plus(Q, 2 * x[1] * Q_prime),
            ln_gamma[2]: x[1] ** 2 * minus(Q, 2 * x[2] * Q_prime),
        },
        {ln_gamma[1]: x[2] ** 2 * (Q + x[1] * slope), ln_gamma[2]: x[1] ** 2 * (Q - x[2] * slope)},
        {ln_gamma[1]: g + x[2] * g_prime, ln_gamma[2]: g - x[1] * g_prime},
        *({z: each} for each in ways),
    ]
