"""Parameters from elsewhere are judged. thermo evaluates the same ones apart from vlesym."""

from dataclasses import replace

import numpy as np
import pytest
import thermo
from pytest import approx
from thermo.interaction_parameters import IPDB
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC, UNIFAC_group_assignment_DDBST

import vlesym
from vlesym.data import matching

CAS = ["64-17-5", "108-88-3"]
STATE = {"T": 350.0, "xs": [0.3, 0.7]}


@pytest.fixture(scope="module")
def data():
    return vlesym.example()


def shipped(table, key):
    return IPDB.get_ip_asymmetric_matrix(f"ChemSep {table}", CAS, key)


def test_held_values_get_the_deviations_of_the_fit_that_found_them(data):
    fit = vlesym.fit(data, fix={"alpha": 0.3})
    held = vlesym.fit(data, fix=fit.parameters)
    assert (held.rmsd, held.objective) == (approx(fit.rmsd), approx(fit.objective))
    assert held.azeotropes[0]["x1"] == approx(fit.azeotropes[0]["x1"])
    assert (held.given, held.converged, held.standard_errors) == ("held", True, {})
    assert set(held.plots()) == set(fit.plots()) and "judged by" in held.to_html()


@pytest.mark.parametrize("objective", ["pressure", "maximum-likelihood"])
def test_held_energies_and_terms(data, objective):
    energies = {"A12": "500 K", "A21": "200 K", "alpha": 0.3}
    terms = {"tau12": 0, "tau21": 0, "tau12_inv_T": 500, "tau21_inv_T": 200, "alpha": 0.3}
    one = vlesym.fit(data, fix=energies, objective=objective)
    other = vlesym.fit(data, fix=terms, dependence="a+b/T", objective=objective)
    assert one.objective == approx(other.objective) and one.given == other.given == "held"


def test_chemsep_is_what_thermo_ships(data):
    peers = {
        "nrtl": thermo.NRTL(
            **STATE, tau_bs=shipped("NRTL", "bij"), alpha_cs=shipped("NRTL", "alphaij")
        ),
        "wilson": thermo.Wilson(
            **STATE, lambda_as=shipped("Wilson", "aij"), lambda_bs=shipped("Wilson", "bij")
        ),
        "uniquac": thermo.UNIQUAC(
            **STATE, tau_bs=shipped("UNIQUAC", "bij"), rs=[2.11, 3.9228], qs=[1.97, 2.968]
        ),
    }
    fits = vlesym.fit(data, given=[f"chemsep:{name}" for name in peers])
    for fit, peer in zip(fits, peers.values(), strict=True):
        assert fit.model.gamma(0.3, 350) == approx(peer.gammas(), rel=1e-12)
        assert [each["slope"] for each in fit.energies["pairs"].values()] == [0, 0]
        assert fit.export("chemsep").startswith("[IPD]")
        assert fit.given == "ChemSep" and fit.rmsd["y"] < 0.04


@pytest.mark.parametrize("names", [("carbon dioxide", "pentane"), ("pentane", "carbon dioxide")])
def test_chemseps_k_is_found_in_either_order(names):
    x1 = [0.2, 0.5] if names[0] != "pentane" else [0.8, 0.5]
    data = vlesym.DataSet.from_arrays(x1=x1, P=[1.8e6, 4e6], T=310, components=names)
    expected = IPDB.get_ip_specific("ChemSep PR", ["124-38-9", "109-66-0"], "kij")
    assert expected and vlesym.fit(data, given="chemsep").parameters["k12"] == expected


def test_a_missing_pair_is_an_error_that_costs_only_itself(data):
    odd = replace(
        data, components=(data.components[0], replace(data.components[1], name="octanal"))
    )
    with pytest.raises(vlesym.InputError, match=r"no nrtl parameters for ethanol \+ octanal"):
        vlesym.fit(odd, given="chemsep")
    fits = vlesym.fit(odd, "wilson", given="chemsep")
    assert (len(fits), fits.errors[0]["model"]) == (1, "wilson (ChemSep)")


def test_unifac_beside_a_fit_is_saved_whole(data, tmp_path):
    groups = [UNIFAC_group_assignment_DDBST(each, "MODIFIED_UNIFAC") for each in CAS]
    peer = UNIFAC.from_subgroups(
        **STATE, chemgroups=groups, version=1, interaction_data=DOUFIP2016, subgroups=DOUFSG
    )
    fits = vlesym.fit(data, "nrtl", given="unifac")
    assert "UNIFAC (predicted)" in repr(fits) and "UNIFAC" in fits.to_latex()
    assert {row["model"] for row in fits.table()} == {"unifac (predicted)", "nrtl"}
    fits.save(tmp_path / "both.json")
    loaded = vlesym.Fits.load(tmp_path / "both.json")
    assert loaded[0].model.gamma(0.3, 350) == approx(peer.gammas(), rel=1e-12)
    assert loaded.to_json() == fits.to_json()


@pytest.mark.parametrize(
    "model", ["uniquac", "van-laar", "redlich-kister", "pade", "peng-robinson"]
)
def test_a_saved_fit_is_judged_in_either_order_and_with_its_own_vapour(data, tmp_path, model):
    vapour = None if model == "peng-robinson" else "tsonopoulos"
    (fit := vlesym.fit(data, model, vapour=vapour)).save(tmp_path / "mine.json")
    for order in ([0, 1], [1, 0]):
        again = vlesym.fit(matching.reordered(data, order), given=tmp_path / "mine.json")
        assert (again.rmsd, again.given) == (approx(fit.rmsd), "mine.json")


def test_what_cannot_be_judged_is_refused(data, tmp_path):
    vlesym.fit(data, "wilson").save(path := tmp_path / "mine.json")
    other = vlesym.DataSet.from_arrays(
        x1=np.array([0.2, 0.5]), P=[3e4, 4e4], T=330, components=["methanol", "water"]
    )
    for options, message in (
        ({"given": path}, "it is a fit of ethanol"),
        ({"given": "dechema"}, "chemsep, unifac or the path"),
        ({"given": "chemsep:margules"}, "no parameters of margules"),
        ({"given": "chemsep", "fix": {"alpha": 0.3}}, "needs a model too"),
    ):
        with pytest.raises(vlesym.InputError, match=message):
            vlesym.fit(other, **options)


def test_a_saved_fit_still_cites_what_it_assumed(data, tmp_path):
    (fit := vlesym.fit(data, "uniquac", vapour="tsonopoulos")).save(tmp_path / "mine.json")
    assert "Fredenslund" in fit.to_latex()
    assert vlesym.Fit.load(tmp_path / "mine.json").to_latex() == fit.to_latex()
