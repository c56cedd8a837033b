"""Whether the residuals about a consistent curve are random. A trend is a systematic error."""

from typing import Any

from vlesym.consistency.shared import curve
from vlesym.consistency.shared.common import require_points, rms, show, verdict
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Method, PointPlot, Result
from vlesym.numeric import statistics
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import deviations

LEAST_POINTS = 8
"""With fewer, not even residuals that are all of one sign are unlikely enough."""
NEGLIGIBLE = "0.001"
"""A trend whose RMS is below this, in y or as a share of P, may be the curve's own."""
_CAPTION = "A consistent curve's {}, less the measured one. The signs should be random."


def run(reduced: Reduced) -> Result:
    r"""Whether the residuals in P and y about a consistent curve are random.

    The runs of one sign are counted in order of x1. The set fails if so few have a chance below 5
    %, unless the residuals r are negligible. Durbin and Watson's d is given too.

    .. math::
        d = \frac{\sum (r_{k+1} - r_k)^2}{\sum r_k^2}

    Returns:
        ``rms_P``, ``runs_probability_P`` and ``durbin_watson_P``, and the same for y. None has a
        unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "residuals").tests["residuals"].statistic
        'the residuals in y follow a trend'

    References:
        * vlesym's own method, described in its manual.
    """
    ar, fitted = reduced.ar, curve.fit(reduced)
    points = require_points(fitted.points, LEAST_POINTS)
    found = fitted.bubble(points)
    series = {"P": ar.eval(deviations.relative, found.P, points.P)}
    if len(reduced.mixtures) == len(points):
        series["y"] = found.y[0] - points.y[0]
    level = statistics.SIGNIFICANCE / len(series)
    values: dict[str, Any] = {}
    criteria, trends, said = [], [], []
    for name, residuals in series.items():
        pattern, size = statistics.randomness(ar, points.along_x(residuals)), rms(points, residuals)
        chance = pattern["runs_probability"]
        values |= {f"rms_{name}": size, f"runs_probability_{name}": chance}
        values[f"durbin_watson_{name}"] = pattern["durbin_watson"]
        criteria.append(Criterion(f"runs_probability_{name}", chance, level, at_least=True))
        if criteria[-1].met:
            finding = "look random"
        elif size < ar.number(NEGLIGIBLE):
            finding = "follow a trend too small to matter"
        else:
            finding = "follow a trend"
            trends.append(name)
        amount = f"{show(100 * size, '.2g')} %" if name == "P" else show(size, ".2g")
        said.append(f"in {name} (RMS {amount}) {finding}")
    reason = f"The residuals {'; those '.join(said)}."
    if trends and reduced.kind == "isobaric":
        reason += " On an isobar the heat of mixing also makes one."
    return Result(
        verdict(not trends),
        reason,
        statistic=f"the residuals in {' and '.join(trends)} follow a trend"
        if trends
        else "the residuals show no trend that matters",
        limit="no trend",
        values=values,
        criteria=criteria,
        per_point={f"d{name}": points.per_point(each) for name, each in series.items()},
        assumptions={"curve": fitted.description, "heat and volume terms": "neglected"},
    )


METHOD = Method(
    "residuals",
    "Randomness of the residuals",
    run,
    sources=["vlesym"],
    plots=[
        PointPlot("trend-p", "dP", "ΔP/P", _CAPTION.format("P")),
        PointPlot("trend-y", "dy", "Δy₁", _CAPTION.format("y")),
    ],
    unasked=lambda _: False,
)
