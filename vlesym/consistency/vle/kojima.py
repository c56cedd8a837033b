"""Kojima's combination of a point, an area and an infinite-dilution test. All three must hold."""

from vlesym.consistency.shared.common import (
    binary_curve,
    mean_percent,
    require_span,
    show,
)
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Reads, Result, judged
from vlesym.consistency.vle import area, legendre
from vlesym.consistency.vle.nist import infinite_dilution, point
from vlesym.errors import NotApplicable
from vlesym.reduction.enthalpy import at_one_temperature, heat_assumption, heat_of_set
from vlesym.reduction.reduced import Reduced

LIMITS = {
    "delta": point.LIMIT,
    "area": 3,
    "I1": infinite_dilution.LIMIT,
    "I2": infinite_dilution.LIMIT,
}


def run(reduced: Reduced) -> Result:
    r"""Kojima's three tests together: point, area and infinite dilution.

    An isobar needs its heat of mixing, which is taken out first. The limits are 5 for the point
    test's δ, 3 for the area, and 30 for I1 and I2.

    .. math::
        \mathrm{area} = 100 \left| \int_0^1 \ln \frac{\gamma_1}{\gamma_2} \, dx_1 \right|

    Returns:
        ``delta`` and ``area``, which have no unit; ``I1`` and ``I2`` in per cent.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example("isobaric-heat")
        >>> vlesym.check(data, "kojima").tests["kojima"].statistic
        'slopes off 1.4 %, area 0.002, ends off 1 %'

    References:
        * Kojima, K.; Moon, H. M.; Ochi, K. Fluid Phase Equilib. 1990, 56, 269-284.
    """
    require_span(binary_curve(reduced).x[0])
    if reduced.kind == "isobaric" and heat_of_set(reduced) is None:
        raise NotApplicable("needs '# excess enthalpy' for an isobaric set")
    corrected = area.corrected_series(reduced)
    net = (legendre.fit(reduced).coefficients if corrected is None else corrected)[0]
    I1, I2 = infinite_dilution.limits_of(at_one_temperature(reduced))[2]
    values = {
        "delta": mean_percent(point.deviations(reduced)[0]),
        "area": 100 * abs(net),
        "I1": I1,
        "I2": I2,
    }
    criteria = [Criterion(name, value, LIMITS[name]) for name, value in values.items()]
    beyond = [each.name for each in criteria if not each.met]
    return judged(
        criteria,
        f"Beyond its limit: {', '.join(beyond)}." if beyond else "All three parts hold.",
        statistic=f"slopes off {show(values['delta'], '.1f')} %, area {show(abs(net), '.3f')}, "
        f"ends off {show(max(I1, I2), '.0f')} %",
        limit=f"≤ {LIMITS['delta']} %, {LIMITS['area'] / 100}, {LIMITS['I1']} %",
        assumptions=heat_assumption(reduced),
    )


METHOD = Method(
    "kojima",
    "Kojima",
    run,
    sources=["kojima-1990"],
    columns=[
        Column("delta", "δ/%", 1),
        Column("area", "100 A", 2),
        Column("I1", "I1/%", 1),
        Column("I2", "I2/%", 1),
    ],
    reads=Reads.X_GAMMA,
)
