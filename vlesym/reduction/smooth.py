"""g^E = x1 x2 Σ a_k P_k: a curve that obeys Gibbs-Duhem, and is linear in its coefficients."""

import numpy as np

from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array
from vlesym.numeric.polynomials import legendre_design, nested_misfits
from vlesym.reduction.memo import once
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import forms

SHARED_KERNEL = 8
"""Shorter series are cut from one of this length, so that one kernel is derived for all."""
MOST_FREE_TERMS = 7


def legendre_form(terms: int) -> forms.Form:
    return forms.Form("legendre", 2, tuple(f"a{k}" for k in range(terms)))


@once
def _design(reduced: Reduced, index: bytes, terms: int) -> Array:
    return ln_gamma_design(reduced.ar, reduced.x[:, np.frombuffer(index, dtype=int)], terms)


def design_of(points: Points, terms: int) -> Array:
    """``ln_gamma_design`` at a set's points, which many tests share."""
    return _design(points.reduced, points.index.tobytes(), max(terms, SHARED_KERNEL))[:, :, :terms]


def needed_terms(points: Points, most: int) -> int:
    """The fewest terms of g^E, from two, that leave ln(γ1/γ2) within twice its least variance.

    Spare terms would turn a small error in P into a large one in the slope of g near the ends.
    ln(γ1/γ2) decides because P cancels out of it. There are always two more points than terms.
    """
    most, x = min(most, points.distinct - 2), np.asarray(points.x, dtype=float)
    misfits = nested_misfits(legendre_design(FLOAT64, x, most + 1), points.ln_ratio)
    variances = {terms: misfits[terms] / (len(points) - terms - 1) for terms in range(2, most + 1)}
    return min(terms for terms, each in variances.items() if each <= 2 * min(variances.values()))


def fit_gibbs(points: Points, terms: int) -> Array:
    """The coefficients that best fit the points' g alone, which leaves the slopes to be tested."""
    design = design_of(points, terms)
    return points.ar.least_squares((design * points.x[:, :, None]).sum(axis=0), points.g)


def terms_for(points: Points) -> int:
    """How many terms the points can determine, with some to spare."""
    return max(2, min(MOST_FREE_TERMS, points.distinct - 3))


def offsets(ar: Arithmetic, shape: tuple[int, ...]) -> Array:
    """For so many components and points, a column for each: a constant in its ln γ."""
    return ar.array(np.eye(shape[0], dtype=int)[:, :, None] * np.ones(shape[1], dtype=int))


def with_free_ends(
    ar: Arithmetic, x: Array, y: Array, ln_gamma: Array, design: Array
) -> tuple[Array, Array]:
    """A rough fit of a series and a constant in each ln γ, which most faults disturb little.

    Returns the coefficients, with the two constants last, and the residuals times their weights.
    """
    constants = offsets(ar, x.shape).transpose(1, 2, 0)
    design, weight = np.concatenate([design, constants], axis=2), ar.sqrt(x * y)
    weighted = (design * weight[:, :, None]).reshape(-1, design.shape[2])
    fitted = ar.least_squares(weighted, (ln_gamma * weight).ravel())
    return fitted, (ln_gamma - design @ fitted) * weight


def ln_gamma_design(ar: Arithmetic, x: Array, terms: int) -> Array:
    """∂ln γ_i/∂a_k, indexed by component, point and term."""
    if terms < SHARED_KERNEL:
        return ln_gamma_design(ar, x, SHARED_KERNEL)[:, :, :terms]
    form = legendre_form(terms)
    _, slopes = ar.linearise(forms.ln_gamma, (3,), tuple(x), 1, 1, (0,) * terms, 1, form=form)
    return slopes.transpose(1, 2, 0)
