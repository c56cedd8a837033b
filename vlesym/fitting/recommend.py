"""``--model auto``: the correlation that an expert would publish, and why."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from vlesym.data.dataset import DataSet
from vlesym.errors import InputError, NoMinimum, NotApplicable
from vlesym.fitting import assessment, equation, fitter, plausibility, procedure, thermal
from vlesym.fitting.activity_boiling import ActivityBoiling
from vlesym.fitting.edges import Edge
from vlesym.fitting.fitter import Fitter, Outcome
from vlesym.fitting.physical import NEEDED
from vlesym.fitting.planning import Request
from vlesym.fitting.procedure import Stage
from vlesym.fitting.regression import Further, Regression
from vlesym.fitting.result import Result
from vlesym.mixtures.fluid import PENG_ROBINSON
from vlesym.numeric import statistics
from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Number
from vlesym.reduction.reduced import Points
from vlesym.symbolic import objectives

ALPHA, ALPHA_OF_TWO_LIQUIDS = "0.3", "0.2"
ALPHA_BOUNDS = ("0.1", "0.6")
ALPHA_ERROR = 0.1
"""The data determine α if its standard error is below this. At a bound it has none."""
MISFIT = 2
"""Above this χ² for each residual, a model misses the points by more than their readings err."""
DECISIVE = 2
"""A correlation replaces a simpler or more usual one only if it lowers BIC by more than this."""
APART = 10
"""Liquids of like composition must lie so many kelvin apart to show a slope in T. Along one isobar
T follows x, and a slope would only bend the curve."""
LARGEST_ENTHALPY = 5000
"""A slope is not believed if it implies an H^E above so many J/mol that nobody measured."""
FAR_BETTER = 2
"""Wong-Sandler mixing, which few simulators take, must divide the sum of squares by this."""
EquationOf = Callable[[str], equation.Equation]
"""Peng-Robinson for the sets, from the name of a mixing rule."""


@dataclass(frozen=True)
class _Candidate:
    name: str
    outcome: Outcome
    objection: str | None = None
    """Why it cannot be recommended, however well it fits."""

    @property
    def stage(self) -> Stage:
        return self.outcome.stages[-1]

    @property
    def bic(self) -> float:
        """With a floor under the sum of squares, so that rounding error decides nothing."""
        count, free = self.stage.regression.count, len(self.stage.plan.free)
        total = max(float(self.stage.objective), 1e-16 * count)
        return float(FLOAT64.eval(objectives.information_criteria, total, count, free)[1])

    def listed(self) -> dict[str, Any]:
        return {
            "model": self.outcome.model.family,
            "description": self.name,
            "parameters": self.stage.solution.values,
            "objective": self.stage.objective,
            "bic": assessment.criteria(self.stage)[1],
            "objection": self.objection,
        }


def _shows_a_slope(sets: Sequence[DataSet]) -> bool:
    T = [[float(p.T) for p in each.points if p.T] for each in sets]
    free = [t for t, each in zip(T, sets, strict=True) if each.kind in ("scattered", "lle")]
    levels = [sum(each) / len(each) for each in T if each] + [t for each in free for t in each]
    return bool(levels and np.ptp(levels) >= APART)


def _rmsd(stage: Stage, points: Points) -> dict[str, Number]:
    """To two digits."""
    model, ar = fitter.model_of(stage.plan.form, stage.solution.values), points.ar
    at = ActivityBoiling(points, stage.regression.spread(stage.solution), model).at_points()
    deviations = {at.find: at.values - getattr(points, at.find), "y": at.y - points.y}
    rms = {name: statistics.sizes(ar, each.ravel())["rms"] for name, each in deviations.items()}
    return {name: ar.number(f"{float(each):.2g}") for name, each in rms.items() if each}


class _Activities:
    """The candidates at low pressure."""

    def __init__(self, ar: Arithmetic, sets: Sequence[DataSet], request: Request) -> None:
        self.fitter, self.request = (found := Fitter(ar, sets, request)), request
        self.enthalpies = None if found.others else thermal.enthalpies(found.points)
        self.dilutions = None if found.others else thermal.dilutions(found.points)
        T = [*(self.dilutions.temperatures if self.dilutions else ())]
        T += [float(each.T.sum()) / len(each) for each in found.points if T]
        shown = _shows_a_slope(sets) or bool(T and np.ptp(T) >= APART)
        self.enthalpies = self.enthalpies if request.dependence in ("auto", "a+b/T") else None
        self.needs_slope = request.dependence == "a+b/T" or bool(self.enthalpies)
        self.tries_slope = self.needs_slope or (shown and request.dependence == "auto")
        self.alpha = ALPHA_OF_TWO_LIQUIDS if found.two_liquids else ALPHA
        self.has_T = any(point.T for each in sets for point in each.points)
        self.left_out: list[str] = []
        self.misfits: list[dict[str, Number]] = []

    def _run(self, plan: procedure.Plan, *further: Further | None) -> Stage:
        if measured := [each for each in further if each]:
            plan = replace(plan, problem=partial(Regression, further=measured))
        return self.fitter.run(replace(plan, least_uncertainties=self.misfits))

    def _misfits(self, outcome: Outcome) -> list[dict[str, Number]]:
        """Each set's RMSD in y, and in T or P, if the model misses by more than the readings err.

        The misfit is then the model's. Weighted by the readings alone, it would be laid on x
        wherever the curve is steep, and the bubble points would be the worse for it. So each
        RMSD is the lesser of that fit's and a plain fit's.
        """
        stage = outcome.stages[-1]
        if not stage.objective > MISFIT * stage.regression.count:
            return []
        plan = replace(stage.continued, objective="pressure-y")
        fits = [stage]
        with contextlib.suppress(NotApplicable):
            fits.append(self.fitter.run(plan))
        found = []
        for points in outcome.points:
            sizes = [_rmsd(each, points) for each in fits]
            found.append({name: min(s.get(name, v) for s in sizes) for name, v in sizes[0].items()})
        return found

    def _objection(self, stage: Stage, outcome: Outcome, sloped: bool) -> str | None:
        solution, choice = stage.solution, stage.choice
        errors = stage.regression.standard_errors(solution)
        if not solution.converged:
            return "it did not converge"
        if assessment.faults(stage).beyond(choice.allowed if choice else ()):
            return "it is not physical"
        if "alpha" in errors and not errors["alpha"] < ALPHA_ERROR:
            return "the data do not determine α"
        if sloped and not self.needs_slope:
            ar, seen = self.fitter.ar, stage.regression.observations
            heat = plausibility.implied(ar, outcome.model, seen)[0]["excess_enthalpy"]
            known = all(ar.isfinite(v) for name, v in errors.items() if name != "alpha")
            if not known or (abs(heat) > LARGEST_ENTHALPY):
                return "the data do not determine its slope in T"
        return None

    def _of(self, name: str, request: Request) -> Iterator[_Candidate]:
        notes: dict[str, str] = {}
        plan, volumes = self.fitter.first_plan(request, notes)
        if self.fitter.count < len(plan.free):
            raise NotApplicable(f"too few points for {len(plan.free)} parameters")
        stages = [self._run(plan, self.dilutions)]
        if not self.needs_slope:
            outcome = self.fitter.outcome([*stages], notes, volumes)
            yield _Candidate(name, outcome, self._objection(stages[0], outcome, False))
        if self.tries_slope:
            sloped = procedure.with_slopes(stages[0])
            stages.append(self._run(sloped, self.dilutions, self.enthalpies))
            outcome = self.fitter.outcome(stages, notes, volumes)
            name += " and a slope in T" if "α" in name else " with a slope in T"
            yield _Candidate(name, outcome, self._objection(stages[1], outcome, True))

    def candidates(self) -> Iterator[_Candidate]:
        """The most usual first."""
        base = replace(self.request, dependence="b/T" if self.has_T else "none", for_simulator=True)
        requests = {
            f"NRTL with α = {self.alpha}": replace(base, model="nrtl", fix={"alpha": self.alpha}),
            "UNIQUAC": replace(base, model="uniquac"),
            "Wilson": replace(base, model="wilson"),
            "NRTL with α fitted": replace(base, model="nrtl", bounds={"alpha": ALPHA_BOUNDS}),
        }
        if self.fitter.objective == "maximum-likelihood":
            with contextlib.suppress(NotApplicable, InputError):
                *_, fullest = first = [*self._of(*next(iter(requests.items())))]
                self.misfits = self._misfits(fullest.outcome)
                if not self.misfits:
                    del requests[next(iter(requests))]
                    yield from first
        for name, request in requests.items():
            if request.model == "wilson" and self.fitter.two_liquids:
                self.left_out.append("Wilson cannot give the two liquids that the data show")
                continue
            try:
                yield from self._of(name, request)
            except NotApplicable as reason:
                self.left_out.append(f"{name} could not be fitted: {reason}")
            except InputError:
                self.left_out.append(f"{name} was not tried, for want of the molecules' sizes")

    def weighed(self) -> str:
        said = ["The points are not weighted."]
        if self.fitter.objective == "maximum-likelihood":
            wider = ", with those of y, T and P no less than NRTL's misfit" * bool(self.misfits)
            said = [f"x, y, T and P are weighted by their uncertainties{wider}."]
        for name, each in (("H^E", self.enthalpies), ("γ∞", self.dilutions)):
            if each:
                points = f"{each.count} point{'s' * (each.count > 1)}"
                said.append(f"The file's {name} is fitted too, at {points}.")
        return " ".join(said)


def _without_needless_splits(
    candidates: Sequence[_Candidate], shown: frozenset[Edge]
) -> list[_Candidate]:
    """A split that the data do not show is not needed if another model nearly does without."""
    sound = [(c, assessment.faults(c.stage).splits | shown) for c in candidates if not c.objection]
    needless = [
        one.name
        for one, more in sound
        for other, fewer in sound
        if fewer < more and other.stage.objective <= NEEDED * one.stage.objective
    ]
    why = "it splits a liquid that need not split"
    return [replace(c, objection=why) if c.name in needless else c for c in candidates]


def _best(candidates: Sequence[_Candidate]) -> _Candidate:
    sound = [each for each in candidates if not each.objection] or candidates
    least = min(np.nan_to_num(each.bic, nan=np.inf) for each in sound)
    return next((each for each in sound if each.bic <= least + DECISIVE), sound[0])


def _against(best: _Candidate, candidates: Sequence[_Candidate]) -> str:
    """Each other's sum of squares over that of the best."""
    total = max(float(best.stage.objective), 1e-300)
    others = [
        f"{each.name}, {float(each.stage.objective) / total:.3g}"
        + f" (but {each.objection})" * bool(each.objection and each.bic < best.bic)
        for each in candidates
        if each is not best
    ]
    return f" The others' sums of squares, over its own: {'; '.join(others)}." * bool(others)


def _of_activities(
    ar: Arithmetic, sets: Sequence[DataSet], request: Request
) -> tuple[_Candidate, list[_Candidate], list[str]]:
    """Maximum likelihood takes vapour-liquid sets alone, and needs uncertainties above zero."""
    vle = [each.is_vle for each in sets]
    objectives = ["maximum-likelihood"] * all(vle) + ["pressure-y" if any(vle) else None]
    for objective in [request.objective] if request.objective else objectives:
        tried = _Activities(ar, sets, replace(request, objective=objective))
        candidates = _without_needless_splits([*tried.candidates()], tried.fitter.two_liquids)
        if any(not each.objection for each in candidates):
            break
    if not candidates:
        raise NoMinimum("; ".join(tried.left_out))
    best = _best(candidates)
    form = "The energies are linear in T, as the data show."
    if len(best.outcome.stages) == 1:
        why = "a slope is not borne out" if tried.tries_slope else "the data cannot show a slope"
        asked = request.dependence != "auto"
        form = f"The energies are constant in T, {'as asked' if asked else f'since {why}'}."
    reasons = [
        f"{best.name}, the plainest that fits as well as any.{_against(best, candidates)}"
        + "".join(f" {each}." for each in tried.left_out),
        f"{form * tried.has_T} {tried.weighed()}".strip(),
    ]
    if tried.fitter.points:
        reduced = tried.fitter.points[0].reduced
        vapour = reduced.assumptions.get("choice of vapour", reduced.vapour_name)
        reasons[1] += f" The vapour is {vapour}: choose the same in a simulator."
    return best, candidates, reasons


def _of_equations(
    ar: Arithmetic, sets: Sequence[DataSet], request: Request, equation_of: EquationOf, why: str
) -> tuple[_Candidate, list[_Candidate], list[str]]:
    sloped = request.dependence == "a+b/T" or (
        request.dependence == "auto" and _shows_a_slope(sets)
    )
    tries = [("one k_ij", "van-der-waals", "none")] * (request.dependence != "a+b/T")
    tries += [("k_ij = a + b/T", "van-der-waals", "a+b/T")] * sloped
    if len(sets[0].components) == 2 and request.dependence != "a+b/T":
        tries.append(("Wong-Sandler mixing and NRTL", "wong-sandler", "b/T"))
    candidates, failure = [], NotApplicable()
    for name, mixing, dependence in tries:
        own = Request(None, request.objective, dependence=dependence)
        try:
            outcome = equation.fit(ar, sets, equation_of(mixing), own)
        except NotApplicable as reason:
            failure = reason
            continue
        candidates.append(_Candidate(f"Peng-Robinson with {name}", outcome))
    if not candidates:
        raise failure
    best = candidates[0]
    for k, each in enumerate(candidates[1:], 1):
        candidates[k] = each = replace(each, objection=_objection_to_equation(each, best))
        more = each.stage.regression.count > best.stage.regression.count
        best = each if not each.objection and (more or each.bic < best.bic - DECISIVE) else best
    reasons = [
        f"{best.name}, the plainest that fits as well as any.{_against(best, candidates)}",
        f"An equation of state serves both phases, since {why.partition('since ')[2]}.",
    ]
    return best, candidates, reasons


def _objection_to_equation(candidate: _Candidate, simpler: _Candidate) -> str | None:
    stage, other = candidate.stage, simpler.stage
    if not stage.solution.converged:
        return "it did not converge"
    if stage.regression.count < other.regression.count:
        return "it has fewer bubble points"
    errors = stage.regression.standard_errors(stage.solution)
    if stage.solution.at_bound or assessment.undetermined(stage, errors):
        return "the data do not determine it"
    means = [each.objective / each.regression.count for each in (stage, other)]
    if candidate.outcome.model.activity and FAR_BETTER * means[0] > means[1]:
        return "that is too little gain for a rule that few simulators take"
    return None


def _span(values: Any, form: str) -> str:
    return " to ".join(dict.fromkeys(format(each, form) for each in (min(values), max(values))))


def _range(outcome: Outcome) -> str:
    sets: list[Any] = [*outcome.points, *outcome.others]
    x, T, P = (FLOAT64.array(np.hstack([getattr(s, name) for s in sets])) for name in "xTP")
    T, P = (each[np.isfinite(each)] for each in (T, P / 1000))
    spans = [f"T = {_span(T, '.1f')} K"] if len(T) else []
    spans += [f"P = {_span(P, '.5g')} kPa"] if len(P) else []
    spans += [f"x{i} = {_span(z, '.3g')}" for i, z in enumerate(x[:1] if len(x) == 2 else x, 1)]
    beyond = "Beyond that they extrapolate" + ", as they do in each binary" * (len(x) > 2)
    return f"The parameters hold where the data are: {', '.join(spans)}. {beyond}."


def recommended(
    ar: Arithmetic, sets: Sequence[DataSet], request: Request, equation_of: EquationOf
) -> Result:
    """The request's dependence is ``auto`` unless the user chose one."""
    if request.fix or request.bounds or request.start or request.terms:
        raise InputError("auto chooses its own parameters: to hold or bound one, name a model")
    if request.dependence in ("T", "P") or request.vapour == "wilson":
        raise InputError("auto keeps to forms that simulators take: name a model for this one")
    vapour, why = fitter.vapour_of(sets, request.vapour)
    if why and vapour == PENG_ROBINSON:
        best, candidates, reasons = _of_equations(ar, sets, request, equation_of, why)
    else:
        best, candidates, reasons = _of_activities(ar, sets, request)
    result = assessment.assess(ar, best.outcome, with_band=True)
    return replace(
        result,
        reasons=[*reasons, _range(best.outcome)],
        alternatives=[each.listed() for each in candidates if each is not best],
    )
