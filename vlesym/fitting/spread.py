"""What the uncertainty of fitted parameters does to anything that is computed from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from vlesym.numeric.arithmetic import Arithmetic, Array, Number

Values = Mapping[str, Number]


@dataclass(frozen=True)
class Spread:
    """A minimum in the variables of its search, with their covariance. NaN if there is none."""

    ar: Arithmetic
    theta: Array
    covariance: Array
    named: Callable[[Array], Values]
    """Every parameter, free or fixed, from those variables."""

    @property
    def values(self) -> Values:
        return self.named(self.theta)

    def of(self, function: Callable[[Values], Array]) -> Array:
        """The standard error of each of a function's results, to first order."""
        ar = self.ar

        def moved(direction: Array, step: Number) -> Array:
            return function(self.named(self.theta + direction * step))

        if not len(self.theta) or not ar.isfinite(self.covariance).all():
            return function(self.values) * ar.number(None)
        directions = ar.array(np.eye(len(self.theta), dtype=int))
        slopes = np.array(
            [
                ar.derivative(partial(moved, each * bool(variance)))
                for each, variance in zip(directions, self.covariance.diagonal(), strict=True)
            ]
        )
        return ar.sqrt(abs((self.covariance @ slopes * slopes).sum(axis=0)))
