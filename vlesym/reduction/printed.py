"""Sets whose γ, or whose vapour pressures, are printed in the table.

Such a set may lack y, T or P, and then declines every test. Those that need nothing but γ are
given another view of it.
"""

from dataclasses import replace

import numpy as np

from vlesym.numeric.arithmetic import Array
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import activity

STAND_IN = 100_000
"""Pa. Any vapour pressure would do: it cancels from γ."""


def ln_gamma(reduced: Reduced) -> Array:
    """The table's own, with NaN for an empty cell."""
    ar, data = reduced.ar, reduced.data
    absent = (None,) * len(data.components)
    values = ar.array([point.gamma or absent for point in data.points]).T
    if data.gamma_form == "plain":
        return ar.log(values)
    return values * ar.log(ar.number(10)) if data.gamma_form == "log10" else values


def _of_gamma(reduced: Reduced) -> Reduced:
    """The y and P that these γ would give if the components were equally volatile."""
    ar, data = reduced.ar, reduced.data
    f = ar.zeros(reduced.x.shape) + STAND_IN
    P, *y = ar.eval(activity.bubble_point, *map(tuple, (reduced.x, ln_gamma(reduced), f)))
    view = reduced.remeasured(reduced.x, np.array(y), reduced.T, P)
    data = replace(data, uncertainty={k: u for k, u in data.uncertainty.items() if k == "x"})
    reduced.assumptions["activity coefficients"] = (
        "as the table gives them. Their uncertainties are estimated as if they came from y and P "
        "of two equally volatile liquids"
    )
    return replace(view, data=data, fixed_psat=f)


@once
def for_gamma(reduced: Reduced) -> Reduced:
    """The set as a test that needs only γ should see it. Its y and P may be stand-ins."""
    if reduced.data.gamma_form:
        view = _of_gamma(reduced)
    elif reduced.lacks:
        absent = (None,) * len(reduced.x)
        psat = reduced.ar.array([p.vapour_pressures or absent for p in reduced.data.points]).T
        view = replace(reduced, fixed_psat=psat)
        reduced.assumptions["vapour pressures"] = "the table's columns, point by point"
    else:
        return reduced
    if reduced.vapour_name != "ideal" and reduced.vapour_named:
        reduced.warn(f"--vapour {reduced.vapour_name} does not apply to the γ of this table.")
    return replace(
        view, vapour_name="ideal", lacks=None, warnings=reduced.warnings, stands_for=reduced
    )
