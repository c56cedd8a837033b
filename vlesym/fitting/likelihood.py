"""Maximum likelihood, with errors in x, y, T and P.

The sum of the squared corrections to the readings, each over its standard uncertainty, is made
least on the condition that the corrected points are equilibria of the model. The conditions are
linearised at the corrected points, which leaves a weighted fit of ln γ. That is repeated until the
points stand still, so the result is that of the exact problem.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from vlesym.errors import NotApplicable
from vlesym.fitting.regression import Observations
from vlesym.mixtures.equilibrium import Phases
from vlesym.numeric.arithmetic import Array, Number
from vlesym.reduction import scatter, uncertainty
from vlesym.reduction.reduced import Points
from vlesym.symbolic import activity


class Readings:
    """One set's points, and their corrections in units of the standard uncertainties.

    A state has the rows x, y, T and P. A y that was not measured follows the model.
    """

    def __init__(self, points: Points, phases: Phases, least: Mapping[str, Number]) -> None:
        """``least`` are floors under the set's own uncertainties."""
        ar, size = points.ar, len(points.x)
        self._points, self._ar, self._size = points, ar, size
        self._has_y: Any = (points.y > 0).all(axis=0)
        self._plain = replace(phases, vapour=points.reduced.vapour)
        self._measured = np.vstack([points.x, points.y, points.T, points.P])
        self._measured[size:-2] = np.where(self._has_y, points.y, points.x)
        # Where a table has a column of vapour pressures, each point departs from the curve.
        self._departure = points.psat / np.array([curve(points.T) for curve in phases.curves])

        own = scatter.uncertainties(points.reduced).u
        u = {name: max(value, least.get(name, value)) for name, value in own.items()}
        in_x, in_y = (uncertainty.of_fractions(points, name, u[name]) for name in "xy")
        within = uncertainty.fraction_errors(ar, size)
        self._errors = ar.zeros((2 * len(within) + 2, *self._measured.shape))
        self._errors[: len(within), :size] = within[:, :, None] * in_x
        self._errors[len(within) : -2, size:-2] = within[:, :, None] * in_y * self._has_y
        self._errors[-2, -2], self._errors[-1, -1] = u["T"], u["P"]
        self._corrections = ar.zeros((len(self._errors), len(points)))

    def _state(self, corrections: Array) -> Array:
        return self._measured + (self._errors * corrections[:, None]).sum(axis=0)

    def _parts(self, state: Array) -> tuple[Array, Array, Array, Array]:
        return state[: self._size], state[self._size : -2], state[-2], state[-1]

    def _implied(self, phases: Phases, state: Array) -> tuple[Array, Array]:
        """f, and the ln γ that a state implies."""
        x, y, T, P = self._parts(state)
        f = phases.reference_pressure(y, T, P) * self._departure
        return f, self._ar.eval(activity.ln_gamma, x, y, P, f)

    def _misfit(self, phases: Phases, state: Array) -> Array:
        x, _, T, P = self._parts(state)
        return phases.ln_gamma(x, T, P) - self._implied(phases, state)[1]

    def _slopes(self, phases: Phases, state: Array) -> Array:
        """What one standard deviation of each error does to the misfit."""

        def moved(direction: Array, step: Number) -> Array:
            return self._misfit(phases, state + direction * step)

        slopes = self._ar.zeros((len(self._errors), self._size, len(self._has_y)))
        for k, error in enumerate(self._errors):
            if (share := abs(error / state).max(axis=0)).any():
                along = error / np.where(share > 0, share, 1)
                slopes[k] = self._ar.derivative(partial(moved, along)) * share
        return slopes

    def linearised(self, phases: Phases) -> Observations:
        """The points for a fit whose weighted residuals are the next corrections."""
        ar, size = self._ar, self._size
        if not self._has_y.all():
            state = self._state(self._corrections)
            y = ar.eval(
                activity.other_phase, tuple(state[size:-2]), tuple(self._misfit(phases, state))
            )[1:]
            self._measured[size:-2] = np.where(self._has_y, self._measured[size:-2], y)
        state = self._state(self._corrections)
        x, y, T, P = self._parts(state)
        slopes = self._slopes(phases, state)
        weights = ar.zeros(slopes.shape)
        for k, has_y in enumerate(self._has_y):
            # Without y one condition is left: Σ y_i times the misfit, which does not feel y.
            conditions = ar.array(np.eye(size, dtype=int)) if has_y else y[None, :, k]
            shifts = slopes[:, :, k] @ conditions.T
            try:
                weights[:, :, k] = -shifts @ ar.solve(shifts.T @ shifts, conditions)
            except np.linalg.LinAlgError:
                raise NotApplicable(
                    "maximum likelihood needs uncertainties above zero, in x and y and in T or P"
                ) from None
        f, ln_gamma = self._implied(self._plain, state)
        ln_gamma = ln_gamma + (slopes * self._corrections[:, None]).sum(axis=0)
        return Observations(x, y, T, P, f, ln_gamma, ar.array(self._has_y.astype(int)), weights)

    def correct(self, corrections: Array, share: Number) -> Number:
        """Go this share of the way to new corrections, but let no quantity fall below its half.

        Returns the largest relative change that the whole way would make.
        """
        before = self._state(self._corrections)
        change = (self._state(corrections) - before) / before
        fall = -2 * change.min(axis=0) * share
        step = (corrections - self._corrections) * share / np.where(fall > 1, fall, 1)
        self._corrections = self._corrections + step
        return abs(change).max()
