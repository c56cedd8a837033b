"""Fit an activity model to one data set or to several of one system."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations
from typing import Any, cast

import numpy as np

from vlesym.data import matching
from vlesym.data.dataset import DataSet
from vlesym.errors import InputError, NoMinimum, NotApplicable
from vlesym.fitting import condensed, joint, likelihood, limits, physical, planning, procedure
from vlesym.fitting.planning import Request
from vlesym.fitting.procedure import Plan, Stage
from vlesym.fitting.regression import Observations
from vlesym.mixtures import parameters as naming
from vlesym.mixtures.activity import MODELS, Model
from vlesym.mixtures.equilibrium import Phases
from vlesym.mixtures.fluid import PENG_ROBINSON
from vlesym.mixtures.vapour import Vapour, WilsonVapour
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic
from vlesym.properties import simulators
from vlesym.reduction import sanity, vapour_choice
from vlesym.reduction.reduced import Points
from vlesym.symbolic import activity, forms
from vlesym.symbolic.deviations import relative, relative_from_logarithms
from vlesym.symbolic.objectives import VAPOUR_PARAMETERS

OBJECTIVES = ("gamma", "pressure", "pressure-y", "excess-gibbs", "barker", "maximum-likelihood")


@dataclass(frozen=True)
class Outcome:
    """What a search leaves for the assessment."""

    model: Any
    """A ``Model``, or an ``equation.Equation``."""
    points: list[Points]
    stages: list[Stage]
    assumptions: dict[str, str]
    volumes: list[Fraction] | None = None
    """The liquid volumes of Wilson's energies, if the parameters rest on some."""
    others: Sequence[condensed.Condensed] = ()
    """The sets without a vapour."""
    warnings: Sequence[str] = ()


def phases_of(model: Model, points: Points, values: Mapping[str, Any]) -> Phases:
    """A fitted liquid with the vapour that it was fitted under."""
    reduced = points.reduced
    vapour = reduced.vapour
    if VAPOUR_PARAMETERS[0] in values:
        vapour = WilsonVapour(reduced.ar, reduced.data, [values[n] for n in VAPOUR_PARAMETERS])
    return Phases(reduced.ar, model, reduced.vapour_pressures, vapour)


def model_of(form: forms.Form, values: Mapping[str, Any], unit: str = "Pa") -> Model:
    """The model at fitted values. If they make none, the fit is at fault and not the input."""
    own = {name: naming.flushed(values[name]) for name in form.parameters}
    try:
        if form.expression is not None:
            return Model(form.expression, **own)
        return MODELS[form.family](P_unit=unit, **own)
    except InputError:
        raise NoMinimum("its fit runs away, to parameters that make no model") from None


def _most_likely(ar: Arithmetic, points: Sequence[Points], plan: Plan, unit: str) -> Stage:
    """The first linearisation is at the readings, with the slopes of a plain fit."""
    stage = run_stage(ar, points, replace(plan, objective="pressure-y"), unit)

    def phases() -> list[Phases]:
        values = stage.solution.values
        return [phases_of(model_of(plan.form, values, unit), each, values) for each in points]

    least = plan.least_uncertainties or [{}] * len(points)
    sets = [likelihood.Readings(*each) for each in zip(points, phases(), least, strict=True)]
    step, first = replace(plan, starts=[*stage.minima, *plan.starts]), cast(Stage | None, None)
    if stage.choice and isinstance(plan.screen, physical.OneLiquid):
        step = replace(
            step, screen=replace(plan.screen, allowed=stage.choice.allowed, settled=True)
        )
    share, last, ends = ar.number(1), np.inf, np.cumsum([len(each) for each in points])[:-1]
    enough = ar.number(10) ** -(ar.digits + 2 if ar.digits else 8)
    for _ in range(100 + 2 * (ar.digits or 0)):
        seen = Observations.joined([s.linearised(p) for s, p in zip(sets, phases(), strict=True)])
        stage = procedure.run(ar, seen, step)
        first, step = first or stage, stage.continued
        corrections = np.split(stage.solution.residuals, ends, axis=1)
        change = max(s.correct(each, share) for s, each in zip(sets, corrections, strict=True))
        if change <= enough:
            return stage.ending(first)
        # Far from the model the points can swing to and fro.
        share, last = share / 2 if change > last * 0.9 and share > 0.2 else share, change
    return replace(stage.ending(first or stage), solution=replace(stage.solution, converged=False))


def run_stage(ar: Arithmetic, points: Sequence[Points], plan: Plan, unit: str = "Pa") -> Stage:
    """One stage. A real vapour's Φ needs y; without it, the fit iterates on its own y."""
    if not points:
        return procedure.run(ar, joint.no_vapours(ar, plan.form.size), plan)
    if plan.objective == "maximum-likelihood":
        return _most_likely(ar, points, plan, unit)
    use_y = plan.objective != "barker" or VAPOUR_PARAMETERS[0] in plan.free
    seen = Observations.joined([Observations.of(each, use_y=use_y) for each in points])
    stage = first = procedure.run(ar, seen, plan)
    if type(points[0].reduced.vapour) is Vapour or seen.has_y.all():
        return stage
    for _ in range(20 + 2 * (ar.digits or 0)):
        model, last = model_of(plan.form, stage.solution.values, unit), seen.y
        found = (
            phases_of(model, p, {}).saturate(p.x, p.T, p.P, known="x", find="P") for p in points
        )
        seen = Observations.joined(
            [Observations.of(p, s.y, use_y) for p, s in zip(points, found, strict=True)]
        )
        stage = procedure.run(ar, seen, stage.continued)
        if not abs(seen.y - last).max() > 10**5 * ar.epsilon:
            break
    return stage.ending(first)


def of_one_system(sets: Sequence[DataSet], others: Collection[str] = ()) -> list[DataSet]:
    """The sets, with their components in the order of the first. Besides vapour-liquid sets,
    only those of the kinds ``others`` are taken."""
    aligned = []
    for data in sets:
        if not data.is_vle and data.kind not in others:
            raise InputError(
                f"{data.source}: this model cannot be fitted to a set of {data.kind}"
                + ": leave it out with --sets" * (len(sets) > 1)
            )
        same = matching.aligned(data, sets[0])
        if same is None:
            raise InputError(
                f"{data.source} ({' + '.join(data.names)}) is another system than "
                f"{sets[0].source} ({' + '.join(sets[0].names)}): fit one system at a time"
            )
        aligned.append(same)
    return aligned


def vapour_of(sets: Sequence[DataSet], name: str) -> tuple[str, str]:
    """One vapour for all the sets, since they share their parameters; and why, if ``auto``."""
    if name != vapour_choice.AUTO:
        return "ideal" if name == "wilson" else name, ""
    with FLOAT64.scope():
        chosen = [vapour_choice.reduce(each, FLOAT64, name) for each in sets if each.is_vle]
    chosen.sort(key=lambda each: np.nan_to_num(each.P).max())
    chosen.sort(key=lambda each: (each.vapour_name == PENG_ROBINSON, each.vapour_name != "ideal"))
    if not chosen or chosen[-1].vapour_name == "ideal":
        return "ideal", ""
    return chosen[-1].vapour_name, chosen[-1].assumptions["choice of vapour"]


def _points(ar: Arithmetic, sets: Sequence[DataSet], request: Request) -> tuple[list[Points], str]:
    """Each set's points to fit, and the objective."""
    vapour, why = vapour_of(sets, request.vapour)
    reduced = [vapour_choice.reduce(each, ar, vapour) for each in sets if each.is_vle]
    with_y = all(len(each.mixtures) for each in reduced)
    objective = request.objective or ("gamma" if with_y else "pressure")
    if objective not in OBJECTIVES:
        raise InputError(f"unknown objective {objective!r}: choose from {', '.join(OBJECTIVES)}")
    needs_y = objective in ("gamma", "excess-gibbs") or request.vapour == "wilson"
    points = [each.mixtures if needs_y else each.liquids for each in reduced]
    for each in points:
        source = each.reduced.data.source
        if not len(each.reduced.liquids):
            raise InputError(f"{source}: it has no mixture with a measured liquid composition")
        if not len(each):
            raise InputError(f"{source}: it gives no y, so fit it with --objective pressure alone")
        try:
            Observations.of(each)
        except NotApplicable as reason:
            hint = ". Fit an equation of state: --model peng-robinson, or --model auto"
            dense = vapour_choice.real_vapour(each.reduced.data) == PENG_ROBINSON
            raise InputError(f"{source}: {reason}{hint * dense}") from None
        sanity.warn_of_oddities(each.reduced)
        each.reduced.assumptions.update({"choice of vapour": why} if why else {})
    return points, objective


def _adequate(stage: Stage, points: Sequence[Points], unit: str) -> bool:
    """Whether the fitted γ hold the measured ones, whichever objective found them."""
    if isinstance(stage.regression, joint.JointRegression):
        return stage.regression.adequate(stage.solution)
    seen, ar = Observations.joined([Observations.of(each) for each in points]), points[0].ar
    model = model_of(stage.plan.form, stage.solution.values, unit)
    ln_gamma = model._at(ar, forms.ln_gamma, seen.x, seen.T, seen.P)
    deviations = ar.eval(relative_from_logarithms, ln_gamma, seen.ln_gamma)
    if not seen.has_y.all():
        bubble = ar.eval(activity.bubble_point, *map(tuple, (seen.x, ln_gamma, seen.f)))[0]
        deviations = ar.eval(relative, bubble, seen.P)
    return bool(np.mean(np.asarray(deviations, dtype=float) ** 2) <= float(procedure.ADEQUATE) ** 2)


def _tabulated_volumes(plan: Plan, data: DataSet) -> list[Fraction] | None:
    """Those of the simulators, if a held Wilson's equation has their ratios in it."""
    volumes = [each for each in map(simulators.wilson_volume, data.components) if each]
    if len(volumes) < plan.form.size:
        return None
    for i, j in permutations(range(len(volumes)), 2):
        terms = {s: plan.fixed[n] for s, n in plan.form.pair_terms("Lambda", i, j).items()}
        factor = terms.get("", 1) * math.exp(min(terms.get("_a", 0), 100))
        if not math.isclose(factor, volumes[j] / volumes[i], rel_tol=1e-4):
            return None
    return volumes


class Fitter:
    """Sets of one system, reduced once for any number of activity models."""

    def __init__(self, ar: Arithmetic, sets: Sequence[DataSet], request: Request) -> None:
        """The request's model and parameters do not count here."""
        self.ar, self.sets = ar, of_one_system(sets, condensed.KINDS)
        self.points, self.objective = _points(ar, self.sets, request)
        self.others = condensed.of_sets(ar, self.sets, request)
        self.two_liquids = physical.edges_that_split(self.points, self.others, request.two_liquids)

    @property
    def count(self) -> int:
        """How many residuals there can be."""
        one_each = self.objective in ("pressure", "excess-gibbs", "barker")
        count = sum(len(each) * (1 if one_each else len(each.x)) for each in self.points)
        return count + sum(int(each.counts.sum()) for each in self.others)

    def run(self, plan: Plan, unit: str = "Pa") -> Stage:
        return run_stage(self.ar, self.points, plan, unit)

    def first_plan(
        self, request: Request, notes: dict[str, str]
    ) -> tuple[Plan, list[Fraction] | None]:
        """With Wilson's volumes, if they are known by now. ``notes`` gains what it assumed."""
        data = self.sets[0]
        plan = planning.first_plan(request, data, self.objective, notes)
        condensed.require_able(plan.form, self.others)
        volumes = planning.given_volumes(request, plan.form.size)
        if request.dependence != "none" and not plan.form.shipped:
            raise InputError("a g^E of your own must be written with its own terms in T or P")
        if request.dependence == "b/T":
            if plan.form.family not in naming.PAIR_STEMS:
                able = naming.listed([*naming.PAIR_STEMS])
                raise InputError(f"b/T is for the energies of {able}: use a+b/T")
            if not (known := [p.T for each in self.sets for p in each.points if p.T]):
                raise NotApplicable("energies need the temperature, which the set does not give")
            T = float(sum(known) / len(known))
            if naming.FAMILIES[plan.form.family].takes_volumes and not volumes:
                volumes = planning.wilson_volumes(data, T, notes)
            plan = procedure.as_energies(plan, T, volumes)
        elif not volumes and not plan.free and plan.form.family == "wilson":
            volumes = _tabulated_volumes(plan, data)
        asked = plan.starts[:1] if request.has_start else ()
        screen = None if request.asked else physical.OneLiquid(self.two_liquids, asked=asked)
        return replace(joint.taking(self.others, plan), screen=screen), volumes

    def outcome(
        self,
        stages: list[Stage],
        notes: dict[str, str],
        volumes: list[Fraction] | None,
        unit: str = "Pa",
    ) -> Outcome:
        model = model_of(stages[-1].plan.form, stages[-1].solution.values, unit)
        return Outcome(model, self.points, stages, notes, volumes, self.others)

    def _require_room(self, plan: Plan, request: Request) -> None:
        if request.vapour == "wilson" and plan.form.size != 2:
            raise InputError("the Wilson vapour is for binaries")
        terms = {"none": 1, "b/T": 1, "a+b/T": 2}.get(request.dependence, 4)
        limits.check_parameters(len(plan.free) * terms)
        if self.count < (free := len(plan.free)):
            raise NotApplicable(f"{self.count} residuals cannot determine {free} parameters")

    def fit(self, request: Request) -> Outcome:
        points, dependence, notes = self.points, request.dependence, dict[str, str]()
        held = planning.held_terms(request) if dependence == "a+b/T" else {}
        request = replace(request, fix={n: v for n, v in request.fix.items() if n not in held})
        plan, volumes = self.first_plan(request, notes)
        self._require_room(plan, request)
        unit = request.model._unit if isinstance(request.model, Model) else "Pa"
        stages, warnings = [self.run(plan, unit)], []
        wilson, wilson_if_needed = request.vapour == "wilson", False
        if automatic := dependence == "auto":
            isothermal = len(self.sets) == 1 and self.sets[0].kind == "isothermal"
            adequate = _adequate(stages[-1], points, unit)
            dependence = "none" if adequate else "P" if isothermal else "T"
            wilson_if_needed = (plan.form.size, request.vapour) == (2, "ideal")
            wilson_if_needed &= self.objective == "gamma" and not self.others
        try:
            if further := procedure.next_plan(stages[-1], dependence, held):
                stages.append(self.run(further, unit))
            if wilson or (wilson_if_needed and not _adequate(stages[-1], points, unit)):
                stages.append(self.run(procedure.with_wilson_vapour(stages[-1]), unit))
                notes["vapour"] = "Wilson's equation in y, fitted"
        except NotApplicable as reason:
            if wilson or not automatic:
                raise
            warnings.append(f"The fit is not adequate, but it can go no further: {reason}.")
        planning.require_fitted(request, stages)
        return replace(self.outcome(stages, notes, volumes, unit), warnings=warnings)
