"""What each program takes. The manual names the source of each convention."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vlesym.data import compounds, units
from vlesym.errors import InputError
from vlesym.fitting.export.coefficients import ZERO_CELSIUS, Activity, Cubic, listed
from vlesym.fitting.result import Result
from vlesym.fitting.sizes import GROUP_SUMS
from vlesym.mixtures.activity import Model
from vlesym.mixtures.parameters import GAS_CONSTANT, PAIR_STEMS
from vlesym.properties import simulators

R_IN_CALORIES = float(GAS_CONSTANT / units.size("cal/mol", "molar energy"))
DWSIM_R = {"nrtl": 1.98721, "uniquac": 1.98721, "wilson": 1.9872}
"""The gas constants in DWSIM's source, in cal/(mol K)."""
WITH_TABULATED_SIZES = ("chemsep", "dwsim", "clapeyron", "phasepy")
"""A fit that is made for one of these takes the simulators' r and q."""
Found = Activity | Cubic


def _thermo(found: Found) -> dict[str, Any]:
    """Keyword arguments of the class of the same name, or of PRMIX or SRKMIX."""
    if isinstance(found, Cubic):
        constants = {f"{name}s": each for name, each in found.fit.model.constants.items()}
        return constants | listed(kijs=found.k)
    stem, letters = PAIR_STEMS[found.family].lower(), "abef" if found.family == "nrtl" else "abcd"
    terms = zip(letters, (found.a, found.b, found.c, found.d), strict=True)
    named = {f"{stem}_{letter}s": each for letter, each in terms}
    if found.family == "nrtl":
        named |= {"alpha_cs": found.alpha, "alpha_ds": found.alpha_T}
    return listed(**named, **{f"{name}s": each for name, each in found.sizes.items()})


def _aspen(found: Found) -> dict[str, Any]:
    if isinstance(found, Cubic):
        pairs = [{"i": i + 1, "j": j + 1, "kij": found.k[i, j]} for i, j in found.pairs]
        return {"pairs": pairs, **found.fit.model.constants}
    found.require_one_alpha(constant=False)
    letters = "abef" if found.family == "nrtl" else "abcd"
    terms = dict(zip(letters, (found.a, found.b, found.c, found.d), strict=True))
    pairs = []
    for i, j in found.pairs:
        pair: dict[str, Any] = {"i": i + 1, "j": j + 1}
        for letter, each in terms.items():
            pair |= {f"{letter}ij": float(each[i, j]), f"{letter}ji": float(each[j, i])}
        if found.family == "nrtl":  # Its α is c + d (T − 273.15).
            alpha, slope = float(found.alpha[i, j]), float(found.alpha_T[i, j])
            pair |= listed(cij=np.array(alpha + ZERO_CELSIUS * slope), dij=np.array(slope))
        pairs.append(pair)
    return {"temperature_unit": "K", "pairs": pairs, **found.sizes}


def _require_own_sizes(found: Activity) -> None:
    """The program looks r and q up, so sums over groups that the user did not choose are wrong."""
    assumed = found.fit.datasets[0]["assumptions"].get("r and q", "")
    for k, component in enumerate(found.fit._components if GROUP_SUMS in assumed else ()):
        own, used = simulators.uniquac_sizes(component), [found.sizes[n][k] for n in "rq"]
        if own and not np.allclose(used, np.array(own, dtype=float), rtol=0.01):
            raise found.refuse(f"these parameters, which need other r and q of {component.name}")


def _chemsep(found: Found) -> str:
    """The text of an .ipd file."""
    fit, known = found.fit, [compounds.find(each) for each in found.fit._components]
    if isinstance(found, Cubic):
        title, headings, columns = found.short_name, ["k12"], [found.k]
    else:
        found.volumes() if found.family == "wilson" else found.require_only("b")
        found.require_one_alpha()
        _require_own_sizes(found)
        A = found.b * R_IN_CALORIES * (1 if found.family == "nrtl" else -1)
        title, headings, columns = type(fit.model).__name__, ["A12", "A21"], [A, A.T]
        if found.family == "nrtl":
            headings, columns = [*headings, "alpha12"], [*columns, found.alpha]
    if None in known:
        raise InputError(
            f"ChemSep needs the CAS number of {fit.components[known.index(None)]}: "
            "give that as the component's name"
        )
    names = [
        "".join(c for c in each.name if c.isascii() and c.isprintable()) for each in known if each
    ]
    lines = ["[IPD]", f"Comment={title} parameters from vlesym"]
    lines += ["Units=cal/mol"] * isinstance(found, Activity)
    lines += ["#", *(f"# {each}" for each in _constants(fit))]
    lines += [f"# ID/CASN ID/CASN {' '.join(headings)} Name/Name"]
    for i, j in found.pairs:
        numbers = [f"{each[i, j] + 0.0:.10g}" for each in columns]
        cas = [each.cas for each in (known[i], known[j]) if each]
        lines.append("  ".join([*cas, *numbers, f"{names[i]}/{names[j]}"]))
    return "\n".join(lines) + "\n"


def _dwsim(found: Found) -> dict[str, Any]:
    """The cells of its table of interaction parameters. 1 and 2 are ``i`` and ``j``."""
    if isinstance(found, Cubic):
        return {"model": found.short_name, **_aspen(found)}
    R, more = DWSIM_R[found.family], dict[str, Any](found.sizes)
    cells = {"A": found.b * R * (1 if found.family == "nrtl" else -1)}
    if found.family == "wilson":
        more = {"volumes": found.volumes()}
    else:  # In UNIQUAC the sign of B and C is not that of A.
        found.require_only("abd")
        cells |= {"B": found.a * R, "C": found.d * R}
    found.require_one_alpha()
    _require_own_sizes(found)
    pairs = [
        {"i": i + 1, "j": j + 1}
        | {
            f"{n}{at}": float(m[k] + 0.0)
            for n, m in cells.items()
            for at, k in ((12, (i, j)), (21, (j, i)))
        }
        | ({"alpha12": float(found.alpha[i, j])} if found.family == "nrtl" else {})
        for i, j in found.pairs
    ]
    return {"model": type(found.fit.model).__name__, "unit": "cal/mol", "pairs": pairs, **more}


def _julia(values: Any) -> str:
    if np.ndim(values) == 2:
        return f"[{'; '.join(' '.join(map(repr, row)) for row in values)}]"
    return repr(values)


def _clapeyron(found: Found) -> dict[str, Any]:
    """``userlocations`` is the text of that keyword argument of the model's constructor."""
    masses = [compounds.molar_mass(each) for each in found.fit._components]
    own: dict[str, Any] = {"Mw": [float(1000 * m) for m in masses if m]} if all(masses) else {}
    if isinstance(found, Cubic):
        Tc, Pc, omega = found.fit.model.constants.values()
        name = found.short_name
        own |= {"Tc": Tc, "Pc": Pc, "acentricfactor": omega, "k": found.k, "l": found.l}
    elif found.family == "wilson":
        option = "--model nrtl or --model uniquac, and --dependence b/T"
        raise found.refuse("Wilson's equation with constant volumes, since its own vary", option)
    elif found.family == "uniquac":
        found.require_only("b")
        name, own = "UNIQUAC", own | {"a": -found.b, **found.sizes, "q_p": found.sizes["q"]}
    elif own and not (found.c.any() or found.d.any() or found.alpha_T.any()):
        name, own = "NRTL", own | {"a": found.a, "b": found.b, "c": found.alpha}
    else:
        name, own = "aspenNRTL", {"a0": found.alpha, "a1": found.alpha_T}
        own |= {"t0": found.a, "t1": found.b, "t2": found.c, "t3": found.d}
    if isinstance(found, Activity):
        found.require_one_alpha(constant=False)
    entries = ", ".join(f"{key} = {_julia(each)}" for key, each in listed(**own).items())
    return {"model": name, "parameters": listed(**own), "userlocations": f"({entries})"}


def _phasepy(found: Found) -> dict[str, Any]:
    """The arguments of its functions ``nrtl``, ``uniquac`` and ``wilson``, or of ``kij_cubic``."""
    if isinstance(found, Cubic):
        Tc, Pc, omega = found.fit.model.constants.values()
        in_bar = np.array(Pc) / float(units.size("bar", "pressure"))
        name = {"PR": "preos", "SRK": "rkseos"}[found.short_name]
        return {"model": name, "parameters": listed(Tc=Tc, Pc=in_bar, w=omega, Kij=found.k)}
    found.require_only("ab")
    if found.family == "nrtl":
        if found.alpha_T.any():
            raise found.refuse("an α that depends on T")
        own = listed(alpha=found.alpha, g=found.b, g1=found.a)
    elif found.family == "uniquac":
        own = listed(ri=found.sizes["r"], qi=found.sizes["q"], a0=-found.b, a1=-found.a)
    else:
        own = listed(A=-found.b, vl=found.volumes())
    return {"model": found.family, "parameters": own}


PROGRAMS: Mapping[str, Callable[[Found], Any]] = {
    "thermo": _thermo,
    "aspen": _aspen,
    "chemsep": _chemsep,
    "dwsim": _dwsim,
    "clapeyron": _clapeyron,
    "phasepy": _phasepy,
}


def named(program: str) -> str:
    if (name := program.strip().lower().removesuffix(".jl")) not in PROGRAMS:
        raise InputError(f"unknown program {program!r}: choose from {', '.join(PROGRAMS)}")
    return name


def export(fit: Result, program: str) -> Any:
    """thermo's keyword arguments and ChemSep's file have no room for the notes."""
    program = named(program)
    kind = Activity if isinstance(fit.model, Model) else Cubic
    found = PROGRAMS[program](kind.of(fit, program))
    if program in ("thermo", "chemsep"):
        return found
    return {"components": fit.components, **found, "notes": notes(fit, program)}


def _constants(fit: Result) -> list[str]:
    """The pure components' constants that the parameters go with, in ASCII."""
    if not isinstance(fit.model, Model):
        rows = fit.model.constants.items()
        return ["; ".join(f"{n} = {', '.join(f'{v:g}' for v in row)}" for n, row in rows) + " (SI)"]
    if fit.model.family == "uniquac":
        return [", ".join(f"{n} = {v:g}" for n, v in fit.model.parameters.items() if n[0] in "rq")]
    energies = fit.energies or {"volumes": None}
    if energies["volumes"] and not any(abs(A["slope"]) > 0.01 for A in energies["pairs"].values()):
        own = (f"V{i} = {float(V) * 1e6:.6g}" for i, V in enumerate(energies["volumes"], 1))
        return [f"{', '.join(own)} cm3/mol"]
    return []


def notes(fit: Result, program: str | None = None) -> list[str]:
    """What a fit assumed that another program must assume too, and the fit's own warnings."""
    assumed = [each["assumptions"] for each in fit.datasets]
    T = [float(point["T"]) for each in fit.datasets for point in each["points"] if point["T"]]
    order = ", ".join(f"{i} = {name}" for i, name in enumerate(fit.components, 1))
    span = " to ".join(dict.fromkeys(f"{each(T):.2f}" for each in (min, max) if T))
    found = [
        f"The components are {order}. T is in kelvin{f', and the data are at {span} K' * bool(T)}."
    ]
    found += [
        f"The parameters assume this vapour: {each}. Choose the same in the other program."
        for each in dict.fromkeys(each["vapour"] for each in assumed if "vapour" in each)
    ]
    for constants in _constants(fit):
        if fit.model.family == "uniquac":
            origin = assumed[0].get("r and q", "as you gave them")
            found.append(
                f"UNIQUAC's r and q are {origin}, and a simulator's own may differ. "
                f"Enter these: {constants}."
            )
        elif fit.model.family != "wilson":
            found.append(f"The parameters go with Soave's α and these constants: {constants}.")
        elif program not in ("thermo", "aspen"):  # Their a_ij holds the volumes.
            found.append(f"Wilson's energies go with constant liquid volumes: {constants}.")
    if program == "phasepy" and fit.model.family == "wilson":
        found.append("Its own volumes vary with T, so pass vl=lambda T: numpy.array(vl).")
    return found + fit.warnings
