"""What each test needs before it gives a verdict: just enough, and just too little."""

from dataclasses import replace

import numpy as np
import pytest
from planted import dataset, made, run, series, state, with_constants

from vlesym.consistency.registry import OPTIONS
from vlesym.consistency.shared.criterion import Criterion
from vlesym.errors import InputError, NotApplicable

NIST = ["herington", "van-ness", "point", "infinite-dilution", "nist"]
WHOLE_RANGE = [*NIST, "area", "fredenslund", "direct", "kojima", "gamma-offset", "wisniak"]
LEAST = dict.fromkeys([*WHOLE_RANGE, "legendre", "redlich-kister", "tangent", "pure-component"], 5)
LEAST |= {"boiling-point": 5, "slope": 4, "mcdermott-ellis": 3, "mixing": 3, "integral": 2}
LEAST |= {"residuals": 8}
ONLY = {"isobaric": ["wisniak", "boiling-point"], "isothermal": ["point", "integral"]}


def at(name, x1):
    x1 = np.array(x1)
    return made(
        series(0.6, 0.1, x1=x1), x1, "isobaric" if name in ONLY["isobaric"] else "isothermal"
    )


def refusal(name, data, **options):
    found = run(name, data, **options)
    return found.reason if found.verdict == "not-applicable" else None


@pytest.mark.parametrize("name", LEAST)
def test_the_fewest_compositions_that_a_test_takes(name):
    x1 = np.linspace(0.1, 0.9, LEAST[name])
    assert refusal(name, at(name, x1)) is None
    assert "too few points" in refusal(name, at(name, [*x1[1:], x1[-1]]))


@pytest.mark.parametrize("name", WHOLE_RANGE)
def test_a_test_of_the_whole_range_needs_a_span_above_a_half(name):
    assert refusal(name, at(name, np.linspace(0.3, 0.801, 5))) is None
    assert "span more than 0.5" in refusal(name, at(name, np.linspace(0.3, 0.8, 5)))


@pytest.mark.parametrize("name", NIST)
def test_nist_allows_a_gap_of_up_to_0_8(name):
    assert refusal(name, at(name, [0.05, 0.1, 0.9, 0.93, 0.96])) is None
    assert "no gap" in refusal(name, at(name, [0.05, 0.1, 0.901, 0.93, 0.96]))


@pytest.mark.parametrize(("kind", "name"), [(k, name) for k in ONLY for name in ONLY[k]])
def test_a_test_of_one_kind_of_set_declines_the_other(kind, name):
    [other] = set(ONLY) - {kind}
    assert f"needs an {kind} set" in refusal(name, made(series(1), kind=other))


@pytest.mark.parametrize("name", sorted(set(LEAST) - {"wisniak", "mcdermott-ellis"}))
def test_a_test_of_binaries_declines_a_ternary(name):
    x = np.random.default_rng(0).dirichlet([3, 3, 3], 9).T
    assert "needs a binary" in refusal(name, made(0, x))


@pytest.mark.parametrize("phase", ["liquid", "vapour"])
def test_a_missing_phase_is_named(phase):
    x, y, T, P = state(series(1))
    data = dataset(*((None, y) if phase == "liquid" else (x, None)), T, P)
    assert f"needs the {phase} composition" in refusal("area", data)


def test_one_point_is_too_few_whatever_its_kind():
    assert "only one" in refusal("slope", replace(at("slope", [0.5]), kind="scattered"))


def test_a_ternarys_points_are_counted_by_their_whole_composition():
    x = np.array([[0.2, 0.2, 0.2], [0.1, 0.3, 0.5], [0.7, 0.5, 0.3]])
    assert refusal("mcdermott-ellis", made(0, x)) is None
    assert "too few" in refusal("mcdermott-ellis", made(0, x[:, [0, 1, 1]]))


@pytest.mark.parametrize(
    ("name", "options", "least"),
    [
        ("herington", {"order": 6}, 7),
        ("legendre", {"terms": 7}, 7),
        ("redlich-kister", {"terms": 7}, 7),
        ("fredenslund", {"terms": 7, "fit": "excess-gibbs"}, 7),
        ("boiling-point", {"terms": 2}, 3),
        ("integral", {"fit_virial": "B12,B22"}, 4),
    ],
)
def test_an_option_that_adds_coefficients_needs_more_points(name, options, least):
    def tested(points):
        data = at(name, np.linspace(0.1, 0.85, points))
        return refusal(name, replace(data, virial={(0, 0): 0}), **options)

    assert tested(least) is None
    assert "too few" in tested(least - 1)


def test_a_statistic_on_its_limit_meets_it_and_an_undefined_one_decides_nothing():
    assert [Criterion("D", D, 5).met for D in (5.0, np.nextafter(5, 6))] == [True, False]
    with pytest.raises(NotApplicable):
        _ = Criterion("D", np.nan, 5).met


@pytest.mark.parametrize(
    ("name", "default", "low", "high"),
    [
        ("legendre.terms", 5, 2, 20),
        ("redlich-kister.terms", 4, 1, 20),
        ("boiling-point.terms", 4, 1, 12),
        ("fredenslund.terms", 5, 1, 12),
        ("herington.order", "best", 2, 6),
        ("infinite-dilution.terms", "best", 1, 6),
    ],
)
def test_the_range_of_an_option(name, default, low, high):
    option, allowed, (test, key) = OPTIONS[name], [*range(low, high + 1)], name.split(".")
    assert run(test, at(test, np.linspace(0.1, 0.9, 9)), **{key: low}).assumptions[key] == low
    assert (option.default, [*map(option.parse, allowed)]) == (default, allowed)
    for beyond in (low - 1, high + 1):
        with pytest.raises(InputError):
            option.parse(beyond)


def test_any_of_the_virial_coefficients_may_be_fitted_in_any_order():
    for given, chosen in (("b12", "B12"), ("B22,B11", "B11,B22"), ("B12,B22,B11", "B11,B12,B22")):
        data = replace(made(series(1)), virial={(0, 0): 0, (0, 1): 0, (1, 1): 0})
        found = run("integral", data, fit_virial=given).values
        assert ",".join(name for name in found if name.startswith("B")) == chosen


@pytest.mark.parametrize("name", ["legendre", "redlich-kister", "boiling-point"])
def test_a_correlation_gives_no_verdict(name):
    assert run(name, at(name, np.linspace(0.1, 0.85, 6))).verdict == "info"


def test_a_prediction_gives_no_verdict_and_takes_one_liquid():
    data = with_constants(with_constants(at("unifac", [0.5]), 0, name="hexane"), 1, name="toluene")
    assert run("unifac", data).verdict == "info"
