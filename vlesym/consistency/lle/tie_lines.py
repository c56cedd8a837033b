"""The straight lines of Hand and of Othmer and Tobias through ternary tie lines.

They show whether the tie lines are regular. Wrong ones are as straight, so there is no verdict.
"""

from dataclasses import replace

import numpy as np

from vlesym.consistency.lle import ternary
from vlesym.consistency.shared.common import show, stands_out
from vlesym.consistency.shared.method import (
    Column,
    Method,
    Option,
    Result,
    Verdict,
)
from vlesym.consistency.sle.eutectic import warn_of_pressure
from vlesym.errors import NotApplicable
from vlesym.numeric import linear
from vlesym.numeric.kernels import Formula
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import lle as formulas

SOLUTE = Option(
    "hand.solute",
    "auto",
    ("auto", 1, 2, 3),
    "the component that distributes; also for othmer-tobias",
)
CAVEAT = "A straight line does not show that tie lines are right."
OFF_LINE = 0.2
"""A tie line is flagged only if its residual, a logarithm, exceeds this."""


@once
def arranged(reduced: Reduced) -> ternary.TieLines:
    choice, names = SOLUTE.of(reduced), reduced.data.names
    ties = ternary.arranged(reduced, None if choice == "auto" else choice - 1)
    one, two, solute = (names[i] for i in ties.order)
    reduced.assumptions["roles"] = f"{solute} distributes between {one} (1) and {two} (2)"
    reduced.assumptions["fractions"] = (
        "by mass" if ties.basis == "mass" else "by mole, because a molar mass is not known"
    )
    warn_of_pressure(reduced)
    T = [point.T for point in reduced.data.points if point.T]
    if T and max(T) - min(T) > 1:
        reduced.warn(f"T spans {float(max(T) - min(T)):.3g} K, and the lines hold at one T only.")
    return ties


def _straight(reduced: Reduced, coordinates: Formula) -> tuple[linear.Line, Result]:
    ar, ties = reduced.ar, arranged(reduced)
    both = ar.eval(coordinates, tuple(ties.first), tuple(ties.second))
    points = Points(reduced, ar.isfinite(both).all(axis=0))
    if len(points) < 3:
        raise NotApplicable(
            f"needs three tie lines whose ratios have logarithms, and the set has {len(points)}"
        )
    abscissa, ordinate = both[:, points.index]
    line = linear.line(ar, abscissa, ordinate)
    if line.r_squared is None:
        raise NotApplicable("one phase is the same in every tie line")
    left_out = len(reduced.T) - len(points)
    return line, Result(
        Verdict.INFO,
        f"The line through {len(points)} tie lines has slope {show(line.slope, '.4g')} and "
        f"intercept {show(line.intercept, '.4g')}"
        + (f"; a zero or missing fraction leaves out {left_out}." if left_out else "."),
        statistic=f"a straight line fits with R² = {show(line.r_squared, '.4f')}",
        values={"slope": line.slope, "intercept": line.intercept, "R2": line.r_squared},
        per_point={
            "abscissa": points.per_point(abscissa),
            "ordinate": points.per_point(ordinate),
            "residual": points.per_point(line.residuals),
        },
        flagged=points.where(stands_out(line.residuals, OFF_LINE)),
        assumptions={"solute": ties.order[2] + 1, "basis": ties.basis},
    )


def hand(reduced: Reduced) -> Result:
    r"""Hand's straight line through a ternary's tie lines. It gives no verdict.

    Component 3 is the solute, and w_ij is the fraction of i in the liquid that is rich in solvent
    j.

    .. math::
        \ln \frac{w_{32}}{w_{22}} \quad \text{is linear in} \quad \ln \frac{w_{31}}{w_{11}}

    Returns:
        ``slope``, ``intercept``, ``R2`` and the ``plait_point``. None has a unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("tie-lines")
        >>> vlesym.check(data, "hand").tests["hand"].statistic
        'a straight line fits with R² = 1.0000'

    References:
        * Carniti et al. Fluid Phase Equilib. 1978, 2, 39-47.
        * Consistency tests for phase equilibria and process design. Slides of an IFP seminar,
          University of Porto, 2016.
    """
    (line, result), ties = _straight(reduced, formulas.hand), arranged(reduced)
    try:
        plait = ternary.plait_point(reduced.ar, ties, line)[np.argsort(ties.order)]
        listing = (f"{show(w, '.2f')} {n}" for w, n in zip(plait, reduced.data.names, strict=True))
        words = f"The plait point is near {', '.join(listing)}, by {ties.basis}."
    except NotApplicable as reason:
        plait, words = None, f"No plait point is estimated: {reason}."
    values = {**result.values, "plait_point": plait}
    return replace(result, reason=f"{result.reason} {words}", values=values)


def othmer_tobias(reduced: Reduced) -> Result:
    r"""Othmer and Tobias's straight line through a ternary's tie lines. It gives no verdict.

    Here w_jj is the fraction of solvent j in the liquid that is rich in it.

    .. math::
        \ln \frac{1 - w_{22}}{w_{22}} \quad \text{is linear in} \quad \ln \frac{1 - w_{11}}{w_{11}}

    Returns:
        ``slope``, ``intercept`` and ``R2``. None has a unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("tie-lines")
        >>> vlesym.check(data, "othmer-tobias").tests["othmer-tobias"].statistic
        'a straight line fits with R² = 0.9959'

    References:
        * Othmer, D. F.; Tobias, P. E. Ind. Eng. Chem. 1942, 34, 693-696.
        * Carniti et al. Fluid Phase Equilib. 1978, 2, 39-47.
    """
    result = _straight(reduced, formulas.othmer_tobias)[1]
    return replace(result, reason=f"{result.reason} {CAVEAT}")


_KINDS = ["tie-lines"]
HAND = Method(
    "hand",
    "Hand",
    hand,
    _KINDS,
    sources=["carniti-1978", "slides"],
    columns=[Column("R2", "R²", 4)],
    options=[SOLUTE],
    caveat=CAVEAT,
)
OTHMER_TOBIAS = Method(
    "othmer-tobias",
    "Othmer-Tobias",
    othmer_tobias,
    _KINDS,
    sources=["othmer-1942", "carniti-1978"],
    columns=[Column("R2", "R²", 4)],
    caveat=CAVEAT,
)
