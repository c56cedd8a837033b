"""The flexible equation of state that is fitted to a set's fugacities."""

from dataclasses import replace

import dense
import numpy as np
from pytest import approx

import vlesym
from vlesym.numeric.arithmetic import FLOAT64, arithmetic
from vlesym.reduction.fugacities import Equation, fit_of_set, pure_fluids
from vlesym.reduction.reduced import Reduced


def test_it_finds_the_k_of_exact_data():
    fit = fit_of_set(Reduced.of(dense.made(*dense.state()), FLOAT64))
    assert fit.theta[0] * fit.equation.priors[0] == approx(0.05, abs=1e-3)
    assert abs(fit.state.residuals).max() < 1e-3
    assert not fit.equation.hydrogen_bonded


def test_columns_and_slopes_are_those_of_differences():
    x1, y1, P = dense.state()
    reduced = Reduced.of(dense.made(x1, y1, P, 320 + 10 * x1, "scattered"), FLOAT64)
    equation = Equation(reduced.mixtures)
    theta = np.random.default_rng(0).normal(0, 0.2, len(equation.parameters))
    state, h = equation.at(theta, slopes=True), 1e-6 * np.eye(len(theta))
    differences = (equation.at(theta + h).residuals - equation.at(theta - h).residuals) / 2e-6
    assert state.columns == approx(differences.swapaxes(0, 1), abs=1e-7)
    # The slopes by T of k and a are left out of that by T, as second-order.
    theta[["by T" in name for name, _ in equation.parameters]] = 0
    slopes, along = equation.at(theta, slopes=True).slopes, np.array([[1], [-1]])
    for name, step in {"x": 1e-6 * along, "y": 1e-6 * along, "T": 1e-4, "P": 1.0}.items():
        sides = []
        for sign in (1, -1):
            readings = {n: getattr(reduced, n) for n in "xyTP"}
            readings[name] = readings[name] + sign * step
            sides.append(Equation(reduced.remeasured(**readings).mixtures).at(theta).residuals)
        slope = slopes[name][0] - slopes[name][1] if name in "xy" else slopes[name][0]
        assert slope == approx((sides[0] - sides[1]) / (2 * np.max(step)), rel=1e-5)


def test_each_phase_obeys_gibbs_duhem_whatever_the_parameters():
    equation = Equation(Reduced.of(dense.made(*dense.state()), FLOAT64).mixtures)
    theta = np.random.default_rng(1).normal(0, 0.3, len(equation.parameters))
    slopes = equation.at(theta, slopes=True).slopes
    for name in "xy":
        assert (slopes[name] * getattr(equation.points, name)).sum(axis=1) == approx(0, abs=1e-10)


def test_a_is_tuned_to_the_vapour_pressure_below_the_critical_point_only():
    data = vlesym.DataSet.from_arrays(
        x1=[0.2, 0.4], y1=[0.99, 0.99], T=313.15, P=[3e6, 5e6], components=["124-38-9", "ethanol"]
    )
    reduced = Reduced.of(data, FLOAT64)
    pure = pure_fluids(reduced)
    assert pure.psat[:, 0] == approx([0, 17900], rel=0.01)
    assert pure.doubt[0] == 0.05 > 20 * pure.doubt[1]
    assert Equation(reduced.mixtures).hydrogen_bonded


def test_three_components():
    names = ["methane", "ethane", "propane"]
    x = np.random.default_rng(0).dirichlet([3, 5, 8], 8).round(3)
    x[:, 2] = 1 - x[:, 0] - x[:, 1]
    found = vlesym.PengRobinson(names, k13=0.03).bubble_pressure(list(x.T), 230)
    columns = {f"{n}{i + 1}": getattr(found, n)[i] for n in "xy" for i in range(2)}
    data = vlesym.DataSet.from_arrays(**columns, T=230, P=found.P, components=names)
    fit = fit_of_set(Reduced.of(data, FLOAT64))
    assert abs(fit.state.residuals).max() < 0.01
    assert (fit.theta * fit.equation.priors)[1] == approx(0.03, abs=0.02)


def test_the_integral_test_has_fifty_digits():
    data = dense.made(*(each[::3] for each in dense.state()))
    data = replace(data, points=(*data.points[:2], replace(data.points[2], P=4_000_000)))
    rough, fine = (dense.alone("integral", data, digits=n).values["spread"] for n in (50, 70))
    with arithmetic(70).scope():
        assert abs(rough / fine - 1) < 1e-48
    assert dense.alone("integral", data).values["spread"] == approx(float(fine), rel=1e-8)
