"""The float64 kernels, against what SymPy alone makes of the same formulas at 30 digits."""

import numpy as np
import pytest
import sympy as sp

from vlesym.numeric import lambdifying, least_squares, polynomials
from vlesym.numeric.arithmetic import FLOAT64, arithmetic
from vlesym.symbolic import activity, calculus
from vlesym.symbolic.log_remainder import log_remainder

a, b, c = symbols = sp.symbols("a b c", real=True)
SMOOTH = [
    2 * a - 2 * b,
    -3 * a * c - 3 * b + 3,
    sp.Rational(1, 3) - a / 7 - (a - b) ** 5 / (2 * c * (a + c) ** 2),
    a * b * sp.exp(-c * a) / (a + b * sp.exp(-c * a)) ** 2,
    a**b + sp.sqrt(c) * sp.log(a * b) + (a + c) ** sp.Rational(-3, 2) + sp.pi * sp.log(10),
    sp.Piecewise((sp.sqrt(a - b), (a > b) & (c > 0)), (2, c > 1), (-b / c, True)),
    sp.Piecewise((c * sp.log(a - b) ** 3 + sp.log(a - b), a > b), (c / b**7, True)),
    sp.S(4),
    -b,
]
OTHERS = [
    sp.Max(a, 2 * b, 1) - sp.Abs(b - c) * sp.Min(a, c),
    sp.atan2(a, b) * sp.cos(c),
    log_remainder(a / b, (a - b) / (a + b)),
]
POINTS = np.random.default_rng(0).uniform(0.2, 2, (3, 6))


def evaluated(expressions, variables):
    kernel = lambdifying.function(symbols, [*map(sp.S, expressions)], variables, "numpy")
    with FLOAT64.scope():
        return [each + np.zeros(6) for each in kernel(*POINTS)]


@pytest.mark.parametrize("variables", [[a, b, c], [c]], ids=["all", "c"])
@pytest.mark.parametrize("expression", SMOOTH + OTHERS, ids=range(len(SMOOTH + OTHERS)))
def test_values_and_derivatives_are_sympys(expression, variables):
    wanted = [expression, *(expression.diff(each) for each in variables)]
    for exact, found in zip(wanted, evaluated([expression], variables), strict=True):
        at = (dict(zip(symbols, (sp.Float(v, 30) for v in each), strict=True)) for each in POINTS.T)
        values = [float(exact.rewrite(log_remainder, sp.log).subs(each).evalf(30)) for each in at]
        assert found == pytest.approx(values, rel=1e-12, abs=1e-14)


@pytest.mark.parametrize("count", [2, 4])
def test_derivatives_run_by_variable_and_then_by_result(count):
    found = evaluated([k * a + k * k * b for k in range(1, count + 1)], [b, c, a])
    wanted = [k**power * (power < 3) for power in (2, 3, 1) for k in range(1, count + 1)]
    assert [each[0] for each in found[count:]] == wanted


@pytest.mark.parametrize("expression", SMOOTH, ids=range(len(SMOOTH)))
def test_the_quick_partial_is_sympys_own(expression):
    for x in symbols:
        assert sp.simplify(calculus.partial(expression, x) - expression.diff(x)) == 0


@pytest.mark.parametrize("shapes", [[(30_001,), ()], [(3, 1), (9001,)], [(9001, 1), (3,)]])
def test_a_large_array_goes_through_in_blocks(shapes):
    x, y = (np.random.default_rng(0).uniform(0.1, 1, shape) for shape in shapes)
    value, [slope] = FLOAT64.linearise(activity.ln_gamma, (0,), x, y, 2, 1)
    np.testing.assert_allclose(value, np.log(2 * y / x), atol=1e-14)
    np.testing.assert_allclose(slope, -1 / x + 0 * y, rtol=1e-14)


def test_a_fit_of_many_parameters_takes_its_trials_in_parts(monkeypatch):
    draw, sizes = np.random.default_rng(0), []
    design, observed = draw.normal(size=(8, 50)), draw.normal(size=50)

    def evaluate(theta):
        sizes.append(len(theta))
        return theta @ design - observed, np.tile(design, (len(theta), 1, 1))

    monkeypatch.setattr(least_squares, "_MOST_SLOPES", 3 * design.size)
    limits = np.full(8, -np.inf), np.full(8, np.inf)
    ends, _, _ = least_squares.search(evaluate, draw.normal(size=(10, 8)), *limits)
    polished = least_squares.polish(FLOAT64, evaluate, ends[0], np.ones(8, bool), *limits)
    assert (len(ends), max(sizes)) == (10, 3)
    assert polished == pytest.approx(np.linalg.lstsq(design.T, observed)[0], abs=1e-9)


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize("zeros", [[], [0.5], [0, 0.25], [0.5, 1], [-1, 2], [0.125, 0.25, 0.75, 3]])
def test_every_root_inside_is_found(zeros, digits):
    ar = arithmetic(digits)
    with ar.scope():
        found = polynomials.roots(
            ar, ar.array(np.polynomial.polynomial.polyfromroots(zeros)).tolist()
        )
    assert [*map(float, found)] == pytest.approx([each for each in zeros if 0 < each < 1])
