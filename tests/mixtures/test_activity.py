from collections import defaultdict

import mpmath
import numpy as np
import pytest
import sympy as sp
import thermo
from mpmath import mpf

import vlesym
from vlesym.fitting.export import programs
from vlesym.symbolic import forms
from vlesym.symbolic.log_remainder import log_remainder

x1, x2, a, T = sp.symbols("x1 x2 a T")
BINARIES = {
    "nrtl": vlesym.NRTL(tau12=0.5, tau21=1.0, alpha=0.3),
    "nrtl, large tau": vlesym.NRTL(tau12=9, tau21=14, alpha12=0.9, alpha21=-0.2),
    "nrtl of x": vlesym.NRTL(tau12=0.5, tau12_x=0.2, tau21=1.0, tau21_x=-0.3, alpha=0.3),
    "nrtl of T and P": vlesym.NRTL(
        tau12=-1, tau12_inv_T=500, tau12_ln_P=0.05, tau21_ln_T=0.1, tau21_T=0.001,
        tau21_inv_P=9, tau21_P=0.0002, alpha=0.3, alpha_t=0.001, P_unit="mmHg",
    ),
    "margules": vlesym.Margules(A12=1.6, A21=0.9),
    "van-laar": vlesym.VanLaar(A12=2.7, A21=0.4),
    "redlich-kister": vlesym.RedlichKister(c=[1.5, -0.2, 0.1, 0.03, 0.02]),
    "legendre": vlesym.Legendre(a=[1.5, 0.2, 0.1, -0.02, 0.01, 0.004]),
    "pade": vlesym.Pade(a=[1.2, 0.1, 0.05], b=[0.3]),
    "own": vlesym.Model(a * x1 * x2 / (1 + x1) * 300 / T, a=1.5),
    "wilson": vlesym.Wilson(A12="325 cal/mol", A21="950 cal/mol", V1=58.7, V2=18.1),
    "uniquac": vlesym.UNIQUAC(r=[2.1055, 0.92], q=[1.972, 1.4], A12="-30 K", A21="170 K"),
}  # fmt: skip
MATRIX = [[0, 0.4, 1.1], [0.7, 0, 0.2], [1.6, 0.9, 0]]
TERNARIES = {
    "nrtl 3": vlesym.NRTL(tau=MATRIX, tau_inv_T=np.array(MATRIX) * 50, alpha=0.3, alpha13=0.45),
    "wilson 3": vlesym.Wilson(Lambda=MATRIX, Lambda12_inv_T=-90),
    "uniquac 3": vlesym.UNIQUAC(r=[2, 1, 3], q=[1.9, 1.4, 2.5], tau=MATRIX, tau23_T=0.001),
}
MODELS = BINARIES | TERNARIES
STATE = (350, 10**5)


@pytest.mark.parametrize("name", MODELS)
def test_gibbs_duhem_holds_symbolically(name):
    """Σ x_i d ln γ_i is a rational function of x, the parameters and their exponentials."""
    form = MODELS[name]._form
    free = sp.symbols(f"z1:{form.size}", positive=True)
    x = [*free, 1 - sum(free)]
    values = sp.symbols(f"p:{len(form.parameters)}")
    ln_gamma = forms.ln_gamma(x, *sp.symbols("T P"), values, 1, form=form)
    total = sum(each * g.diff(free[0]) for each, g in zip(x, ln_gamma, strict=True))
    total, frozen = total.rewrite(log_remainder, sp.log), defaultdict(sp.Dummy)

    def as_power(exponential):
        factor, rest = sp.factor_terms(exponential.args[0]).as_coeff_Mul()
        return frozen[rest] ** factor

    total = total.xreplace({each: as_power(each) for each in total.atoms(sp.exp)})
    total = total.xreplace({each: frozen[each] for each in total.atoms(sp.log)})
    if form.size > 2 or name in ("nrtl of x", "nrtl of T and P"):
        # With the parameters symbolic too, these take minutes. The composition stays symbolic.
        others = sorted(total.free_symbols - set(free), key=sp.default_sort_key)
        total = total.xreplace({s: sp.Rational(k + 2, 37) for k, s in enumerate(others)})
    assert sp.QQ.frac_field(*total.free_symbols, sp.Dummy()).from_sympy(total) == 0


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_every_derivative_agrees_with_a_100_digit_difference(name):
    model, size = MODELS[name], MODELS[name]._form.size
    with mpmath.workdps(100):
        h, T, P = mpf(10) ** -30, *map(mpf, STATE)
        n = [mpf(k) / 10 for k in ([3, 7] if size == 2 else [2, 3, 5])]

        def at(amounts):
            fractions = [each / sum(amounts) for each in amounts]
            return fractions[0] if size == 2 else fractions

        def more(j, d):
            return [each + d * (k == j) for k, each in enumerate(n)]

        def agree(found, function):
            expected = (np.array(function(h)) - np.array(function(-h))) / (2 * h)
            assert np.max(abs(np.array(found) - expected)) < mpf(10) ** -50

        x, R = at(n), mpf("8.31446261815324")
        for j in range(size):
            agree(
                model.ln_gamma(x, T, P)[j],
                lambda d, j=j: (1 + d) * model.excess_gibbs(at(more(j, d)), T, P),
            )
            column = [row[j] for row in model.dln_gamma_dn(x, T, P)]
            agree(column, lambda d, j=j: model.ln_gamma(at(more(j, d)), T, P))
        if size == 2:
            agree(model.dln_gamma_dx(x, T, P), lambda d: model.ln_gamma(x + d, T, P))
        agree(
            model.excess_enthalpy(x, T, P) / (-R * T**2), lambda d: model.excess_gibbs(x, T + d, P)
        )
        agree(model.excess_volume(x, T, P) / (R * T), lambda d: model.excess_gibbs(x, T, P + d))
        for key, slopes in model.jacobian(x, T, P).items():
            value = mpf(model._values[key].numerator) / model._values[key].denominator
            moved = lambda d, k=key, v=value: model._with(model._values | {k: v + d})  # noqa: E731
            agree(slopes, lambda d, moved=moved: moved(d).ln_gamma(x, T, P))


@pytest.mark.parametrize("name", BINARIES)
def test_float64_keeps_its_accuracy_to_the_ends(name):
    model, dilute = BINARIES[name], 10.0 ** -np.arange(1, 13)
    x = np.concatenate([dilute, np.linspace(0.15, 0.85, 8), 1 - dilute])
    with mpmath.workdps(80):
        exact = np.array(model.ln_gamma([mpf(each) for each in x], *STATE), dtype=float)
    error = abs(np.array(model.ln_gamma(x, *STATE)) - exact)
    assert (error / abs(exact)).max() < (1e-12 if name == "uniquac" else 1e-13)


@pytest.mark.parametrize("name", BINARIES)
def test_the_pure_ends_are_the_limits(name):
    model = BINARIES[name]
    for end, beside in ((0, "1e-40"), (1, "0." + "9" * 40)):
        limit = [float(each) for each in model.ln_gamma(beside, *STATE, digits=60)]
        assert model.ln_gamma(end, *STATE) == pytest.approx(limit, rel=1e-13, abs=1e-14)
        assert model.gamma_infinity(*STATE)[end] == pytest.approx(np.exp(limit[end]), rel=1e-8)
        assert np.isfinite(model.dln_gamma_dx(end, *STATE)).all()


def export(model, program):
    bare = dict.fromkeys(vlesym.Fit.__dataclass_fields__) | {"datasets": [], "warnings": []}
    return programs.export(vlesym.Fit(**bare | {"model": model, "components": []}), program)


@pytest.mark.parametrize("name", ["nrtl", "nrtl, large tau", "wilson", "uniquac", *TERNARIES])
def test_thermo_agrees_on_the_exported_parameters(name):
    model = MODELS[name]
    x = [0.3, 0.7] if name in BINARIES else [0.2, 0.3, 0.5]
    peer = getattr(thermo, type(model).__name__)(T=340, xs=x, **export(model, "thermo"))
    ours = x[0] if name in BINARIES else x
    assert model.gamma(ours, 340) == pytest.approx(peer.gammas(), rel=1e-12)
    assert model.excess_enthalpy(ours, 340) == pytest.approx(peer.HE(), rel=1e-10, abs=1e-9)


def test_aspen_takes_alpha_from_the_ice_point():
    model = vlesym.NRTL(tau12=1, tau12_ln_T=2, tau21_inv_T=3, tau21_T=4, alpha=0.3, alpha_t=0.001)
    [pair] = export(model, "aspen")["pairs"]
    expected = {"aij": 1, "eij": 2, "bji": 3, "fji": 4, "cij": 0.3, "dij": 0.001, "aji": 0}
    assert {key: pair[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize("name", ["nrtl, large tau", "nrtl of x", "nrtl of T and P", "margules"])
def test_what_aspen_cannot_hold_is_refused(name):
    with pytest.raises(vlesym.InputError):
        export(MODELS[name], "aspen")


def test_energies_in_any_unit_are_the_same_model():
    in_kelvin = 4184 / 8.31446261815324
    for energy in ("1000 cal/mol", "4184 J/mol", "4.184 kJ/mol", f"{in_kelvin} K"):
        model = vlesym.NRTL(A12=energy, tau21=1, alpha=0.3)
        assert model.parameters["tau12_inv_T"] == pytest.approx(in_kelvin, rel=1e-15)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: vlesym.NRTL(tau12=1, alpha=0.3), "needs tau21"),
        (lambda: vlesym.NRTL(tau12=1, tau21=1), "needs alpha"),
        (lambda: vlesym.NRTL(tau12=1, tau21=1, alpha=0.3, beta=1), "no parameter 'beta'"),
        (lambda: vlesym.NRTL(A12=100, tau21=1, alpha=0.3), "needs its unit"),
        (lambda: vlesym.Wilson(Lambda12=-1, Lambda21=1), "positive"),
        (lambda: vlesym.Wilson(A12="1 K", A21="1 K"), "liquid volumes"),
        (lambda: vlesym.VanLaar(A12=1, A21=-1), "pole"),
        (lambda: vlesym.Pade(a=[1], b=[2]), "zero between"),
        (lambda: vlesym.Model("x1*x2"), "never parsed"),
        (lambda: vlesym.Model(a * x1 * x2), "do not match: a"),
        (lambda: BINARIES["nrtl"].ln_gamma(1.2), "between 0 and 1"),
        (lambda: BINARIES["wilson"].ln_gamma(0.2), "T is needed"),
        (lambda: TERNARIES["wilson 3"].ln_gamma([0.5, 0.5, 0.5], 300), "sum to 1"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(vlesym.InputError, match=message):
        make()


def test_a_pairs_alpha_takes_its_missing_terms_from_the_common_one():
    plain = vlesym.NRTL(tau12=1, tau21=0.5, alpha=0.33).ln_gamma(0.3)
    for terms in ({"alpha": 0.3, "alpha12_T": 1e-4}, {"alpha21": 0.3, "alpha_T": 1e-4}):
        assert vlesym.NRTL(tau12=1, tau21=0.5, **terms).ln_gamma(0.3, 300) == pytest.approx(plain)


def test_a_models_expression_is_the_model():
    model = BINARIES["nrtl of T and P"]
    again = vlesym.Model(model.expression, **model.parameters)
    assert again.excess_gibbs(0.3, *STATE) == pytest.approx(model.excess_gibbs(0.3, *STATE))
