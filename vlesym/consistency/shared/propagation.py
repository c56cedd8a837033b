"""Standard uncertainties of a binary's statistics, to first order.

A statistic is described by its gradient with respect to the measured ln γ, indexed by component and
point. The uncertainties of x, y, T and P reach ln γ through its symbolic derivatives.
"""

import numpy as np

from vlesym.numeric.arithmetic import Array
from vlesym.reduction import scatter
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import activity

RATIO = np.array([[1], [-1]])
"""ln(γ1/γ2) as weights of the two ln γ."""


def bubble_weights(points: Points) -> tuple[Array, Array]:
    """A residual in ln P, and one in y1, as weights of the two residuals in ln γ."""
    _, slopes = points.ar.linearise(activity.other_phase, (1,), tuple(points.y), (0, 0))
    return slopes[:, 0], slopes[:, 1]


def gibbs_weights(points: Points) -> Array:
    """The same for a residual in g."""
    return points.ar.linearise(activity.excess_gibbs, (1,), tuple(points.x), (0, 0))[1]


def standard(reduced: Reduced, gradients: Array) -> Array:
    """The uncertainty of one statistic, or of each along the first axis."""
    effects = (gradients[..., None, :, :] * scatter.residual_shifts(reduced)).sum(axis=-2)
    return reduced.ar.sqrt((effects * effects).sum(axis=(-1, -2)))


def of_coefficients(points: Points, design: Array, fitted: list[Array]) -> Array:
    """The gradient of each coefficient of a least-squares fit.

    ``design`` is ∂ln γ/∂coefficient, by component, point and term. The fit matches, at each point,
    the combinations of the two ln γ whose weights are in ``fitted``.
    """
    ar, terms = points.ar, design.shape[-1]
    parts = [(design * weights[:, :, None]).sum(axis=0) for weights in fitted]
    normal = np.sum([part.T @ part for part in parts], axis=0)
    scale = ar.sqrt(normal.diagonal() + ar.number("1e-300"))
    # The small ridge keeps a coefficient that the data do not determine from swamping the rest.
    ridge = ar.array(np.eye(terms, dtype=int)) * ar.number("1e-12")
    inverse = ar.solve(normal / np.outer(scale, scale) + ridge, ar.array(np.diag([1] * terms)))
    inverse = inverse / np.outer(scale, scale)
    gradients = [(inverse @ part.T)[:, None] * w for part, w in zip(parts, fitted, strict=True)]
    return np.sum(gradients, axis=0)


def of_ratio_series(points: Points, design: Array) -> Array:
    """The same for a series fitted to ln(γ1/γ2), whose design has a row for each point."""
    return of_coefficients(points, np.array([design, design * 0]), [RATIO])


def of_residuals(points: Points, design: Array, fitted: list[Array], gradients: Array) -> Array:
    """The gradient of a statistic of a fit's residuals, given its gradient by those residuals."""
    absorbed = (gradients[..., None] * design).sum(axis=(-3, -2))
    return gradients - np.tensordot(absorbed, of_coefficients(points, design, fitted), axes=1)


def mean_size(residuals: Array, weights: Array) -> Array:
    """The gradient of the mean of |residuals|, where each is that combination of the two ln γ."""
    return weights * np.where(residuals < 0, -1, 1) / len(residuals)
