"""A component's heat of vaporization and liquid volume: given, looked up or estimated."""

from dataclasses import dataclass
from typing import Any

from vlesym.data import compounds
from vlesym.data.dataset import Component, Correlation
from vlesym.literature import Cited
from vlesym.numeric.arithmetic import Arithmetic, Array, Number, Values
from vlesym.properties import constants, shipped
from vlesym.symbolic import pure_liquid as formulas


@dataclass(frozen=True)
class Heat:
    value: Number
    origin: str
    estimated: bool = False


def _value(ar: Arithmetic, correlation: Correlation, T: Values) -> Any:
    return ar.eval(formulas.value, T, correlation.coefficients, equation=correlation.equation)


def _covering(component: Component, quantity: str, low: Number, high: Number) -> Correlation | None:
    compound = compounds.find(component)
    for each in shipped.correlations(compound, quantity) if compound else ():
        if float(each.T_min or 0) <= low and high < float(each.T_max or 0):
            return each
    return None


def heat_of_vaporization(
    ar: Arithmetic, component: Component, T: Number, method: str = "best"
) -> Heat | None:
    """The heat at T. ``method`` is ``best``, or the estimate ``watson`` or ``pitzer``."""
    if method == "best":
        if component.heat_of_vaporization is not None:
            return Heat(ar.number(component.heat_of_vaporization), "given")
        if correlation := _covering(component, "heats", T, T):
            return Heat(_value(ar, correlation, T), correlation.source)
    compound = compounds.find(component)
    measured = shipped.measured_heats(compound) if compound else []
    nearest = min(measured, key=lambda each: abs(float(each[0]) - T), default=None)
    if method == "best" and nearest and abs(float(nearest[0]) - T) < 2:
        return Heat(ar.number(nearest[1]), Cited("CRC Handbook", "crc"))
    Tc = constants.constant(component, "critical_temperature")
    if Tc is None or float(Tc) <= T:
        return None
    if method != "pitzer" and nearest and nearest[0] < Tc:
        estimate = Correlation("watson", (Tc, *nearest), "estimated by Watson's equation")
    elif method != "watson" and (omega := constants.constant(component, "acentric_factor")):
        estimate = Correlation("pitzer", (Tc, omega), "estimated by Pitzer's correlation")
    else:
        return None
    return Heat(_value(ar, estimate, T), estimate.source, estimated=True)


def volume_correlation(component: Component, low: Number, high: Number) -> Correlation | None:
    """An equation for the liquid's molar volume between two temperatures."""
    if correlation := _covering(component, "volumes", low, high):
        return correlation
    names = ("critical_temperature", "critical_pressure", "critical_volume")
    Tc, Pc, Vc = (constants.constant(component, name) for name in names)
    if Tc and Pc and Vc and high < float(Tc):
        return Correlation("rackett", (Tc, Pc, Vc), "Rackett's equation")
    return None


def volume(ar: Arithmetic, correlation: Correlation, T: Array) -> Array:
    return _value(ar, correlation, T)
