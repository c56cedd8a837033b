"""From the search's findings to a verdict, a cause, and how large a fault could still hide."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from vlesym.consistency.diagnosis import blunders, frames, gamma_phi, implied, phi_phi, readings
from vlesym.consistency.diagnosis.faults import GROSS, Cause, Fault, Suspect
from vlesym.consistency.diagnosis.search import Search, Trial, columns
from vlesym.consistency.shared.common import mean, require_points
from vlesym.consistency.shared.method import Word
from vlesym.errors import NotApplicable
from vlesym.literature import Cited
from vlesym.mixtures.fluid import PENG_ROBINSON
from vlesym.numeric.arithmetic import Number
from vlesym.reduction import barker
from vlesym.reduction.reduced import Reduced, once

POWER = 1.3
"""A fault this many standard errors beyond its price is found in nine sets of ten."""
GROSS_ERROR = 0.25
"""A set that could hide so large an error in ln(y1/y2), or in ln P, is undecided."""
MOSTLY = 0.8
"""Faults that remove this share of the excess χ² are named even if some misfit remains."""
STRAINED = 3
"""An unknown this many of its standard deviations out shows that a limited model does not suit."""
LARGEST_OFFSET, LEAST_BIAS = 3, 0.003
"""Such a model is not believed on an offset beyond this many kelvin or a tenth of the pressure, nor
on a smaller bias in y1 than this, which rests on the fugacity coefficient of a trace."""
MOST_COMPONENTS = 5
CORNER = 0.1
"""No point is called an outlier within this of a liquid split, in x1."""
RIVAL = 6
"""A cause that costs less than this more than the best is named beside it."""


class Judgement(Word):
    CONSISTENT = "consistent"
    INCONSISTENT = "inconsistent"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Diagnosis:
    cause: Cause | None
    """None if the set could not be diagnosed; the sentence then says why."""
    sentence: str
    component: int | None = None
    """From 1."""
    size: Number | None = None
    size_uncertainty: Number | None = None
    points: list[int] = field(default_factory=list)
    alternatives: list[dict[str, Any]] = field(default_factory=list)
    """Other causes that the data cannot tell from this one."""
    chi_square: Number | None = None
    degrees_of_freedom: int | None = None
    verdict: Judgement = Judgement.UNDECIDED
    detectable: Mapping[str, Number] = field(default_factory=dict)
    """By cause, the smallest fault that this set would have shown nine times in ten."""
    rests_on: str | None = None
    """The uncertainties that the verdict rests on, where they came from, and the fluids' model."""
    residuals: list[Number] | None = None
    """For each point, how many standard deviations it lies from the model of the others, with no
    fault allowed for: the root of the χ² that would go with it."""
    implied: Mapping[str, Any] | None = None
    """For a set with one phase alone, what the fitted model gives: see ``implied.by_point``."""
    liquid_split: list[Number] | None = None
    """The two x1 between which that model's liquid splits, if the set reaches there."""


def _require_enough(reduced: Reduced) -> None:
    if (size := len(reduced.x)) > MOST_COMPONENTS:
        raise NotApplicable(f"takes {MOST_COMPONENTS} components at most, and the set has {size}")
    if frames.needs_barker(reduced):
        reduced = barker.unmeasured(reduced)
    require_points(reduced.mixtures, 5)


@once
def search(reduced: Reduced) -> Search:
    _require_enough(reduced)
    frame = frames.whole(frames.of(reduced))
    if frame.vapour_name == PENG_ROBINSON:
        return Search(phi_phi.linearisation(frame), frame)
    return Search(gamma_phi.linearisation(reduced, frame), frame)


def _least(found: Search, suspect: Suspect) -> Number:
    seen, ar = found.plain.seen, found.reduced.ar
    [error] = seen.fit.singly(columns(seen, suspect)[:1])[1]
    return (ar.sqrt(ar.number(suspect.price)) + ar.number(str(POWER))) * error


def _biases(found: Search) -> list[Suspect]:
    return [each for each in found.systematic if each.name.endswith("volatility")]


def _detectable(found: Search) -> dict[str, Number]:
    """In the units of ``Diagnosis.size``. A fault that the set cannot show at all is left out."""
    seen, suspects = found.plain.seen, {each.name: each for each in found.systematic}
    ar, points, least = seen.points.ar, seen.points, partial(_least, found)
    ends = [s for n, s in suspects.items() if n.startswith("end") and len(s.columns) == 1]
    reading = readings.varied(points).reading if points.reduced.implied else "y"
    errors = seen.fit.errors_by_point(seen.slope(reading)) / float(seen.crowding) ** 0.5
    price = readings.outlier_price(points, sizes=2)
    outlier = (price**0.5 + POWER) * np.median(errors[np.isfinite(errors)])
    sizes: dict[Cause, Number] = {Cause.OUTLIER: ar.number(f"{outlier:.3g}")}
    if biases := _biases(found):
        sizes[Cause.VAPOUR_COMPOSITION] = max(
            least(each) * abs(each.moves[0].rate(points)).max() for each in biases
        )
    sizes[Cause.TEMPERATURE_OFFSET] = least(suspects["T"])
    sizes[Cause.PRESSURE_OFFSET] = least(suspects["P factor"]) * mean(points.P)
    if ends:
        sizes[Cause.VAPOUR_PRESSURE] = max(map(least, ends))
    most = {Cause.TEMPERATURE_OFFSET: 100, Cause.PRESSURE_OFFSET: 10 * mean(points.P)}
    most[Cause.OUTLIER] = np.inf if reading == "P" else 100
    return {str(cause): size for cause, size in sizes.items() if size < most.get(cause, 10)}


def _share(size: Number) -> str:
    return f"{100 * float(size):.0f} %" if size < 1 else "any size"


def _too_weak(found: Search, detectable: Mapping[str, Number]) -> str | None:
    """Why a set that shows no fault is not cleared by that, if so."""
    trial, points = found.best, found.best.seen.points
    if points.reduced.implied:
        absent = "x" if points.implied("x").any() else "y"
        return f"without {absent}, Gibbs-Duhem cannot test the set. Measure both phases"
    bias, i = max((_least(found, each), each.moves[0].component) for each in _biases(found))
    if bias > GROSS_ERROR:
        span = f"x{i + 1} is {float(points.x[i].min()):.2g} to {float(points.x[i].max()):.2g}"
        return (
            f"an error of {_share(bias)} in {'y1/y2' if len(points.x) == 2 else f'y{i + 1}'} could "
            f"hide in it. Measure more points or more precisely, and over the whole range ({span})"
        )
    by_tables = "vapour pressure" in trial.seen.unknowns and (points.x.max(axis=1) < 1).any()
    offset = detectable.get(Cause.PRESSURE_OFFSET, np.inf) / mean(points.P)
    if by_tables and offset > GROSS_ERROR:
        return (
            f"an error of {_share(offset)} in P, or the like in T, could hide in it. "
            "Measure T and P more precisely, and measure the pure components"
        )
    return None


def _named(faults: list[Fault], rivals: list[Fault], remark: str = "") -> Diagnosis:
    first, *others = faults
    sentence = first.phrase + "".join(f"; or else {each.phrase}" for each in rivals) + "."
    sentence += " The data cannot tell these apart." * bool(rivals)
    sentence += f" Also, {'; and '.join(each.phrase for each in others)}." * bool(others)
    return Diagnosis(
        first.cause,
        sentence + remark,
        first.component,
        first.size,
        first.error,
        sorted(index for each in faults for index in each.points),
        [
            {"cause": f.cause, "component": f.component, "size": f.size, "points": list(f.points)}
            for f in rivals
        ],
        verdict=Judgement.INCONSISTENT if first.convicts else Judgement.UNDECIDED,
    )


def _misses(trial: Trial, model: str = "a consistent model") -> str:
    return f"miss {model} by {trial.misfit:,.1f} times their uncertainties"


def _survives(found: Search) -> bool:
    """Whether the smooth faults are still needed when the model is far less well known."""
    seen, suspects = found.plain.seen, found.best.suspects
    wide = replace(seen, unknowns={n: each * seen.limited for n, each in seen.unknowns.items()})
    points = tuple(each for each in suspects if each.name.startswith("point"))
    return Trial(wide, suspects).cost <= Trial(wide, points).cost


def _model_at_fault(found: Search) -> str | None:
    """Why a limited model's misfit cannot be laid on the data, if so."""
    best, P = found.best, mean(found.plain.seen.points.P)
    if not best.fits:
        return f"the points {_misses(best, 'the equation of state')}"
    if abs(best.fit.unknowns).max() > STRAINED:
        return "the equation of state reaches the points only with implausible parameters"
    believed = {
        Cause.TEMPERATURE_OFFSET: (0, LARGEST_OFFSET),
        Cause.PRESSURE_OFFSET: (0, P / 10),
        Cause.VAPOUR_COMPOSITION: (LEAST_BIAS, 1),
    }
    smooth = [each for each in best.faults if each.cause != Cause.OUTLIER]
    if not smooth:
        return None
    low, high = (1, 0) if found.reduced.implied else believed[smooth[0].cause]
    if len(smooth) > 1 or not low <= abs(smooth[0].size or 0) <= high or not _survives(found):
        return f"the points {_misses(found.plain, 'the equation of state')}, in a smooth way"
    return None


def _judged(found: Search, detectable: Mapping[str, Number]) -> Diagnosis:
    plain, best = found.plain, found.best
    faults = found.faults
    if gross := [each for each in faults if each.cause in GROSS]:
        return _named(gross, [])
    if doubt := best.seen.doubt:
        return Diagnosis(None, f"{doubt}.")
    if not faults and best.fits:
        fits = "a model that obeys Gibbs-Duhem fits the data within their uncertainties"
        if weak := _too_weak(found, detectable):
            return Diagnosis(Cause.NONE, f"no fault shows, but {weak}.")
        return Diagnosis(Cause.NONE, f"{fits}.", verdict=Judgement.CONSISTENT)
    if best.seen.limited and (excuse := _model_at_fault(found)):
        return Diagnosis(None, f"{excuse}, and that may be the equation's fault.")
    before, after = float(plain.fit.chi_square), float(best.fit.chi_square)
    if faults and (best.fits or before - after > MOSTLY * (before - plain.freedom)):
        remark = "" if best.fits else f" Without that, the points still {_misses(best)}."
        return _named(faults, found.rivals(RIVAL)[:2], remark)
    sentence = f"the points {_misses(plain)}, and no few faults explain it."
    if faults:
        sentence += f" The largest part would go if {faults[0].phrase}."
    if found.reduced.implied:
        sentence += " With one phase alone, that may be the model's fault."
    elif found.reduced.kind == "scattered" and best.seen.uncertainties.estimated:
        sentence += " Those uncertainties are only assumed: state them."
    else:
        return Diagnosis(Cause.UNEXPLAINED, sentence, verdict=Judgement.INCONSISTENT)
    return Diagnosis(Cause.UNEXPLAINED, sentence)


def _plainly_fits(found: Search) -> bool:
    """With no smooth fault, and with most of its points."""
    return (
        all(each.cause == Cause.OUTLIER for each in found.faults)
        and 2 * len(found.plain.seen.points) > len(found.reduced.mixtures)
        and found.best.fits
        and not (found.best.seen.limited and _model_at_fault(found))
    )


@once
def blunder(reduced: Reduced) -> Fault | None:
    """The ends of γ are sure only for a binary at low pressure with both phases. Any other set is
    not screened if it plainly fits."""
    _require_enough(reduced)
    frame = frames.of(reduced)
    doubtful = frame.vapour_name == PENG_ROBINSON or len(frame.x) > 2 or frames.needs_barker(frame)
    with contextlib.suppress(NotApplicable):
        if doubtful and _plainly_fits(search(reduced)):
            return None
    return blunders.find_blunder(frame)


def _with_implied(found: Search, judged: Diagnosis) -> Diagnosis:
    """Where the liquid splits, its bubble points have corners that no g^E follows."""
    best = found.best
    sound = best.fits and all(each.cause == Cause.OUTLIER for each in best.faults)
    if judged.cause in (*GROSS, None):
        return judged
    if split := implied.liquid_split(best):
        between = f"two liquids from x1 = {float(split[0]):.2f} to {float(split[1]):.2f}"
        x1 = found.reduced.x[0][[k for each in best.faults for k in each.points]]
        if not sound or ((x1 > float(split[0]) - CORNER) & (x1 < float(split[1]) + CORNER)).any():
            sentence = f"the points imply {between}, and no model of one liquid can judge them."
            return Diagnosis(None, sentence, liquid_split=split)
        judged = replace(judged, sentence=f"{judged.sentence} The points imply {between}.")
    return replace(judged, implied=implied.by_point(best) if sound else None, liquid_split=split)


def _distances(trial: Trial) -> list[Number]:
    points = trial.seen.points
    squares = abs(trial.fit.deletions()) * float(trial.seen.crowding)
    distances = np.char.mod("%.3g", np.sqrt(squares)).astype(object)
    return list(points.per_point(points.ar.array(distances)))


def _rests_on(reduced: Reduced, found: Search) -> str:
    seen = found.plain.seen
    left = 0 if found.reduced.implied else frames.one_phase_only(reduced)
    without = f"; not the {left} row{'s' * (left > 1)} with only one phase" * bool(left)
    return Cited(f"{seen.uncertainties.described}; ") + seen.assumed + without


def diagnose(reduced: Reduced) -> Diagnosis:
    try:
        if slip := blunder(reduced):
            return _named([slip], [])
        found = search(reduced)
        detectable = _detectable(found)
        judged = _judged(found, detectable)
        return replace(
            _with_implied(found, judged) if found.reduced.implied else judged,
            chi_square=found.plain.fit.chi_square,
            degrees_of_freedom=found.plain.freedom,
            detectable=detectable,
            residuals=_distances(found.plain),
            rests_on=_rests_on(reduced, found),
        )
    except NotApplicable as reason:
        return Diagnosis(None, str(reason))
