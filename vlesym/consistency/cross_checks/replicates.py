"""Repeated measurements of one quantity, against the range of the published values."""

from fractions import Fraction

import mpmath

from vlesym.consistency.shared.common import LONGEST_LIMIT, show, verdict
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Method, Result, Verdict
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Arithmetic, Number
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import replicates as formulas

CONFIDENCE = 95


def coverage_factor(ar: Arithmetic, n: int) -> Number:
    """Student's two-sided t for the mean of n values."""
    from scipy.special import stdtrit

    outside = ar.number(100 - CONFIDENCE) / 100
    rough = ar.number(stdtrit(n - 1, 1 - float(outside) / 2))
    if ar.digits is None:
        return rough
    half = ar.number(1) / 2

    def excess(t: Number) -> Number:
        inside = mpmath.betainc(half, half * (n - 1), 0, t * t / (n - 1 + t * t), regularized=True)
        return inside + outside - 1

    return ar.root(excess, rough * 999 / 1000, rough * 1001 / 1000)


def run(reduced: Reduced) -> Result:
    r"""The mean of repeated measurements, with its uncertainty at 95 % confidence.

    Here s is the standard deviation of n values, and t is Student's. The set passes if the mean
    lies in the published range that the file gives.

    .. math::
        U = t \frac{s}{\sqrt{n}}

    Returns:
        ``mean``, ``standard_deviation`` and ``expanded_uncertainty``, in the column's own unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("replicates")
        >>> vlesym.check(data, "replicates").tests["replicates"].statistic
        'mean of 10 is 32.26 ± 0.6 mg/L'

    References:
        * Consistency tests for phase equilibria and process design. Slides of an IFP seminar,
          University of Porto, 2016.
    """
    ar, about = reduced.ar, reduced.data.replicates
    exact = [point.value for point in reduced.data.points if point.value is not None]
    if (n := len(exact)) < 2 or about is None:
        raise NotApplicable("needs at least two measurements")
    centre = sum(exact, Fraction()) / n
    s = ar.eval(formulas.standard_deviation, sum((each - centre) ** 2 for each in exact), n)
    k, average = coverage_factor(ar, n), ar.number(centre)
    U = ar.eval(formulas.expanded_uncertainty, s, n, k)
    relative = 100 * s / abs(average) if centre else None
    statistic = f"mean of {n} is {show(average, '.4g')} ± {show(U, '.2g')} {about.unit}".strip()
    reason = f"The {statistic} at {CONFIDENCE} % confidence"
    reason += "." if relative is None else f"; s is {show(relative, '.2g')} % of the mean."
    outcome, limit, criteria, close = Verdict.INFO, "", [], False
    if about.literature:
        low, high = about.literature
        criteria = [Criterion("mean", centre, [low, high], U / k)]
        outcome = verdict(criteria[0].met)
        span = f"{show(low, '.4g')} to {show(high, '.4g')}"
        limit = span if len(span) <= LONGEST_LIMIT else "the published range"
        close = bool(ar.number(min(abs(centre - low), abs(centre - high))) < U)
        place = "below" if centre < low else "above" if centre > high else "within"
        reason += f" The mean is {place} the published range of {span}"
        reason += ", but nearer to an end of it than its uncertainty." if close else "."
    else:
        reason += " Give '# literature range' to compare it with published values."
    return Result(
        outcome,
        reason,
        statistic=statistic,
        limit=limit,
        values={
            "n": n,
            "mean": average,
            "standard_deviation": s,
            "relative_standard_deviation": relative,
            "coverage_factor": k,
            "expanded_uncertainty": U,
        },
        criteria=criteria,
        assumptions={
            "confidence": CONFIDENCE,
            "errors": "independent and normal",
            "unit": about.unit,
        },
        uncertainties={"mean": U / k},
        too_close=close,
    )


METHOD = Method("replicates", "Replicates", run, sources=["slides"], kinds=["replicates"])
