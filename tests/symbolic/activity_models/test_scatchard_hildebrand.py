import pytest
from pytest import approx
from scipy.constants import R
from thermo.regular_solution import RegularSolution

import vlesym

V, DELTA = [59e-6, 18e-6, 107e-6], [26140.0, 47860.0, 18250.0]
PAIR = {"V": V[:2], "delta": DELTA[:2]}


def test_a_ternary_agrees_with_thermo():
    x, T, corrections = [0.2, 0.3, 0.5], 320, [[0, -0.1, 0.02], [-0.1, 0, 0.05], [0.02, 0.05, 0]]
    theirs = RegularSolution(T=T, xs=x, Vs=V, SPs=DELTA, lambda_coeffs=corrections)
    ours = vlesym.ScatchardHildebrand(V=V, delta=DELTA, **{"lambda": corrections})
    assert ours.gamma(x, T) == approx(theirs.gammas(), rel=1e-12)
    assert ours.excess_enthalpy(x, T) == approx(theirs.GE(), rel=1e-12)


def test_a_binary_is_van_laars():
    A12, A21 = (each * (DELTA[0] - DELTA[1]) ** 2 / (R * 300) for each in V[:2])
    ours = vlesym.ScatchardHildebrand(**PAIR)
    assert ours.ln_gamma(0.3, 300) == approx(vlesym.VanLaar(A12=A12, A21=A21).ln_gamma(0.3))


def test_it_needs_T():
    with pytest.raises(vlesym.InputError, match="T is needed"):
        vlesym.ScatchardHildebrand(**PAIR).ln_gamma(0.3)


def test_a_volume_may_carry_its_unit():
    with_units = vlesym.ScatchardHildebrand(V=["59 cm3/mol", "18 cm3/mol"], delta=DELTA[:2])
    assert with_units.parameters == vlesym.ScatchardHildebrand(**PAIR).parameters


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"V": [59, 18]}, "V1 must be in m³/mol"),
        ({"delta": [26.14, 47.86]}, "delta1 must be in Pa"),
        ({"lambda12": "100 J/mol"}, "lambda12 takes a plain number"),
    ],
)
def test_a_value_in_another_unit_is_refused(wrong, message):
    with pytest.raises(vlesym.InputError, match=message):
        vlesym.ScatchardHildebrand(**PAIR | wrong)


def test_a_fit_looks_up_the_constants_and_frees_only_the_correction():
    found = vlesym.fit(vlesym.example(), "scatchard-hildebrand")
    assert set(found.fixed) == set(found.parameters) - {"lambda12"}
    assert (found.parameters["V1"], found.parameters["delta1"]) == approx((V[0], DELTA[0]), 0.01)


def test_verify_passes_the_binary_form_and_sees_a_rounded_R():
    def with_gas_constant(value):
        def mine(x1, T, V1, V2, delta1, delta2, lambda12):
            A = ((delta1 - delta2) ** 2 + 2 * lambda12 * delta1 * delta2) / (value * T)
            mean = x1 * V1 + (1 - x1) * V2
            return V1 * A * ((1 - x1) * V2 / mean) ** 2, V2 * A * (x1 * V1 / mean) ** 2

        return vlesym.verify(mine, "scatchard-hildebrand")

    assert with_gas_constant(R).verdict == "pass"
    assert with_gas_constant(8.314).cause == "gas-constant"
