"""What a paper takes from a fit, each by a route that shares no code with vlesym."""

import json
import math
import pickle
from dataclasses import replace
from functools import partial

import mpmath
import numpy as np
import pytest
import synthetic
import thermo
from scipy.optimize import brentq, fsolve, least_squares

import vlesym
from vlesym.fitting.regression import Regression

R = float(synthetic.R)
TRUE = {"tau12": -0.4, "tau12_inv_T": 420.0, "tau21": 1.9, "tau21_inv_T": -310.0, "alpha": 0.35}
X = np.array([0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.92, 0.97])
PRESSURES = (40e3, 70e3, 101.3e3)
U = {"x": 0.001, "y": 0.002, "T": 0.03, "P": 50}
STATED = [f"uncertainty {each}" for each in ("x: 0.001", "y: 0.002", "T: 0.03 K", "P: 50 Pa")]


def psat(T):
    return np.array([1e3 * 10 ** (A - B / (C + T)) for A, B, C in np.float64(synthetic.ANTOINE)])


def gamma(x1, T, p):
    t12, t21 = (p[n] + p.get(f"{n}_inv_T", 0) / T for n in ("tau12", "tau21"))
    G12, G21, x2 = np.exp(-p["alpha"] * t12), np.exp(-p["alpha"] * t21), 1 - x1
    a, b = x1 + x2 * G21, x2 + x1 * G12
    first = x2**2 * (t21 * (G21 / a) ** 2 + t12 * G12 / b**2)
    return np.exp([first, x1**2 * (t12 * (G12 / b) ** 2 + t21 * G21 / a**2)])


def bubble(x1, T, p):
    parts = np.array([x1, 1 - x1]) * gamma(x1, T, p) * psat(T + 0 * x1)
    return parts[0] / parts.sum(axis=0), parts.sum(axis=0)


def boiling(x1, P, p):
    return brentq(lambda T: bubble(x1, T, p)[1] - P, 250, 450, xtol=1e-13)


def isobar(P, p=TRUE, x=X):
    T = np.array([boiling(x1, P, p) for x1 in x])
    return np.array([x, bubble(x, T, p)[0], T, P + 0 * T])


def isotherm(T, p=TRUE):
    y, P = bubble(X, T, p)
    return np.array([X, y, T + 0 * P, P])


def read(columns, keys=()):
    return synthetic.parsed(synthetic.text(columns.T.tolist(), keys, digits=17))


def without_y(data):
    return replace(data, points=tuple(replace(point, y=None) for point in data.points))


def noisy(columns, seed):
    """The pressure is held, so its error shows in T."""
    errors = np.random.default_rng(seed).normal(size=columns.shape) * [[u] for u in U.values()]
    exact = np.array(
        [
            isobar(P, x=np.array([x]))[:, 0]
            for x, P in (columns + errors * [[0], [0], [0], [1]])[[0, 3]].T
        ]
    ).T
    return np.array([*(exact + errors)[:3], columns[3]])


def azeotrope(P, p=TRUE):
    x1 = brentq(lambda x: bubble(x, boiling(x, P, p), p)[0] - x, 0.3, 0.999, xtol=1e-14)
    return x1, boiling(x1, P, p)


@pytest.fixture(scope="module")
def isobars():
    return [read(isobar(P), STATED) for P in PRESSURES]


@pytest.fixture(scope="module")
def measured():
    return noisy(isobar(PRESSURES[2]), 1)


@pytest.fixture(scope="module")
def three(isobars):
    sizes = {"r1": 2.1, "q1": 2, "r2": 3.9, "q2": 3, "V1": 58.7, "V2": 106.8}
    return vlesym.fit(isobars, "nrtl,wilson,uniquac", dependence="a+b/T", fix=sizes)


@pytest.mark.parametrize("objective", ["gamma", "barker", "maximum-likelihood"])
def test_exact_isobars_give_back_a_and_b_and_their_azeotropes(isobars, objective):
    fit = vlesym.fit(isobars, dependence="a+b/T", objective=objective)
    assert fit.parameters == pytest.approx(TRUE, rel=1e-7)
    assert (fit.converged, fit.stages[-1]["name"]) == (True, "a + b/T")
    assert [each["set"] for each in fit.azeotropes] == [0, 1, 2]
    for found, P in zip(fit.azeotropes, PRESSURES, strict=True):
        assert [found[n] for n in ("x1", "T", "P")] == pytest.approx([*azeotrope(P), P], rel=1e-9)


def test_an_isotherms_azeotrope_has_all_the_digits_asked_for():
    model = partial(synthetic.margules, A21="1.5")
    data = synthetic.made(model=model, x=["0.2", "0.5", "0.8", "0.9"])
    fit = vlesym.fit(data, "margules", objective="maximum-likelihood", digits=30)
    with mpmath.workdps(40):
        ratio = mpmath.log(synthetic.psat(0, 350) / synthetic.psat(1, 350))
        x1 = mpmath.findroot(lambda x: np.subtract(*model(x)) + ratio, 0.9)
        assert abs(fit.azeotropes[0]["x1"] - x1) < 1e-28


@pytest.mark.parametrize("held", [{"tau12": -0.4}, {"tau21_inv_T": -310, "tau21": 1.9}])
def test_a_or_b_can_be_held(isobars, held):
    fit = vlesym.fit(isobars, dependence="a + b/T", fix=held)
    assert fit.parameters == pytest.approx(TRUE, rel=1e-7)
    assert set(fit.fixed) == set(held)


def test_terms_in_T_are_not_called_constant(isobars):
    fit = vlesym.fit(isobars[0], start={"tau12_inv_T": 0})
    assert [each["name"] for each in fit.stages] == ["parameters that depend on T"]


@pytest.mark.parametrize("with_y", [True, False])
def test_maximum_likelihood_agrees_with_a_search_over_every_true_value(measured, with_y):
    data, n = read(measured, STATED), len(X)
    data = data if with_y else without_y(data)
    fit = vlesym.fit(data, objective="maximum-likelihood", fix={"alpha": 0.3})

    def residuals(v):
        x, T = v[2 : 2 + n], v[2 + n :]
        y, P = bubble(x, T, {"tau12": v[0], "tau21": v[1], "alpha": 0.3})
        scaled = (np.array([x, y, T, P]) - measured).T / list(U.values())
        return (scaled * [1, with_y, 1, 1]).ravel()

    start = [1, 1, *measured[0], *measured[2]]
    best = least_squares(residuals, start, "3-point", xtol=1e-14, ftol=1e-14, x_scale="jac")
    assert [fit.parameters[name] for name in ("tau12", "tau21")] == pytest.approx(best.x[:2], 1e-6)
    assert fit.objective == pytest.approx(2 * best.cost, rel=1e-6)
    count = n * (1 + with_y)
    variances = np.linalg.inv(best.jac.T @ best.jac).diagonal()[:2] * 2 * best.cost / (count - 2)
    assert list(fit.standard_errors.values()) == pytest.approx(np.sqrt(variances), rel=1e-4)
    assert fit.aic == pytest.approx(count * math.log(2 * best.cost / count) + 4)
    assert fit.bic == pytest.approx(fit.aic - 4 + 2 * math.log(count))


@pytest.mark.parametrize("objective", ["barker", "maximum-likelihood"])
def test_the_new_objectives_under_a_real_vapour(objective):
    keys = [f"virial {k}: {B} cm3/mol" for k, B in (("11", -900), ("12", -300), ("22", -1800))]
    Phi, x = synthetic.virial_phi(-900, -300, -1800, 0, 0), ["0.1", "0.3", "0.6", "0.9"]
    data = synthetic.made(keys=keys, Phi=Phi, x=x)
    for each in (data, without_y(data)):
        fit = vlesym.fit(each, "margules", vapour="virial", objective=objective)
        assert fit.parameters == pytest.approx({"A12": 1.2, "A21": 0.8}, rel=1e-7)


def test_barker_sums_absolute_pressures_and_the_azeotrope_takes_its_covariance():
    columns = isotherm(340)
    columns[3] += np.random.default_rng(0).normal(0, 50, len(X))
    fit = vlesym.fit(read(columns), objective="barker", fix={"alpha": 0.3})

    def named(v):
        return {"tau12": v[0], "tau21": v[1], "alpha": 0.3}

    def top(v):
        x1 = brentq(lambda x: bubble(x, 340, named(v))[0] - x, 0.3, 0.999, xtol=1e-14)
        return np.array([x1, bubble(x1, 340, named(v))[1]])

    best = least_squares(lambda v: bubble(X, 340, named(v))[1] - columns[3], [1, 1], "3-point")
    assert fit.parameters == pytest.approx(named(best.x), rel=1e-6)
    assert fit.objective == pytest.approx(2 * best.cost)
    assert fit.rmsd["P"] == pytest.approx(math.sqrt(2 * best.cost / len(X)))
    covariance = np.linalg.inv(best.jac.T @ best.jac) * 2 * best.cost / (len(X) - 2)
    slopes = np.array([(top(best.x + h) - top(best.x - h)) / 2e-5 for h in np.eye(2) * 1e-5])
    errors = np.sqrt((slopes.T @ covariance @ slopes).diagonal())
    assert list(fit.azeotropes[0]["uncertainty"].values()) == pytest.approx(errors, rel=1e-4)


@pytest.mark.parametrize("with_y", [True, False])
def test_the_azeotrope_from_the_data_lies_within_its_uncertainty(with_y):
    true, misses = azeotrope(PRESSURES[2]), []
    for seed in range(8):
        data = read(noisy(isobar(PRESSURES[2]), seed), STATED)
        [found] = vlesym.fit(data if with_y else without_y(data), "margules").azeotropes_from_data
        u = found["uncertainty"]
        misses.append([(found["x1"] - true[0]) / u["x1"], (found["T"] - true[1]) / u["T"]])
    rms = np.sqrt(np.mean(np.square(misses), axis=0))
    assert (rms > 0.4).all() and (rms < 1.6).all()


@pytest.mark.parametrize(("gap", "resolved"), [(-0.0046, [True]), (-0.0043, [False]), (1e-4, [])])
def test_a_crossing_within_twice_the_uncertainty_is_not_certain(gap, resolved):
    columns = isobar(PRESSURES[2], x=np.array([0.3, 0.45, 0.6, 0.7, 0.9]))
    columns[1, -1] = 0.9 + gap
    found = vlesym.fit(read(columns, STATED), "margules").azeotropes_from_data
    assert [each["resolved"] for each in found] == resolved


def test_no_azeotrope_is_found_where_there_is_none():
    data = read(isobar(1e5, {"tau12": 0.1, "tau21": 0.1, "alpha": 0.3}))
    for each in (data, without_y(data)):
        fit = vlesym.fit(each, "margules")
        assert fit.azeotropes == fit.azeotropes_from_data == []


def test_a_fit_that_splits_the_liquid_reports_the_heteroazeotrope_alone():
    p = {"tau12": 1.2, "tau21": 2.2, "alpha": 0.25}
    x = np.array([0.005, 0.02, 0.04, 0.88, 0.93, 0.98])
    [found] = vlesym.fit(read(isobar(1e5, p, x)), fix={"alpha": 0.25}).azeotropes

    def conditions(v):
        a, b = (np.array([x1, 1 - x1]) * gamma(x1, v[2], p) for x1 in v[:2])
        return [*(a - b), bubble(v[0], v[2], p)[1] / 1e5 - 1]

    lean, rich, T = fsolve(conditions, [0.05, 0.85, 345], xtol=1e-13)
    expected = [bubble(lean, T, p)[0], T, lean, rich]
    assert [found["x1"], found["T"], *found["liquids"]] == pytest.approx(expected, rel=1e-8)


def test_an_equation_of_state_reports_its_azeotrope():
    eos = vlesym.PengRobinson(["carbon dioxide", "ethane"], k12=0.13)
    state = eos.bubble_pressure(X, 250)
    names = ["carbon dioxide", "ethane"]
    data = vlesym.DataSet.from_arrays(x1=X, y1=state.y[0], T=250, P=state.P, components=names)
    fit = vlesym.fit(data, "peng-robinson")
    x1 = brentq(lambda x: eos.bubble_pressure(x, 250).y[0] - x, 0.5, 0.9)
    assert [each["x1"] for each in fit.azeotropes] == pytest.approx([x1])
    assert fit.rmsd["y"] < 1e-9


def test_exports_give_the_same_bubble_points_in_thermo(three):
    for fit in three:
        kind = getattr(thermo, type(fit.model).__name__)
        squares = []
        for point in (p for each in fit.datasets for p in each["points"]):
            T = point["T_calculated"]
            model = kind(T=T, xs=point["x"], **fit.export("thermo"))
            parts = np.array(point["x"]) * model.gammas() * psat(T) / point["P"]
            assert parts == pytest.approx(point["y_calculated"], rel=1e-10)
            squares.append([(T - point["T"]) ** 2, (parts[0] - point["y"][0]) ** 2])
        rmsd = np.sqrt(np.mean(squares, axis=0))
        assert [fit.rmsd["T"], fit.rmsd["y"]] == pytest.approx(rmsd, abs=1e-9)


def test_the_energies_make_the_same_model(three):
    for fit in three:
        pairs, T = fit.energies["pairs"], 320
        energies = {name: f"{A['constant'] + A['slope'] * T!r} J/mol" for name, A in pairs.items()}
        rest = {name: fit.parameters[name] for name in fit.parameters if name[0] in "arq"}
        if volumes := fit.energies["volumes"]:
            assert volumes == pytest.approx([58.7e-6, 106.8e-6])
            rest = {"V": volumes}
        again = type(fit.model)(**energies, **rest)
        assert again.gamma(0.3, T) == pytest.approx(fit.model.gamma(0.3, T), rel=1e-12)
    A = three[0].energies
    assert A["pairs"]["A12"]["value"] == pytest.approx(R * (420 - 0.4 * A["T"]))


def test_a_constants_energy_has_its_error_and_four_terms_have_no_energy(measured, isobars):
    fit = vlesym.fit(read(measured), "wilson")
    assert fit.energies["equation"] == "Λij = exp(−Aij/RT)"  # The components have no volumes.
    relative = fit.standard_errors["Lambda12"] / fit.parameters["Lambda12"]
    error = fit.energies["pairs"]["A12"]["standard_error"]
    assert error == pytest.approx(R * fit.energies["T"] * relative)
    assert vlesym.fit(isobars, "margules").energies is None
    assert vlesym.fit(isobars, "wilson", start={"Lambda12_T": 0}).energies is None


def test_several_fits_keep_their_order_and_load_whole(three, tmp_path):
    document = json.loads(three.to_json())
    assert [each["model"] for each in document["fits"]] == ["nrtl", "wilson", "uniquac"]
    assert "NRTL has the least AIC" in repr(three)
    three.save(tmp_path / "fits.json")
    assert repr(vlesym.Fits.load(tmp_path / "fits.json")) == repr(three)
    assert pickle.loads(pickle.dumps(three)).to_json() == three.to_json()
    with pytest.raises(vlesym.InputError, match=r"Fits\.load"):
        vlesym.Fit.load(tmp_path / "fits.json")


def test_each_model_takes_its_own_options_and_its_failure_costs_only_itself(isobars):
    fits = vlesym.fit(
        isobars[0], ["wilson", "nrtl", "uniquac"], fix={"alpha": 0.3, "nrtl.tau12": 1}
    )
    assert [each.fixed for each in fits] == [[], ["alpha", "tau12"]]
    assert [(each["model"], each["cause"]) for each in fits.errors] == [("uniquac", "input")]
    for fix, message in (({"tau12": 1}, "write nrtl.tau12"), ({"A99x": 1}, "none of")):
        with pytest.raises(vlesym.InputError, match=message):
            vlesym.fit(isobars[0], "nrtl,uniquac", fix=fix)


def test_the_table_tells_measured_from_calculated(measured):
    fit = vlesym.fit(read(measured), "margules")
    row, (x, y, T, P) = fit.table()[2], measured[:, 2]
    assert row["ln_gamma1"] == pytest.approx(math.log(y * P / x / psat(T)[0]))
    assert row["ln_gamma1_calculated"] == pytest.approx(fit.model.ln_gamma(x)[0])


def test_the_status_is_1_if_nothing_converged_and_2_for_bad_input(table_3, monkeypatch, capsys):
    from vlesym.cli.main import main

    def status(*words):
        monkeypatch.setattr("sys.argv", ["vlesym", "fit", str(table_3), *words])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code

    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr(Regression, "_makes_a_model", lambda p, _: p.form.family != "van-laar")
    assert status("--model", "van-laar") == 1
    assert "did not converge" in capsys.readouterr().err
    assert status("--model", "van-laar", "--model", "margules", "--json") == 0
    assert [each["model"] for each in json.loads(capsys.readouterr().out)["fits"]] == ["margules"]
    assert status("--model", "margules,nrtl", "--fix", "alpha=much") == 2
