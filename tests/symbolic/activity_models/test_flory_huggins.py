import math

import numpy as np
import pytest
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


def test_a_fit_takes_the_segments_from_the_volumes_of_the_liquids(tmp_path):
    volumes = "# liquid volume 1: 120 cm3/mol\n# liquid volume 2: 80 cm3/mol\n"
    path = tmp_path / "set.csv"
    path.write_text(volumes + "x1,gamma1,gamma2\n0.2,1.9,1.05\n0.5,1.3,1.3\n0.8,1.04,1.8\n")
    found = vlesym.fit(vlesym.read(path), "flory-huggins").parameters
    assert (found["r1"], found["r2"]) == (120 / 80, 1)
