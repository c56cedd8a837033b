"""The V^E and H^E that a model's dependence on P and T implies."""

from vlesym.fitting.problem import States
from vlesym.mixtures.activity import Model
from vlesym.numeric.arithmetic import Arithmetic, Number
from vlesym.symbolic import forms

# vlesym's own bounds, set well above what liquids show: more than the whole molar volume of water,
# and half of its heat of vaporization.
LARGEST_VOLUME = 20e-6
LARGEST_ENTHALPY = 20e3


def implied(ar: Arithmetic, model: Model, seen: States) -> tuple[dict[str, Number], list[str]]:
    """The largest values over the measured states, and a warning for each that no liquid has."""
    found, warnings = {}, []
    for variable, name, formula, most, scale, unit in (
        ("P", "V^E", forms.excess_volume, LARGEST_VOLUME, 1e6, "cm³/mol"),
        ("T", "H^E", forms.excess_enthalpy, LARGEST_ENTHALPY, 1e-3, "kJ/mol"),
    ):
        if model._form.depends_on(variable):
            largest = max(model._at(ar, formula, seen.x, seen.T, seen.P), key=abs)
            found[formula.__name__] = largest
            if abs(largest) > most:
                warnings.append(
                    f"The dependence on {variable} implies {name} = {float(largest) * scale:,.0f} "
                    f"{unit}, which no liquid has: a good fit does not make the data consistent."
                )
    return found, warnings
