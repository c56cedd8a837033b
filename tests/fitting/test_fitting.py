from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy as sp
import synthetic
from scipy.optimize import curve_fit

import vlesym
from vlesym.data import matching

TRUE = {"tau12": "0.5", "tau21": "1.0", "alpha": "0.3"}


def without_y(data):
    return replace(data, points=tuple(replace(point, y=None) for point in data.points))


def largest_error(fit, true):
    with mpmath.workdps(50):
        return max(abs(fit.parameters[name] - mpmath.mpf(value)) for name, value in true.items())


@pytest.fixture(scope="module")
def exact():
    return synthetic.made(model=synthetic.nrtl)


@pytest.mark.parametrize("objective", ["gamma", "pressure", "pressure-y", "excess-gibbs"])
def test_exact_data_give_back_their_parameters_to_25_digits(exact, objective):
    fit = vlesym.fit(exact, "nrtl", objective=objective, digits=35)
    assert largest_error(fit, TRUE) < 1e-25
    assert (fit.converged, fit.warnings, fit.splits_liquid) == (True, [], False)


@pytest.mark.parametrize(
    "model",
    [
        vlesym.Wilson(Lambda12=0.2, Lambda21=0.7),
        vlesym.UNIQUAC(r=[2.1, 3.9], q=[2, 3], tau12=1.2, tau21=0.4),
        vlesym.VanLaar(A12=-0.9, A21=-0.5),
        vlesym.RedlichKister(c=[1, -0.2, 0.1, 0.05]),
        vlesym.Legendre(a=[1, -0.2, 0.1, 0.05]),
        vlesym.Pade(a=[1, -0.2, 0.3], b=[0.5]),
    ],
    ids=lambda model: model.family,
)
def test_every_family_is_recovered_by_name(model):
    data = synthetic.made(model=lambda x1: model.ln_gamma(x1))
    sizes = {name: value for name, value in model.parameters.items() if name[0] in "rq"}
    assert vlesym.fit(data, model.family, fix=sizes).parameters == pytest.approx(model.parameters)


def test_a_set_without_y_under_a_real_vapour():
    keys = [f"virial {k}: {B} cm3/mol" for k, B in (("11", -900), ("12", -300), ("22", -1800))]
    data = without_y(synthetic.made(keys=keys, Phi=synthetic.virial_phi(-900, -300, -1800, 0, 0)))
    fit = vlesym.fit(data, "margules", vapour="virial")
    assert fit.objective_name == "pressure"
    assert fit.parameters == pytest.approx({"A12": 1.2, "A21": 0.8}, rel=1e-9)
    with pytest.raises(vlesym.InputError, match="gives no y"):
        vlesym.fit(data, "margules", objective="gamma")


def test_two_isotherms_in_either_order_give_the_heat_of_mixing():
    names = ["component 1: left", "component 2: right"]
    cold, warm = (synthetic.made(keys=names, at=T, heat=4000) for T in (320, 360))
    fit = vlesym.fit([cold, matching.reordered(warm, [1, 0])], "margules", dependence="T")
    assert fit.model.excess_enthalpy(0.5, 340) == pytest.approx(1000)
    assert fit.implied["excess_enthalpy"] == pytest.approx(1000)
    assert fit.stages[1]["objective"] < 1e-20 < fit.stages[0]["objective"]


def test_standard_errors_agree_with_scipy(table_3):
    [data] = vlesym.read(table_3)
    fit = vlesym.fit(data, "nrtl", fix={"alpha": 0.3})
    points = vlesym.check(data, ["area"]).points
    x1, measured = [p["x"][0] for p in points], np.array([p["ln_gamma"] for p in points])

    def ratios(_, tau12, tau21):
        calculated = np.array([synthetic.nrtl(x, tau12, tau21) for x in x1], dtype=float)
        return np.exp(calculated - measured).ravel()

    best, covariance = curve_fit(ratios, None, np.ones(measured.size), [1.0, 1.0])
    assert [fit.parameters["tau12"], fit.parameters["tau21"]] == pytest.approx(best, rel=1e-5)
    assert list(fit.standard_errors.values()) == pytest.approx(
        np.sqrt(covariance.diagonal()), rel=1e-4
    )


def test_bounds_hold_and_are_reported(exact):
    fit = vlesym.fit(exact, bounds={"alpha": ("0.4", "0.5")}, digits=30)
    assert largest_error(fit, {"alpha": "0.4"}) < 1e-30
    assert "alpha stopped at a bound" in fit.warnings[0]


def test_negative_alpha_is_found_when_it_is_allowed():
    data = synthetic.made(model=lambda x1: synthetic.nrtl(x1, "0.3", "0.6", "-1"))
    fit = vlesym.fit(data, bounds={"alpha": (-2, 1)})
    assert largest_error(fit, {"tau12": "0.3", "tau21": "0.6", "alpha": "-1"}) < 1e-8


def test_an_ideal_mixture_does_not_determine_nrtl():
    fit = vlesym.fit(synthetic.made(model=lambda x1: [0, 0]))
    assert any("do not determine" in warning for warning in fit.warnings)


def test_a_model_that_splits_the_liquid_is_reported():
    fit = vlesym.fit(
        synthetic.made(model=lambda x1: synthetic.margules(x1, "2.5", "2.5")), "margules"
    )
    assert fit.splits_liquid
    assert "from 0.15 to 0.85" in fit.warnings[0]  # The binodal of A = 2.5 is at 0.145.


def test_a_users_own_gibbs_energy(exact, tmp_path):
    x1, x2, a, b = sp.symbols("x1 x2 a b")
    own = vlesym.Model(x1 * x2 * (a + b * x1), a=0, b=0)
    fit = vlesym.fit(synthetic.made(), own)
    assert fit.parameters == pytest.approx({"a": 1.2, "b": -0.4})
    fit.save(tmp_path / "fit.json")
    assert vlesym.Fit.load(tmp_path / "fit.json", own).model.parameters == fit.model.parameters
    with pytest.raises(vlesym.InputError, match="your own"):
        vlesym.Fit.load(tmp_path / "fit.json")


@pytest.mark.parametrize("digits", [None, 30])
def test_a_saved_fit_loads_whole(table_3, tmp_path, digits):
    fit = vlesym.fit(vlesym.read(table_3), "wilson", digits=digits)
    fit.save(tmp_path / "fit.json")
    loaded = vlesym.Fit.load(tmp_path / "fit.json")
    assert loaded.to_json() == fit.to_json()
    assert repr(loaded) == repr(fit)
    assert float(loaded.table()[3]["ln_gamma1"]) == pytest.approx(
        float(fit.table()[3]["ln_gamma1"])
    )


def test_a_ternary_is_recovered():
    model = vlesym.Wilson(Lambda=[[1, 0.4, 1.1], [0.7, 1, 0.2], [0.6, 0.9, 1]])
    names = ["benzene", "toluene", "p-xylene"]
    x = np.random.default_rng(0).dirichlet([2, 2, 2], 12).round(4).T
    x[2] = 1 - x[0] - x[1]
    psat = np.array([[120e3], [50e3], [20e3]])
    parts = x * np.array(model.gamma(list(x))) * psat
    y = parts / parts.sum(axis=0)
    keys = {f"vapour pressure {i}": f"{P} Pa" for i, [P] in enumerate(psat, 1)}
    data = vlesym.DataSet.from_arrays(
        x1=x[0], x2=x[1], y1=y[0], y2=y[1], T=360, P=parts.sum(axis=0), components=names, keys=keys
    )
    assert vlesym.fit(data, "wilson").parameters == pytest.approx(model.parameters)


def test_a_wilson_vapour_is_recovered():
    vapour = vlesym.Wilson(Lambda12=0.8, Lambda21=1.8)
    data = synthetic.made(
        Phi=lambda y1, T, P: vapour.gamma(y1), x=["0.05", "0.1", "0.2", "0.4", "0.6", "0.8", "0.9"]
    )
    fit = vlesym.fit(data, "margules", vapour="wilson")
    assert list(fit.vapour_parameters.values()) == pytest.approx([0.8, 1.8])
    assert fit.datasets[0]["deviations"]["y"]["max"] < 1e-9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "nrlt"}, "unknown model"),
        ({"objective": "best"}, "unknown objective"),
        ({"fix": {"beta": 1}}, "no parameter 'beta'"),
        ({"fix": {"alpha": "much"}}, "alpha"),
        ({"model": "pr"}, "an equation of state"),
        ({"model": "margules", "dependence": "b/T"}, "b/T is for the energies"),
        ({"model": "auto", "fix": {"alpha": 0.3}}, "name a model"),
        ({"model": "auto", "dependence": "P"}, "name a model"),
        ({"bounds": {"alpha": (1, 0)}}, "below its upper"),
        ({"bounds": {"tau13": (0, 1)}}, "not a fitted parameter"),
        ({"dependence": "T"}, "T is constant"),
        ({"model": "uniquac"}, "--fix r1"),
    ],
)
def test_bad_requests(exact, options, message):
    with pytest.raises(vlesym.InputError, match=message):
        vlesym.fit(exact, **options)


@pytest.mark.parametrize("further", [{"start": {"tau12_inv_T": 0}}, {"dependence": "T"}])
def test_a_bound_holds_on_a_constant_that_has_further_terms(table_3, further):
    fit = vlesym.fit(vlesym.read(table_3), fix={"alpha": 0.3}, bounds={"tau12": (0, 1)}, **further)
    assert 0 <= fit.parameters["tau12"] <= 1


def test_wilsons_energies_are_fitted_with_the_volumes_held(table_3):
    given = {"V1": 58.7, "V2": 106.8}
    energies = {"A12": "1500 cal/mol", "A21": "200 cal/mol"}
    by_model = vlesym.fit(vlesym.read(table_3), vlesym.Wilson(**given, **energies))
    by_name = vlesym.fit(vlesym.read(table_3), "wilson", fix=given, start=energies)
    assert by_model.parameters == pytest.approx(by_name.parameters)
    assert by_model.parameters["Lambda12"] == pytest.approx(106.8 / 58.7)


def test_a_fit_with_a_dependence_keeps_its_bubble_points(table_3):
    fit = vlesym.fit(vlesym.read(table_3), "margules", dependence="T")
    assert all(point["T_calculated"] for point in fit.datasets[0]["points"])


def test_exactly_ideal_data_fit_and_load_at_many_digits(tmp_path):
    x1 = ["0.1", "0.3", "0.4", "0.6", "0.7", "0.9"]
    keys = {"vapour pressure 1": "1 bar", "vapour pressure 2": "1 bar"}
    data = vlesym.DataSet.from_arrays(x1=x1, y1=x1, T=300, P=1e5, keys=keys)
    vlesym.fit(data, "legendre", digits=120).save(tmp_path / "fit.json")
    assert set(vlesym.Fit.load(tmp_path / "fit.json").model.parameters.values()) == {0}
