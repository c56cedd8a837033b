"""Sets of one system, judged together."""

import json
from dataclasses import replace

import numpy as np
import planted
import pytest
from planted import X, series, state, with_heat
from typer.testing import CliRunner

import vlesym
from vlesym.cli.main import app
from vlesym.consistency.diagnosis import constants, family
from vlesym.numeric.arithmetic import FLOAT64
from vlesym.reduction.vapour_choice import reduce

TEMPERATURES = (330, 345, 360, 375)


def isotherms(extra=(0, 0, 0, 0), h=4000, temperatures=TEMPERATURES):
    pairs = zip(extra, temperatures, strict=False)
    return [planted.made(with_heat(series(0.8 + c, 0.1), h), T=T) for c, T in pairs]


def judged(sets):
    with FLOAT64.scope():
        reduced = [reduce(each, FLOAT64, "auto") for each in sets]
        return family.judge(reduced, [f"set {k + 1}" for k in range(len(sets))])


def test_isotherms_and_an_isobar_with_one_heat_of_mixing_agree():
    isobar = planted.made(with_heat(series(0.8, 0.1), 4000), kind="isobaric")
    found = vlesym.compare([*isotherms(), isobar]).family
    assert (found.agree, found.odd, found.alternatives) == (True, [], [])


@planted.signs
@pytest.mark.parametrize("k", [1, 2])
def test_a_set_that_is_consistent_in_itself_may_not_belong(k, sign):
    sets = isotherms(0.16 * sign * np.eye(4)[k])
    assert vlesym.check(sets[k], ["legendre"]).diagnosis.verdict == "consistent"
    found = judged(sets)
    assert (found.agree, found.odd) == (False, [k])
    assert f"set {k + 1} does not belong: it is up to 0.04" in found.sentence.replace(
        "0.039", "0.04"
    )
    assert judged(isotherms(0.02 * sign * np.eye(4)[k])).agree


@pytest.mark.parametrize(("h", "agree"), [(12000, True), (-12000, True), (50000, False)])
def test_two_sets_need_a_plausible_heat_and_neither_is_blamed(h, agree):
    found = judged(isotherms(h=h, temperatures=(345, 360)))
    assert (found.agree, found.odd, found.alternatives) == (agree, [], [] if agree else [0, 1])


def test_a_set_without_y_takes_part_and_a_short_one_is_left_out():
    sets = isotherms((0, 0.2, 0, 0))
    sets[1] = replace(sets[1], points=tuple(replace(p, y=None) for p in sets[1].points))
    found = judged([*sets, replace(sets[0], points=sets[0].points[:3])])
    assert found.odd == [1]
    assert "Left out: set 5 (too few points" in found.sentence


def test_a_sets_own_faults_are_allowed_for_but_a_wrong_unit_does_not_belong():
    sets = isotherms()
    sets[0] = replace(sets[0], points=tuple(replace(p, T=p.T + 1) for p in sets[0].points))
    sets[3] = replace(sets[3], points=tuple(replace(p, P=p.P / 10) for p in sets[3].points))
    found = judged(sets)
    assert found.odd == [3]
    assert "allows for the faults of set 1" in found.sentence


@pytest.mark.parametrize(("extra", "odd"), [(0, []), (0.2, [2])])
def test_binaries_are_checked_against_their_ternary(extra, odd):
    A = np.array([[0, 0.8, 0.3], [0.8, 0, -0.2], [0.3, -0.2, 0]])
    x = np.array([(i, j, 10 - i - j) for i in range(1, 9) for j in range(1, 10 - i)]).T / 10
    ternary = planted.made(A @ x - (x * (A @ x)).sum(axis=0) / 2, x)
    named = [replace(c, name=name) for c, name in zip(ternary.components, "PQR", strict=True)]
    sets = [replace(ternary, components=tuple(named))]
    for i, j, more in ((0, 1, 0), (2, 0, extra), (1, 2, 0)):
        parts = (
            planted.fractions(X)
            * np.exp(series(A[i, j] + more))
            * planted.psat(360, 3)[[i, j], None]
        )
        P = parts.sum(axis=0)
        data = planted.dataset(planted.fractions(X), parts / P, 360 + 0 * P, P)
        sets.append(replace(data, components=(named[i], named[j])))
    assert family.groups(sets) == [[0, 1, 2, 3]]
    assert family.groups(sets[1:]) == []
    found = judged(sets)
    assert (found.agree, found.odd) == (not odd, odd)


def test_check_judges_the_sets_of_one_file(tmp_path):
    R = 8.314462618
    lines = [
        f"# antoine {i}: {np.log(1e5) + heat / R / T0}, {heat / R}, 0 (ln, Pa, K)"
        for i, T0, heat in zip((1, 2), planted.BOILING, planted.HEATS, strict=False)
    ]
    lines.append("x1,y1,T/K,P/Pa")
    for k, T in enumerate(TEMPERATURES):
        x, y, _, P = state(with_heat(series(0.8 + 0.2 * (k == 2)), 4000), T=T)
        lines += [f"{a:.4f},{b:.5f},{T},{c:.1f}" for a, b, c in zip(x[0], y[0], P, strict=True)]
    (path := tmp_path / "four.csv").write_text("\n".join(lines))
    sets = json.loads(CliRunner().invoke(app, ["check", str(path), "--json"]).stdout)["datasets"]
    [found] = sets[0]["families"]
    assert (found["sets"], found["odd"]) == ([each["source"] for each in sets], [2])
    assert sets[2]["diagnosis"]["verdict"] == "consistent"
    assert "[360 K] does not belong" in CliRunner().invoke(app, ["check", str(path)]).stdout


def test_too_many_sets_are_refused():
    sets = isotherms() * 8
    assert family.too_large(sets[: constants.MOST_FAMILY_SETS]) is None
    assert family.too_large(sets[: constants.MOST_FAMILY_SETS + 1]).agree is None
