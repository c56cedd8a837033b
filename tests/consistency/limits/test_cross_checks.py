"""A set against other measurements, from both sides of each limit."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from planted import (
    BOILING,
    X,
    components,
    dataset,
    exact,
    fractions,
    made,
    nrtl,
    run,
    series,
    sides,
    signs,
    size_for,
    state,
    with_constants,
    with_heat,
)
from pytest import approx
from scipy import stats
from scipy.constants import R
from scipy.optimize import least_squares

from vlesym.consistency.battery import examine
from vlesym.consistency.comparison import agreement
from vlesym.consistency.cross_checks import gibbs_helmholtz
from vlesym.consistency.shared import curve
from vlesym.data.dataset import DataSet, EnthalpyPoint, Point, Replicates
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.reduction.reduced import Reduced

FIVE = np.linspace(0.1, 0.9, 5)


def applies(verdict):
    return {"fail": "not-applicable"}.get(verdict, verdict)


def with_gamma(i, A, measured, x1=FIVE):
    """ln γ∞ is A for component i, and half of that for the other."""
    data = made(series(0.75 * A, A * (i - 0.5) / 2, x1=x1), x1)
    if np.ndim(measured):
        points = tuple((exact(T), exact(np.exp(ln))) for T, ln in measured)
        return with_constants(data, i, gamma_infinity_points=points)
    return with_constants(data, i, gamma_infinity=exact(np.exp(measured)))


@sides
@signs
@pytest.mark.parametrize(("i", "measured", "limit"), [(0, 1, 0.15), (1, 2, 0.2), (0, -2, 0.2)])
def test_the_limit_of_gamma_infinity(i, measured, limit, sign, share, verdict):
    found = run("gamma-infinity", with_gamma(i, measured + sign * share * limit, measured))
    assert found.verdict == verdict
    assert found.values[f"difference{i + 1}"] == approx(sign * share * limit)


@components
def test_either_gamma_infinity_alone_fails(i):
    data = with_constants(with_gamma(i, 1, 2), 1 - i, gamma_infinity=exact(np.exp(0.5)))
    assert run("gamma-infinity", data).verdict == "fail"


@sides
@components
def test_the_set_must_come_within_0_2_of_infinite_dilution(i, share, verdict):
    x1 = fractions(np.linspace(0.2 * share, 0.9, 5))[i]
    assert run("gamma-infinity", with_gamma(i, 1, 1, x1)).verdict == applies(verdict)


@sides
@signs
@pytest.mark.parametrize(
    "away",
    [
        lambda share: [3 * share],
        lambda share: [20 * share, 60],
        lambda share: [10 * share, 10 * share + 10],
    ],
    ids=["one within 3 K", "extrapolated by 20 K", "extrapolated by their span"],
)
def test_how_far_a_measured_gamma_infinity_is_carried(away, sign, share, verdict):
    T = 360 + sign * np.array(away(share))
    found = run("gamma-infinity", with_gamma(0, 1, [(t, 1 + 500 / t - 500 / 360) for t in T]))
    assert found.verdict == applies(verdict)
    if verdict == "pass" and len(T) > 1:
        assert found.values["measured1"] == approx(np.e)


@sides
def test_measurements_within_3_kelvin_of_each_other_are_averaged(share, verdict):
    found = run("gamma-infinity", with_gamma(0, 1, [(360, 1), (360 + 3 * share, 1.1)]))
    assert np.log(found.values["measured1"]) == approx(1.05 if verdict == "pass" else 1)


@components
def test_gamma_infinity_of_an_isobar_belongs_to_the_other_boiling_point(i):
    data = made(series(1, x1=FIVE), FIVE, "isobaric")
    found = run("gamma-infinity", with_constants(data, i, gamma_infinity=exact(np.e)))
    assert found.values[f"T{i + 1}"] == approx(BOILING[1 - i])


def fitted(data):
    with FLOAT64.scope():
        return curve.fit(Reduced.of(data, FLOAT64)).description


@pytest.mark.parametrize(
    ("ln_gamma", "points", "description"),
    [
        (lambda x1: nrtl(2, 1, 0.5, x1), 9, "NRTL"),
        (lambda x1: series(1, 0.3, x1=x1), 5, "2 Legendre terms"),
        (lambda x1: series(1, 0.3, -0.3, 0.2, 0.2, x1=x1), 7, "4 Legendre terms"),
        (lambda x1: series(1, 0.3, -0.3, 0.2, 0.2, 0.2, 0.2, x1=x1), 12, "6 Legendre terms"),
    ],
)
def test_the_curve_of_the_cross_checks_has_up_to_six_terms_and_three_points_to_spare(
    ln_gamma, points, description
):
    x1 = np.linspace(0.05, 0.95, points)
    assert fitted(made(ln_gamma(x1), x1)) == f"{description}, fitted to P and y"


@sides
def test_a_further_term_must_earn_its_price_by_schwarzs_criterion(share, verdict):
    def readings(c3):
        x, _, T, P = state(series(0.5, 0, -0.4, c3))
        return x, None, T, P * (1 + 0.002 * (-1) ** np.arange(19))

    def cost(c3, terms):
        fit = least_squares(lambda c: state(series(*c))[3] / readings(c3)[3] - 1, [0] * terms)
        return 19 * np.log(fit.cost / (19 - terms))

    c3 = size_for(lambda s: cost(s, 3) - cost(s, 4), np.log(19) * share, 0.02)
    assert fitted(dataset(*readings(c3))) == f"{3 + (share > 1)} Legendre terms, fitted to P"


def isotherms(h, known=None, x1=X[::3], apart=20, **fields):
    x1 = np.tile(x1, 2)
    T = 360 + apart / 2 * np.repeat([-1, 1], len(x1) // 2)
    ln_gamma = with_heat(series(0.5, 0.1, 0.1, 0.1, 0.1, x1=x1), h, x1)
    if known is not None:
        fields["excess_enthalpy"] = (exact(known),)
    return dataset(*state(ln_gamma, x1, T=T), "scattered", **fields)


RMS = np.sqrt((fractions(np.arange(1, 10) / 10).prod(axis=0) ** 2).mean())
"""Of x1 x2, at the nine compositions that are compared."""


@sides
@signs
@pytest.mark.parametrize(("known", "limit"), [(1000, 150), (-8000, 0.3 * 8000 * RMS)])
def test_the_limit_of_the_heat_of_mixing(known, limit, sign, share, verdict):
    found = run("gibbs-helmholtz", isotherms(known + sign * share * limit / RMS, known))
    assert (found.verdict, found.values["difference"]) == (verdict, approx(share * limit))


def test_the_heat_of_mixing_has_three_terms_and_alone_gets_no_verdict():
    x1 = np.tile(X[::3], 2)
    T, h = np.repeat([350.0, 370], 7), np.array([3000, 800, -500])
    heat = series(*h, x1=x1) / R
    found = run("gibbs-helmholtz", dataset(*state(heat / T, x1, T=T), "scattered"))
    assert (found.verdict, found.values["coefficients"]) == ("info", approx(h))


@sides
def test_the_isotherms_must_be_8_kelvin_apart(share, verdict):
    assert run("gibbs-helmholtz", isotherms(900, 900, apart=8 / share)).verdict == applies(verdict)


def test_gibbs_helmholtz_needs_twelve_points_over_half_the_range_at_several_temperatures():
    data = isotherms(900, 900, np.linspace(0.3, 0.801, 6))
    assert run("gibbs-helmholtz", data).verdict == "pass"
    assert "too few" in run("gibbs-helmholtz", replace(data, points=data.points[1:])).reason
    assert "span" in run("gibbs-helmholtz", isotherms(900, 900, np.linspace(0.3, 0.8, 6))).reason
    isobar = replace(made(series(1), kind="isobaric"), kind="scattered")
    assert "same compositions" in run("gibbs-helmholtz", isobar).reason


@sides
@signs
def test_a_calorimeter_counts_within_30_kelvin(sign, share, verdict):
    T = exact(360 + sign * share * 30)
    points = tuple(EnthalpyPoint(exact(z), T, exact(900 * z * (1 - z))) for z in FIVE)
    found = run("gibbs-helmholtz", isotherms(900, enthalpy_points=points))
    assert found.verdict == {"fail": "info"}.get(verdict, verdict)


def test_unifac_takes_up_to_four_components():
    data = made(series(1))
    for size, declined in ((4, False), (5, True)):
        x = (Fraction(1, size),) * size
        more = replace(data, components=data.components[:1] * size, points=[Point(1, x, x, 360, 1)])
        assert ("at most 4" in run("unifac", more).reason) == declined


def replicates(values, literature=None):
    points = tuple(Point(k, value=Fraction(each)) for k, each in enumerate(values, 1))
    about = Replicates("solubility", "", literature and tuple(map(Fraction, literature)))
    return DataSet("made", "replicates", (), points, replicates=about)


@pytest.mark.parametrize(
    ("literature", "verdict"),
    [
        (("31", "40"), "pass"),
        (("31.001", "40"), "fail"),
        (("20", "31"), "pass"),
        (("20", "30.999"), "fail"),
        (None, "info"),
    ],
)
def test_the_mean_of_replicates_must_lie_in_the_published_range(literature, verdict):
    assert run("replicates", replicates([29, 33], literature)).verdict == verdict


def test_one_value_is_too_few():
    assert run("replicates", replicates([29], ("20", "40"))).verdict == "not-applicable"


@pytest.mark.parametrize("digits", [None, 20])
def test_the_uncertainty_of_the_mean_is_students_at_95_per_cent(digits):
    sample = [29, 32, 30, 37]
    values = examine(replicates(sample), digits=digits).tests["replicates"].values
    _, high = stats.t.interval(0.95, 3, scale=stats.sem(sample))
    assert float(values["expanded_uncertainty"]) == approx(high)
    assert float(values["relative_standard_deviation"]) == approx(100 * stats.tstd(sample) / 32)


@sides
@signs
@pytest.mark.parametrize("kind", ["isothermal", "isobaric"])
def test_sets_are_compared_within_0_2_kelvin_or_a_tenth_in_ln_p(kind, sign, share, verdict):
    x, y, T, P = state(series(1), kind=kind)
    other = (
        (T + sign * share * 0.2, P) if kind == "isothermal" else (T, P * np.exp(sign * share / 10))
    )
    both = (Reduced.of(dataset(x, y, *each, kind), FLOAT64) for each in ((T, P), other))
    assert agreement.same_conditions(*both) == (verdict == "pass")


@sides
@signs
@pytest.mark.parametrize(("points", "sigmas"), [(3, 3), (2, 4.5)])
def test_two_sets_disagree_beyond_three_sigma_or_at_under_three_points_beyond_4_5(
    points, sigmas, sign, share, verdict
):
    gap = sign * share * sigmas * 0.005 * (np.arange(19) < points)
    first, second = agreement.Deviation(X, 0 * X, 0.003), agreement.Deviation(X, gap, 0.004)
    assert bool(agreement.difference(FLOAT64, first, second)["beyond"]) == (verdict == "fail")


def test_the_heat_of_mixing_is_that_of_a_fit_with_five_terms_of_g():
    draw = np.random.default_rng(0)
    x1, T = draw.uniform(0.05, 0.95, 16), np.tile([345.0, 375], 8)
    g, grid = draw.normal(0.2, 0.05, 16), np.arange(1, 10) / 10

    def basis(z, terms):
        return (z * (1 - z))[:, None] * np.vander(2 * z - 1, terms, increasing=True)

    design = np.hstack([basis(x1, 5), basis(x1, 3) * (1 / T[:, None] - 1 / 360) / R])
    gain, [squares] = basis(grid, 3) @ np.linalg.pinv(design)[5:], np.linalg.lstsq(design, g)[1]
    found = run("gibbs-helmholtz", dataset(*state(g, x1, T=T), "scattered"))
    assert found.values["H"] == approx(gain @ g)
    assert found.uncertainties["H"] == approx(np.linalg.norm(gain, axis=1) * np.sqrt(squares / 8))


@pytest.mark.parametrize(("degree", "verdict"), [(5, "not-applicable"), (6, "info")])
def test_a_t_that_is_a_polynomial_of_the_fifth_degree_in_x_gives_no_heat(degree, verdict):
    T = 360 + 20 * np.cos(degree * np.arccos((2 * X - 1) / 0.9))
    assert run("gibbs-helmholtz", dataset(*state(series(1), T=T), "scattered")).verdict == verdict


def test_isotherms_without_y_give_the_heat_by_barkers_method():
    x1 = np.linspace(0.1, 0.9, 6)
    states = (state(with_heat(series(0.5, 0.3, x1=x1), 900, x1), x1, T=T) for T in (350, 370))
    sets = [Reduced.of(dataset(x, None, T, P), FLOAT64) for x, _, T, P in states]
    with FLOAT64.scope():
        assert gibbs_helmholtz.across(sets).values["coefficients"] == approx([900, 0, 0], abs=1e-3)
