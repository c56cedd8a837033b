"""A model at given T and P, as a function of composition, and the tangent-plane test of it."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array
from vlesym.symbolic import activity, excess, forms

TOLERANCE = 1e-9
"""A trial phase must lower G^M/RT by more than this to count."""


@functools.cache
def trial_compositions(size: int) -> Array:
    """Some hundreds to thousands of mixtures, closer together near the pure components."""
    steps = (
        400 if size == 2 else max(n for n in range(1, 200) if comb(n + size - 1, size - 1) < 5000)
    )
    bars = np.array(
        [(-1, *c, steps + size - 1) for c in combinations(range(steps + size - 1), size - 1)]
    )
    lattice = (np.diff(bars).T - 1) / steps
    weights = lattice**2 + 1e-9
    return weights / weights.sum(axis=0)


def distances(trial_ln_activity: Array, ln_activity: Array) -> Array:
    """From the tangent plane: indexed by the phase under test, and then by the trial."""
    trials = trial_compositions(len(ln_activity))
    return FLOAT64.eval(
        excess.tangent_plane_distance,
        list(trials),
        list(trial_ln_activity),
        list(ln_activity[:, :, None]),
    )


@dataclass(frozen=True)
class Liquid:
    """T, P and each parameter's value is one number, or an array with one for each column."""

    ar: Arithmetic
    form: forms.Form
    T: Any
    P: Any
    values: Sequence[Any]
    unit: Fraction

    def at(self, formula: Callable, x: Any) -> Array:
        """A property of ``symbolic.forms``."""
        return self.ar.eval(formula, *self._arguments(x), form=self.form)

    def by_parameters(self, formula: Callable, x: Any) -> Array:
        """Its derivatives by the parameters, which run along the first axis."""
        return self.ar.linearise(formula, (3,), *self._arguments(x), form=self.form)[1]

    def linearised(self, formula: Callable, x: Any) -> Array:
        """The property, and after it those derivatives."""
        value, slopes = self.ar.linearise(formula, (3,), *self._arguments(x), form=self.form)
        return np.concatenate([value[None], slopes])

    def _arguments(self, x: Any) -> tuple[Any, ...]:
        return list(x), self.T, self.P, list(self.values), self.unit

    def _mapped(self, change: Callable[[Any], Any]) -> "Liquid":
        values = [change(each) for each in self.values]
        return replace(self, T=change(self.T), P=change(self.P), values=values)

    def __getitem__(self, columns: Any) -> "Liquid":
        return self._mapped(lambda each: each[columns] if getattr(each, "ndim", 0) else each)

    def into(self, ar: Arithmetic) -> "Liquid":
        """The same in another arithmetic. Exact values stay exact."""
        moved = self._mapped(lambda each: each if isinstance(each, Fraction) else ar.array(each))
        return replace(moved, ar=ar)

    def ln_activity(self, x: Array) -> Array:
        """In float64, and finite for an absent component."""
        x = np.asarray(x, dtype=float)
        ln_gamma = self.into(FLOAT64).at(forms.ln_gamma, x)
        return FLOAT64.eval(activity.ln_activity, np.maximum(x, 1e-300), ln_gamma)

    def lowest(self, ln_activity: Array) -> tuple[Array, Array]:
        """For each column of activities, the trial liquid furthest below their tangent plane, and
        its distance from it."""
        size, count = ln_activity.shape
        trials, best, least = trial_compositions(size), [], []
        for part in np.array_split(np.arange(count), 1 + count // 200):
            liquids = self[part, None].ln_activity(trials[:, None])
            found = distances(liquids, np.maximum(ln_activity[:, part], -700))
            best.append(found.argmin(axis=1))
            least.append(found.min(axis=1))
        return trials[:, np.concatenate(best)], np.concatenate(least)

    def splits(self, x: Array) -> Array:
        """For each column of x, whether some liquid lies below its tangent plane."""
        return self.lowest(self.ln_activity(x))[1] < -TOLERANCE
