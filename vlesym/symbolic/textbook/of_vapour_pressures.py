"""The textbook forms of the vapour-pressure equations."""

from collections.abc import Sequence

from sympy import Function, exp, ln, symbols

from vlesym.symbolic.constants import R
from vlesym.symbolic.textbook.notation import Line, T, Text

positive = Function("positive")
"""Its argument where that is positive, and 0 elsewhere."""

A, B, C, D, E, F, P, Tc = symbols("A B C D E F P Tc")


def _wagner(third: float, fourth: float) -> list[Line]:
    a, b, c, d, Pc, Tr, tau = symbols("a b c d Pc Tr tau")
    return [
        {Tr: T / Tc},
        {tau: 1 - Tr},
        {F: a * tau + b * tau**1.5 + c * tau**third + d * tau**fourth},
        {P: Pc * exp(F / Tr)},
        {P: Pc * exp(Tc / T * F)},
        {P: exp(ln(Pc) + F / (1 - tau))},
    ]


def texts(equation: str, names: Sequence[str]) -> list[Text]:
    """Antoine's equation has the factor ``unit`` if that is among the ``names``."""
    chi, t0, N, T0, P0, heat = symbols("chi t0 N T0 P0 heat")
    unit = symbols("unit") if "unit" in names else 1
    lines: dict[str, list[Line]] = {
        "antoine-log10": [{P: unit * 10 ** (A - B / (T + C))}],
        "antoine-ln": [{P: unit * exp(A - B / (T + C))}],
        "antoine-extended": [
            {chi: positive((T - t0 - 273.15) / Tc)},
            {P: 10 ** (A - B / (T + C) + 0.43429 * chi**N + E * chi**8 + F * chi**12)},
        ],
        "wagner-2.5-5": _wagner(2.5, 5),
        "wagner-3-6": _wagner(3, 6),
        "dippr-101": [{P: exp(A + B / T + C * ln(T) + D * T**E)}],
        "clausius-clapeyron": [
            {P: P0 * exp(-heat / R * (1 / T - 1 / T0))},
            {P: P0 * exp(heat * (T - T0) / (R * T * T0))},
        ],
    }
    return [Text(lines[equation])]
