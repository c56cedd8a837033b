"""Fit a model to dew pressures, for a set that gives no liquid compositions.

At the liquid of a dew point, the residual in g is the residual in ln P, and it does not change with
that liquid to first order. So this is a fit of g, in which each liquid is the model's own.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from vlesym.errors import NotApplicable
from vlesym.fitting import fitter, procedure
from vlesym.fitting.procedure import Plan, Stage
from vlesym.fitting.regression import Observations
from vlesym.numeric.arithmetic import FLOAT64, Array, Number
from vlesym.reduction.reduced import Points, Reduced
from vlesym.symbolic import activity


def _observations(points: Points, x: Array) -> Observations:
    ln_gamma = points.ar.eval(activity.ln_gamma, x, points.y, points.P, points.f)
    return Observations(x, points.y, points.T, points.P, points.f, ln_gamma, points.T * 0 + 1)


def _liquids(points: Points, plan: Plan, values: Mapping[str, Number]) -> Array:
    phases = fitter.phases_of(fitter.model_of(plan.form, values), points, {})
    scaled = [
        replace(curve, ln_factor=curve.ln_factor + values.get(f"ln_f{i}", 0))
        for i, curve in enumerate(phases.curves, 1)
    ]
    return (
        replace(phases, curves=scaled).saturate(points.y, points.T, points.P, known="y", find="P").x
    )


def _search(points: Points, plan: Plan) -> Stage:
    """In float64: fit, find the liquids again, and repeat."""
    ideal = FLOAT64.eval(activity.ln_K, 0, points.f, points.P)
    x = FLOAT64.eval(activity.other_phase, tuple(points.y), tuple(-ideal))[1:]
    for _ in range(60):
        stage = procedure.run(FLOAT64, _observations(points, x), plan)
        last, x = x, _liquids(points, plan, stage.solution.values)
        if not np.isfinite(x).all():
            break
        if abs(x - last).max() < 1e-5:
            return stage
        plan = replace(plan, starts=stage.minima[:1])
    raise NotApplicable("the fit of the dew points does not settle")


def fit(points: Points, plan: Plan) -> Stage:
    ar, reduced, plan = points.ar, points.reduced, replace(plan, objective="excess-gibbs")
    rounded = Reduced.of(reduced.data, FLOAT64, reduced.vapour_name)
    found = _search(Points(rounded, points.index), plan)
    regression = plan.regression(
        ar, _observations(points, ar.array(found.regression.observations.x))
    )

    def evaluate(thetas: Array) -> tuple[Array, Array]:
        parts = []
        for theta in thetas:
            seen = _observations(points, _liquids(points, plan, regression.named(theta, ar)))
            parts.append(plan.regression(ar, seen).evaluate(ar, theta[None]))
        residuals, jacobians = zip(*parts, strict=True)
        return np.concatenate(residuals), np.concatenate(jacobians)

    solution = regression.finish(found.solution.theta, found.solution.converged, evaluate)
    return Stage(plan, regression, solution, found.minima)
