"""How good a fit is: its deviations, its stability, and whether the data determine it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from vlesym.data import compounds
from vlesym.fitting import condensed_assessment, crossing, energies, plausibility
from vlesym.fitting.activity_boiling import ActivityBoiling
from vlesym.fitting.boiling import Boiling
from vlesym.fitting.bubble_fit import BubbleRegression
from vlesym.fitting.edges import Edges, Faults
from vlesym.fitting.equation import FluidBoiling, values_of
from vlesym.fitting.fitter import Outcome
from vlesym.fitting.procedure import Stage
from vlesym.fitting.regression import Regression
from vlesym.fitting.result import Result
from vlesym.fitting.spread import Spread
from vlesym.mixtures import bubble, stability
from vlesym.mixtures.activity import Model
from vlesym.numeric import statistics
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Number
from vlesym.symbolic import forms, objectives

Sets = Sequence[Mapping[str, Any]]


def _boiling(outcome: Outcome, spread: Spread) -> list[Boiling]:
    """The model over each vapour-liquid set."""
    stage = outcome.stages[-1]
    if not isinstance(problem := stage.regression, BubbleRegression):
        return [ActivityBoiling(each, spread, outcome.model) for each in outcome.points]
    found = problem.bubble_points(stage.solution.theta, problem.ar)
    owner = np.repeat(np.arange(len(outcome.points)), [len(each) for each in outcome.points])
    return [
        FluidBoiling(each, spread, outcome.model, bubble.among(found, owner == k))
        for k, each in enumerate(outcome.points)
    ]


def _of_set(boiling: Boiling, assumed: Mapping[str, str], warnings: list[str]) -> dict[str, Any]:
    """A set's part of a fit, from the bubble points at its measured x."""
    points, found = boiling.points, boiling.at_points()
    ar, data, find = points.ar, points.reduced.data, found.find
    main = found.values - getattr(points, find)
    in_y = (found.y - points.y)[: 1 if len(found.y) == 2 else None]
    order = np.argsort(np.asarray(points.x[0], dtype=float), kind="stable")
    columns = {"x": points.x.T, "y": points.y.T, "T": points.T, "P": points.P}
    columns |= {"y_calculated": found.y.T, f"{find}_calculated": found.values, **found.columns}
    if lost := [str(data.points[i].row) for i in points.where(~ar.isfinite(main))]:
        warnings.append(
            f"{data.source}: the model has no bubble point, and so the deviations leave out, "
            f"rows {', '.join(lost)}."
        )
    warnings += [each for each in points.reduced.warnings if each not in warnings]
    return {
        "source": data.source,
        "kind": data.kind,
        "deviations": {find: statistics.sizes(ar, main), "y": statistics.sizes(ar, in_y.ravel())},
        "residuals": {
            find: statistics.randomness(ar, (main / getattr(points, find))[order]),
            "y": statistics.randomness(ar, in_y[0, order]),
        },
        "points": [
            {"row": data.points[i].row, "liquid_splits": found.splits[k]}
            | {name: column[k] for name, column in columns.items()}
            for k, i in enumerate(points.index)
        ],
        "assumptions": {**found.assumptions, **assumed},
    }


def _rmsd(ar: Arithmetic, sets: Sets) -> dict[str, Any]:
    """Over all the sets."""
    rmsd = {}
    for name in ("y", "T", "P", "x", "ln_x", "T_liquidus"):
        parts = [s["deviations"][name] for s in sets if name in s["deviations"]]
        if parts:
            total = sum(each["rms"] ** 2 * each["count"] for each in parts if each["count"])
            count = sum(each["count"] for each in parts)
            rmsd[name] = ar.sqrt(total / count) if count else None
    return rmsd


def criteria(stage: Stage) -> tuple[Number, Number]:
    """AIC and BIC."""
    counts = stage.regression.count, len(stage.plan.free)
    aic, bic = stage.regression.ar.eval(objectives.information_criteria, stage.objective, *counts)
    return aic, bic


def undetermined(stage: Stage, errors: Mapping[str, Number]) -> list[str]:
    """The parameters, not at a bound, whose error is above half their size.

    A constant's size counts as 1 at least. So does that of b/T, where it stands alone.
    """
    solution, T = stage.solution, FLOAT64.array(stage.regression.observations.T).mean()
    varying = [forms.split(name)[0] for name in errors]

    def least(name: str) -> float:
        parameter, suffix = forms.split(name)
        return T if suffix == "_inv_T" and varying.count(parameter) == 1 else suffix in ("", "_a")

    return [
        name
        for name, error in errors.items()
        if name not in solution.at_bound
        and not 2 * error <= max(abs(solution.values[name]), least(name))
    ]


def _on_the_search(stage: Stage, errors: Mapping[str, Number]) -> Iterator[str]:
    solution, choice = stage.solution, stage.choice
    if choice and choice.passed_over:
        ratio = float(solution.objective) / max(float(choice.passed_over.cost), 1e-300)
        # Maximum likelihood met that minimum before its points had settled.
        cost = f" This fit's objective is {ratio:.3g} times as large." * (1 <= ratio < 1e9)
        held = " The fit is held back at the edge of what is physical." * choice.is_restrained
        yield (
            f"A lower minimum was passed over, because it {choice.why}, which the data do not "
            f"need.{cost}{held} --start or --bound "
            "reaches any minimum."
        )
    if solution.at_bound:
        yield f"{', '.join(solution.at_bound)} stopped at a bound, so the data do not determine it."
    if loose := undetermined(stage, errors):
        yield (
            f"The data do not determine {', '.join(loose)}: other values fit about as well. "
            "Fix a parameter, or fit fewer."
        )
    if not solution.converged:
        yield "The fit did not converge."
    elif not solution.precise and stage.regression.ar.digits:
        yield "The minimum is not isolated, so it lacks the digits asked for."


def _passed_over(stage: Stage) -> dict[str, Any] | None:
    if not stage.choice or not (lower := stage.choice.passed_over):
        return None
    return {
        "parameters": {name: float(lower.values[name]) for name in stage.plan.free},
        "objective": float(lower.cost) * stage.regression.scale**2,
        "reason": f"it {stage.choice.why}",
    }


def faults(stage: Stage) -> Faults:
    """Of an activity model."""
    problem, theta = cast(Regression, stage.regression), FLOAT64.array(stage.solution.theta)
    return Edges(problem.form, problem.observations).faults(problem.liquid_at(FLOAT64, theta[None]))


def _where_it_splits(outcome: Outcome, found: Faults, names: Sequence[str]) -> list[str]:
    """Apart from the measured liquids. A binary's span is at a middle state, or else an extreme."""
    if len(names) > 2:
        pairs = [f"in {names[i]} + {names[j]}" for i, j in sorted(found.splits)]
        return pairs or ["in some mixtures of three or more components"] * found.splits_inside
    seen = outcome.stages[-1].regression.observations.rounded()
    places = [np.argmin(abs(seen.x[0] - seen.x[1])), np.argmin(seen.T), np.argmax(seen.T)]
    for tried, k in enumerate(places if found.splits else ()):
        if span := stability.split_range(outcome.model, float(seen.T[k]), float(seen.P[k])):
            at = f" at {seen.T[k]:.1f} K" * bool(tried)
            return [f"for x1 from {span[0]:.2g} to {span[1]:.2g}{at}"]
    return ["in a narrow range"] * bool(found.splits)


def _splitting(result: Result, elsewhere: list[str]) -> Result:
    points = [point for each in result.datasets for point in each["points"]]
    count = sum(bool(point.get("liquid_splits")) for point in points)
    wanted = any(point.get("two_liquids") for point in points)
    where = [*elsewhere] if not wanted else []
    where += [f"at {count} of the measured points"] if count else []
    warnings = [f"The model splits the liquid {', and '.join(where)}."] if where else []
    splits = bool(where or elsewhere) or wanted
    return replace(result, splits_liquid=splits, warnings=[*result.warnings, *warnings])


def _of_the_liquid(result: Result, outcome: Outcome, spread: Spread) -> Result:
    """What only an activity model has."""
    stage, model, ar = outcome.stages[-1], outcome.model, spread.ar
    seen, found, names = stage.regression.observations, faults(stage), result.components
    limits = None
    if len(names) == 2:  # Each at the T and P of its most dilute point.
        dilute, ends = np.argmin(seen.x, axis=1), ar.array([[0, 1], [1, 0]])
        limits = list(model._at(ar, forms.gamma, ends, seen.T[dilute], seen.P[dilute]).diagonal())
    runaways = [
        f"γ∞ of {names[i]} in {names[j]} runs away from the dilute points, which cannot support "
        "it. Do not use these parameters for dilute mixtures."
        for i, j in found.runaways
    ]
    implied, implausible = plausibility.implied(ar, model, seen)
    first = (outcome.points or outcome.others)[0].reduced
    T = seen.T.sum() / len(seen.T)
    result = replace(
        result,
        gamma_infinity=limits,
        implied=implied,
        warnings=[*result.warnings, *runaways, *implausible],
        energies=energies.energies(spread, model._form, first.data.components, T, outcome.volumes),
        vapour=first.vapour_name,
    )
    return _splitting(result, _where_it_splits(outcome, found, names))


def _with_curves(result: Result, curves: Mapping[int, Boiling], band: Spread | None) -> Result:
    found: dict[str, Any] = {"azeotropes": [], "azeotropes_from_data": []}
    drawn = {}
    for k, curve in curves.items():
        both = (curve.azeotropes(), crossing.azeotropes(curve.points.reduced.liquids))
        for listed, own in zip(found.values(), both, strict=True):
            listed += [{"set": k, "source": result.datasets[k]["source"], **each} for each in own]
        drawn[k] = curve.drawn() | ({"uncertainty": curve.uncertainty(band)} if band else {})
    return replace(result, **found, _curves=drawn)


def assess(ar: Arithmetic, outcome: Outcome, with_band: bool = False) -> Result:
    """``with_band`` adds each curve's uncertainty, for figures."""
    stage, model = outcome.stages[-1], outcome.model
    problem, solution = stage.regression, stage.solution
    errors, spread = problem.standard_errors(solution), problem.spread(solution)
    warnings, boiling = (
        [*_on_the_search(stage, errors), *outcome.warnings],
        _boiling(outcome, spread),
    )
    sets = [_of_set(each, outcome.assumptions, warnings) for each in boiling]
    sets += [condensed_assessment.of_set(outcome, each, warnings) for each in outcome.others]
    main = [next(iter(each["deviations"].values()))["mean"] for each in sets]
    converged = bool(solution.converged) and any(each is not None for each in main)
    if solution.converged and not converged:
        warnings = ["The model comes nowhere near the data: run vlesym check for a diagnosis."]
    own = model._form.parameters if isinstance(model, Model) else values_of(model)
    data, (aic, bic) = (outcome.points or outcome.others)[0].reduced.data, criteria(stage)
    result = Result(
        model=model,
        components=list(data.names),
        parameters={name: solution.values[name] for name in own},
        vapour_parameters={n: v for n, v in solution.values.items() if n not in own},
        standard_errors=errors,
        fixed=list(stage.plan.fixed),
        objective=stage.objective,
        objective_name=condensed_assessment.objective_name(outcome),
        converged=converged,
        stages=[{"name": s.plan.name, "objective": s.objective} for s in outcome.stages],
        gamma_infinity=None,
        splits_liquid=False,
        implied={},
        warnings=warnings,
        datasets=sets,
        digits=ar.digits,
        rmsd=_rmsd(ar, sets),
        aic=aic,
        bic=bic,
        cas_numbers=[each.cas if each else None for each in map(compounds.find, data.components)],
        passed_over=_passed_over(stage),
        given=None if stage.plan.free else "held",
    )
    curves = {k: each for k, each in enumerate(boiling) if converged and each.has_curve}
    result = _with_curves(result, curves, problem.rounded_spread(solution) if with_band else None)
    if isinstance(model, Model):
        return _of_the_liquid(result, outcome, spread)
    return _splitting(result, [])
