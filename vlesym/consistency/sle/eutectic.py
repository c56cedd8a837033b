"""Eutectic solid-liquid data: each branch must end at its melting point, with the right slope."""

from typing import Any

import numpy as np

from vlesym.consistency.shared.common import require_binary, show, verdict
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import (
    Column,
    Method,
    Option,
    Result,
    Verdict,
)
from vlesym.consistency.sle import liquidus
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Array
from vlesym.reduction import melting
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import deviations
from vlesym.symbolic import sle as formulas

FORM = Option("sle.form", "B/T", ("B/T", "BT"), "the second term of ln x; the slides print BT")
WINDOW = "0.8"
"""A branch is fitted from this mole fraction of its solid up."""
LIMITS = {"Tm": "0.5", "slope": "0.02"}
FACTORS = [f"F{i}_{name}" for name in LIMITS for i in (1, 2)]
NOTABLE_SLOPE = 25
"""The slope limit is absolute and passes nearly anything, so a per cent beyond this is said."""
MOST_DIP = 2
"""A branch that cools by more kelvin than this on its way to the pure solid gets a warning."""
MOST_PRESSURE_SPAN = 10**6


def warn_of_pressure(reduced: Reduced) -> None:
    P = [point.P for point in reduced.data.points if point.P]
    if P and max(P) - min(P) > MOST_PRESSURE_SPAN:
        reduced.warn(
            f"The pressure spans {float(max(P) - min(P)) / 1e6:.3g} MPa, which is neglected."
        )


def _window(reduced: Reduced, i: int) -> Points:
    """The mixtures near the pure solid. A pure point would pin the fit, and is left out."""
    branch = melting.solids(reduced) == i
    if not branch.any():
        raise NotApplicable("the set has no branch on which it crystallizes")
    x = reduced.x[i]
    points = Points(reduced, branch & (x >= reduced.ar.number(WINDOW)) & (x < 1))
    if points.distinct < 2:
        raise NotApplicable(
            f"its branch needs two mixtures with x{i + 1} ≥ {WINDOW}, and has {points.distinct}"
        )
    return points


def _branch(reduced: Reduced, i: int) -> tuple[dict[str, Any], liquidus.End, str]:
    """One branch's values, its fitted end, and both in words."""
    ar, fusion, n = reduced.ar, melting.fusions(reduced)[i], i + 1
    points = _window(reduced, i)
    if fusion.T is None:
        raise NotApplicable(f"its melting point is not known: give '# melting point {n}'")
    end = liquidus.pure_end(points, i, FORM.of(reduced) == "B/T")
    values = {f"Tm{n}": end.T, f"dTm{n}": end.T - fusion.T, f"slope{n}": end.slope}
    words = f"ends at {show(end.T, '.2f')} K against a melting point of {show(fusion.T, '.2f')} K"
    if fusion.heat is None:
        words += f"; its slope cannot be tested without '# heat of fusion {n}'"
    else:
        required = ar.eval(formulas.limiting_slope, fusion.T, fusion.heat)
        percent = 100 * ar.eval(deviations.relative, end.slope, required)
        values |= {f"dslope{n}": end.slope - required, f"dslope{n}_percent": percent}
        values[f"implied_heat{n}"] = ar.eval(formulas.implied_heat, fusion.T, end.slope)
        words += f", with a slope {show(percent, '+.0f')} % from the required one"
        if abs(percent) > NOTABLE_SLOPE and abs(end.slope - required) <= ar.number(LIMITS["slope"]):
            words += ", which the absolute limit lets pass"
    for name, limit in LIMITS.items():
        if f"d{name}{n}" in values:
            values[f"F{n}_{name}"] = ar.eval(
                formulas.factor, values[f"d{name}{n}"], ar.number(limit)
            )
    values[f"coefficients{n}"] = end.coefficients
    return values, end, words


def _suspects(reduced: Reduced, i: int, values: dict[str, Any]) -> dict[str, str]:
    """The looked-up constants that a branch disagrees with, and a sentence on each."""
    fusion, name, n, found = melting.fusions(reduced)[i], reduced.data.names[i], i + 1, {}
    looked_up = {key for key, origin in fusion.origins.items() if origin == melting.TABULATED}
    if "melting_point" in looked_up and values[f"F{n}_Tm"] < 1:
        found["melting point"] = (
            f"The melting point of {name} was looked up, and may be at fault rather than the data."
        )
    if "heat_of_fusion" in looked_up and (
        values[f"F{n}_slope"] < 1 or abs(values[f"dslope{n}_percent"]) > NOTABLE_SLOPE
    ):
        tabulated, implied = (
            show(each / 1000) for each in (fusion.heat or 0, values[f"implied_heat{n}"])
        )
        found["heat of fusion"] = (
            f"The heat of fusion of {name}, {tabulated} kJ/mol, was looked up, and may be at fault "
            f"rather than the data, which imply {implied} kJ/mol. Tables differ on whether they "
            "include a transition of the solid just below its melting point."
        )
    return {key: f"{words} Give your own as '# {key} {n}'." for key, words in found.items()}


def _ln_gamma(reduced: Reduced) -> Array:
    """Of the component that crystallizes, from the solubility equation."""
    ar, whole = reduced.ar, np.full(len(reduced.T), reduced.ar.number(None))
    for i, fusion in enumerate(melting.fusions(reduced)):
        points = Points(reduced, melting.solids(reduced) == i)
        if len(points) and fusion.T is not None and fusion.heat is not None:
            whole[points.index] = fusion.ln_gamma(ar, points.x[i], points.T)
    return whole


def _remark_on_branches(reduced: Reduced) -> None:
    for i, fusion in enumerate(melting.fusions(reduced)):
        points, name = Points(reduced, melting.solids(reduced) == i), reduced.data.names[i]
        if not len(points):
            continue
        reduced.assumptions.update(fusion.assumptions(i))
        T = np.asarray(points.along_x(points.T), dtype=float)[:: 1 - 2 * i]
        if (np.maximum.accumulate(T) - T).max() > MOST_DIP:
            reduced.warn(
                f"T does not rise steadily towards pure {name}: a point is wrong, "
                "or this is not a simple eutectic."
            )
        for own in reduced.pure(i).T[:1]:
            if abs(own - fusion.T) > reduced.ar.number(LIMITS["Tm"]):
                reduced.warn(
                    f"The set's own pure {name} melts at {show(own, '.2f')} K, not at "
                    f"{show(fusion.T, '.2f')} K. '# melting point {i + 1}' sets the reference."
                )


def run(reduced: Reduced) -> Result:
    r"""NIST's quality factor of a eutectic system, from the two ends of its liquidus.

    Each branch must reach the melting point T_m within 0.5 K, with the slope that the heat of
    fusion gives. Q is the mean of those four factors.

    .. math::
        \lim_{x_i \to 1} \frac{dx_i}{dT} = \frac{\Delta H_{m,i}}{R T_{m,i}^2}

    Returns:
        ``Q`` and its factors; ``Tm1`` in kelvin and ``slope1`` in 1/K, and the same for component
        2.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("sle")
        >>> vlesym.check(data, "sle").tests["sle"].statistic
        'quality factor Q = 1.000 of a possible 1'

    References:
        * Kang et al. J. Chem. Eng. Data 2014, 59, 2283-2293.
        * Consistency tests for phase equilibria and process design. Slides of an IFP seminar,
          University of Porto, 2016.
    """
    require_binary(reduced)
    ar, limits = reduced.ar, {name: reduced.ar.number(each) for name, each in LIMITS.items()}
    warn_of_pressure(reduced)
    _remark_on_branches(reduced)
    values: dict[str, Any] = dict.fromkeys(["Q", "Q_performed", *FACTORS])
    uncertainties, said, declined, suspects = {}, [], [], []
    for i, name in enumerate(reduced.data.names):
        try:
            found, end, words = _branch(reduced, i)
        except NotApplicable as reason:
            declined.append(f"for {name}, {reason}")
            continue
        values |= found
        doubted = _suspects(reduced, i, found)
        said += [f"The branch of {name} {words}.", *doubted.values()]
        suspects += [f"{key} {i + 1}" for key in doubted]
        if end.uncertainty is not None:
            uncertainties[f"dTm{i + 1}"] = end.uncertainty
    solids = [None if each < 0 else int(each) + 1 for each in melting.solids(reduced)]
    per_point = {"solid": solids, "ln_gamma": _ln_gamma(reduced)}
    factors = [values[name] for name in FACTORS if values[name] is not None]
    if not factors:
        return Result(Verdict.NOT_APPLICABLE, "; ".join(declined), per_point=per_point)
    values["Q_performed"] = Q = ar.eval(formulas.quality, factors)
    values["Q"] = Q if len(factors) == len(FACTORS) else None
    said += [f"Only one branch is tested, so there is no Q: {each}." for each in declined]
    clear = {k: abs(abs(values[k]) - limits["Tm"]) >= 2 * u for k, u in uncertainties.items()}
    failed = [name for name in FACTORS if values[name] is not None and values[name] < 1]
    deciding = [f"d{name[3:]}{name[1]}" for name in failed]
    criteria = [
        Criterion(key, abs(values[key]) if key in values else None, limit, uncertainties.get(key))
        for name, limit in limits.items()
        for key in (f"d{name}1", f"d{name}2")
    ]
    return Result(
        verdict(not failed),
        " ".join(said),
        statistic=f"quality factor Q = {show(Q, '.3f')} of a possible 1"
        if values["Q"] is not None
        else f"quality {show(Q, '.3f')} of 1, from {len(factors)} of the 4 checks",
        limit="no less than 1",
        values=values | {"suspect_constants": suspects},
        criteria=criteria,
        per_point=per_point,
        assumptions={"form": FORM.of(reduced), "solids": "pure", "ΔCp": "0 unless given"},
        uncertainties=uncertainties,
        too_close=not any(clear.get(k, True) for k in deciding)
        if failed
        else not all(clear.values()),
    )


METHOD = Method(
    "sle",
    "Eutectic solid-liquid (NIST)",
    run,
    sources=["kang-2014", "slides"],
    columns=[Column("Q", "Q", 3)],
    kinds=["sle"],
    options=[FORM],
)
