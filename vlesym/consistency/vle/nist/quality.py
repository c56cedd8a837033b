"""NIST's overall quality factor Q, and its anomalies."""

from vlesym.consistency.shared.common import (
    mean,
    require_binary,
    require_coverage,
    require_kind,
    show,
)
from vlesym.consistency.shared.criterion import Criterion
from vlesym.consistency.shared.method import Column, Method, Result, Verdict
from vlesym.consistency.vle.nist import (
    herington,
    infinite_dilution,
    point,
    pure_component,
    van_ness,
)
from vlesym.errors import NotApplicable
from vlesym.numeric.arithmetic import Number
from vlesym.reduction.reduced import Reduced
from vlesym.symbolic import activity
from vlesym.symbolic import nist as formulas

TESTS = [module.METHOD for module in (herington, van_ness, point, infinite_dilution)]
LEAST_Q, MOST_DT, MOST_DY = 0.05, 10, 0.05


def _anomalies(reduced: Reduced, Q: Number, fit: Result | None) -> list[str]:
    """The deviations are those of the Van Ness fit, with ΔP turned into ΔT along ln P^sat."""
    anomalies = [f"Q is below {LEAST_Q}"] * bool(Q < LEAST_Q)
    if fit:
        points = reduced.mixtures
        ln_ratio = reduced.ar.log(1 + fit.per_point["dP"][points.index] / 100)
        slopes = tuple(points.y), tuple(points.d_ln_psat_dT)
        dT = reduced.ar.eval(activity.temperature_change, ln_ratio, *slopes)
        if reduced.ar.isfinite(dT).all() and mean(abs(dT)) > MOST_DT:
            anomalies.append(f"the mean deviation in T is above {MOST_DT} K")
        if fit.values["dy"] > 100 * MOST_DY:
            anomalies.append(f"the mean deviation in y is above {MOST_DY}")
    return anomalies


def _sentence(
    pure: Number, factors: dict[str, Number], skipped: list[str], doubtful: list[str]
) -> str:
    shares = {name: F / float(formulas.FULL) for name, F in factors.items()} | {
        "pure-component": pure
    }
    lowered = [
        name + " (too close to call)" * (name in doubtful) for name in shares if shares[name] < 1
    ]
    most = f"{float(formulas.quality(1, [formulas.FULL] * len(factors))):g}"
    if not factors:
        return f"Only the pure ends could be tested, so {most} is the most that this set can score."
    if lowered:
        return f"It could score {most}, and is marked down by {', '.join(lowered)}."
    ceiling = f"; {most} is the most without the {skipped[0]} test" if skipped else ""
    return f"No NIST test marks it down{ceiling}."


def run(reduced: Reduced) -> Result:
    r"""NIST's quality factor Q, from 0 to 1, which sums up five other tests.

    Each of Herington's, Van Ness's, the point and the infinite-dilution test gives a factor of up
    to 0.25, or 0.125 if it was not performed. The pure-component test gives one of up to 1.

    .. math::
        Q = F_\mathrm{pure} (F_1 + F_2 + F_3 + F_4)

    Returns:
        ``Q``, and ``Q_performed`` over the tests that were performed. Neither has a unit.

    Examples:
        >>> import vlesym
        >>> data = vlesym.example()
        >>> vlesym.check(data, "nist").tests["nist"].statistic
        'quality factor Q = 0.850 (0.97 over the tests done)'

    References:
        * Kang, J. W.; Diky, V.; Chirico, R. D.; Magee, J. W.; Muzny, C. D.; Abdulagatov, I.;
          Kazakov, A. F.; Frenkel, M. J. Chem. Eng. Data 2010, 55, 3631-3640.
    """
    require_binary(reduced)
    require_kind(reduced, "isobaric", "isothermal")
    ar, points = reduced.ar, pure_component.measured_phase(reduced)
    require_coverage(points.x[0] if len(reduced.liquids) else points.y[0])
    pure = pure_component.run(reduced).values["F"]
    results, skipped = {}, {}
    for method in TESTS:
        try:
            results[method.name] = method.run(reduced)
        except NotApplicable as cause:
            skipped[method.name] = str(cause)
    factors = {name: result.values["F"] for name, result in results.items()}
    Q = ar.eval(formulas.quality, pure, list(factors.values()))
    performed = ar.eval(formulas.quality_performed, pure, [*factors.values()]) if factors else None
    anomalies = _anomalies(reduced, Q, results.get("van-ness"))
    parts = results | {"pure-component": pure_component.run(reduced)}
    doubtful = [name for name, result in parts.items() if result.too_close]
    reason = _sentence(pure, factors, list(skipped), doubtful)
    return Result(
        Verdict.FAIL if anomalies else Verdict.INFO,
        f"Anomalous: {', and '.join(anomalies)}. {reason}" if anomalies else reason,
        statistic=f"quality factor Q = {show(Q, '.3f')}"
        + (f" ({show(performed, '.2f')} over the tests done)" if factors and skipped else ""),
        values={"Q": Q, "Q_performed": performed, "anomalies": anomalies},
        criteria=[Criterion("Q", Q, ar.number(str(LEAST_Q)), at_least=True)],
        assumptions={"not performed": skipped},
    )


METHOD = Method(
    "nist",
    "Quality factor (NIST)",
    run,
    sources=["kang-2010"],
    columns=[Column("Q", "Q", 3)],
    summary=["Q_performed"],
    headline="NIST",
)
