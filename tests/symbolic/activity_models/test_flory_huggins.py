import math

import numpy as np
import pytest
import synthetic
from pytest import approx
from scipy.constants import R
from thermo.regular_solution import FloryHuggins

import vlesym


def test_the_solvent_has_florys_activity():
    m, chi, x1 = 100, 0.4, np.array([0.2, 0.9, 0.999])
    phi2 = m * (1 - x1) / (x1 + m * (1 - x1))
    ln_gamma1, _ = vlesym.FloryHuggins(r=[1, m], chi12=chi).ln_gamma(x1)
    assert ln_gamma1 + np.log(x1) == approx(np.log(1 - phi2) + (1 - 1 / m) * phi2 + chi * phi2**2)


def test_a_ternary_agrees_with_thermo():
    """Its solubility parameters give χ_ij = v (δ_i − δ_j)²/RT for sites of size v."""
    x, T, site = [0.2, 0.3, 0.5], 320, 2e-5
    V, delta = np.array([59e-6, 18e-6, 107e-6]), np.array([26140.0, 47860.0, 18250.0])
    theirs = FloryHuggins(T=T, xs=x, Vs=V.tolist(), SPs=delta.tolist())
    ours = vlesym.FloryHuggins(r=V / site, chi=site * (delta - delta[:, None]) ** 2 / (R * T))
    assert ours.gamma(x) == approx(theirs.gammas(), rel=1e-12)


@pytest.mark.parametrize("m", [1, 9])
def test_the_liquid_splits_above_the_critical_chi(m):
    critical = (1 + 1 / math.sqrt(m)) ** 2 / 2
    assert vlesym.FloryHuggins(r=[1, m], chi12=0.98 * critical).liquid_split() is None
    lean, rich = vlesym.FloryHuggins(r=[1, m], chi12=1.02 * critical).liquid_split()
    assert lean < m**1.5 / (1 + m**1.5) < rich


def test_chi_is_one_number_for_both_orders():
    one = vlesym.FloryHuggins(r=[1, 3], chi12=0.4, chi12_x=0.1)
    assert vlesym.FloryHuggins(r=[1, 3], chi21=0.4, chi21_x=-0.1).parameters == one.parameters
    with pytest.raises(vlesym.InputError, match="chi12 is symmetric"):
        vlesym.FloryHuggins(r=[1, 3], chi12=0.4, chi21=0.5)


def test_a_fit_takes_the_segments_from_the_volumes_of_the_liquids():
    data = synthetic.made(keys=["liquid volume 1: 120 cm3/mol", "liquid volume 2: 80 cm3/mol"])
    found = vlesym.fit(data, "flory-huggins").parameters
    assert (found["r1"], found["r2"]) == (120 / 80, 1)


def test_verify_names_a_slip_in_florys_form():
    def mine(x1, r1, r2, chi12):
        r, x = (r1, r2), (x1, 1 - x1)
        phi = [x[i] * r[i] / (x[0] * r1 + x[1] * r2) for i in (0, 1)]
        J = [each / (x[0] * r1 + x[1] * r2) for each in r]
        return [math.log(J[i]) + 1 - J[i] + r[i] * chi12 * phi[1 - i] for i in (0, 1)]

    found = vlesym.verify(mine, "flory-huggins")
    assert found.cause == "slip" and "is not squared" in found.explanation
