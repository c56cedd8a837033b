"""When a verdict is too close to call: the uncertainty of a statistic, and its two sigmas."""

import numpy as np
import pytest
from planted import dataset, fractions, in_ratio, run, series, sides, signs, state, with_constants
from pytest import approx

from vlesym.consistency.shared.criterion import Criterion, too_close


@sides
@signs
def test_a_statistic_is_too_close_within_two_uncertainties_of_its_limit(sign, share, verdict):
    assert too_close(Criterion("D", 5 + sign * share * 0.6, 5, 0.3)) == (verdict == "pass")


def test_one_sure_failure_settles_a_verdict_and_one_sure_pass_does_not():
    close, passes, fails = (Criterion("D", D, 5, 1) for D in (5, 1, 9))
    assert (too_close(close, passes), too_close(close, fails)) == (True, False)


@pytest.mark.parametrize(
    ("name", "kind", "keys"),
    [
        ("area", "isothermal", ["net", "total", "percent"]),
        ("herington", "isothermal", ["net", "D"]),
        ("infinite-dilution", "isothermal", ["I1", "I2"]),
        ("direct", "isothermal", ["rms"]),
        ("wisniak", "isobaric", ["W", "D"]),
    ],
)
def test_an_uncertainty_is_that_of_moving_each_reading_in_turn(name, kind, keys):
    x1 = np.array([0.1, 0.2, 0.35, 0.5, 0.7, 0.8, 0.95])
    ln_gamma = (
        series(1, 0.3, x1=x1)
        + in_ratio(0.05 + 0.01 * np.sin(20 * x1), x1)
        + 0.001 * np.cos(30 * x1)
    )
    x, y, T, P = state(ln_gamma, x1, kind)
    u = {"x": 0, "y": 0.002, "T": 0.05 * (kind == "isobaric"), "P": 0}

    def tested(dy=0, dT=0):
        data = dataset(x, fractions(y[0] + dy), T + dT, P, kind, u)
        if kind == "isobaric":
            data = with_constants(data, 0, heat_of_vaporization=45000)
        return run(name, data)

    found, steps = tested(), 1e-4 * np.eye(7)
    moved = [tested(dy=h * u["y"]) for h in steps] + [
        tested(dT=h * u["T"]) for h in steps if u["T"]
    ]
    for key in keys:
        expected = np.linalg.norm([each.values[key] - found.values[key] for each in moved]) / 1e-4
        assert found.uncertainties[key] == approx(expected, rel=1e-3)
