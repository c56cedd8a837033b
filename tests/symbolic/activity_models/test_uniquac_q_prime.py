import numpy as np
import pytest
import thermo
from pytest import approx

import vlesym

R, Q, QP = [2.11, 0.92, 3.9], [1.97, 1.4, 3.0], [0.92, 1.0, 2.5]
TAU = np.array([[1, 1.2, 0.4], [0.3, 1, 0.1], [1.6, 0.7, 1]])
X = [0.2, 0.3, 0.5]


def ln_gamma_of_thermo(q, tau):
    model = thermo.UNIQUAC(T=300, xs=X, rs=R, qs=q, tau_as=np.log(tau).tolist())
    return np.log(model.gammas())


def test_each_term_is_that_of_uniquac_with_its_own_areas():
    athermal = np.ones((3, 3))
    residual = ln_gamma_of_thermo(QP, TAU) - ln_gamma_of_thermo(QP, athermal)
    ours = vlesym.UNIQUACQPrime(r=R, q=Q, qp=QP, tau=TAU)
    assert ours.ln_gamma(X) == approx(ln_gamma_of_thermo(Q, athermal) + residual, rel=1e-12)


def test_with_equal_areas_it_is_uniquac():
    given = {"r": R[:2], "q": Q[:2], "A12": "-30 K", "A21": "170 K"}
    ours = vlesym.UNIQUACQPrime(**given, qp=Q[:2])
    assert ours.ln_gamma(0.3, 340) == approx(vlesym.UNIQUAC(**given).ln_gamma(0.3, 340), rel=1e-12)


def test_a_fit_takes_all_three_sizes_from_one_table():
    """ChemSep lists these for ethanol. The sums over its groups are larger."""
    found = vlesym.fit(vlesym.example(), "uniquac-q-prime", dependence="b/T")
    assert [found.parameters[name] for name in ("r1", "q1", "qp1")] == [R[0], Q[0], QP[0]]
    assert set(found.energies["pairs"]) == {"A12", "A21"}


def test_it_is_not_exported_as_uniquac():
    with pytest.raises(vlesym.InputError, match="can be exported"):
        vlesym.fit(vlesym.example(), "uniquac-q-prime").export("thermo")


def test_verify_sees_q_where_q_prime_belongs():
    def mine(x1, r1, r2, q1, q2, qp1, qp2, tau12, tau21):
        x, r, q, qp = map(np.array, ([x1, 1 - x1], [r1, r2], [q1, q2], [qp1, qp2]))
        tau, J, L = np.array([[1, tau12], [tau21, 1]]), r / (x @ r), q / (x @ q)
        theta = x * qp / (x @ qp)
        residual = q * (1 - np.log(theta @ tau) - tau @ (theta / (theta @ tau)))
        return tuple(1 - J + np.log(J) - 5 * q * (1 - J / L + np.log(J / L)) + residual)

    found = vlesym.verify(mine, "uniquac-q-prime")
    assert found.cause == "slip" and "q_i stands for qp_i" in found.explanation
