"""The forms in which each formula is usually written.

A line that assigns the same names as an earlier one is another way to write it. In a ``pair`` text
j is the other component of a binary, so one line stands for ln γ1 and for its mirror image. A part
that is used twice has a name, whether or not a textbook gives it one, since a program may.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy

from vlesym.symbolic import cubic, forms
from vlesym.symbolic.activity_models.uniquac import COORDINATION_NUMBER
from vlesym.symbolic.tabulated import Layout


class Text(NamedTuple):
    lines: str
    pair: bool = False


UNNAMED = {*"CDEFJLSsu", "Tr", "beta", "ratio", "r_mean", "q_mean", "l_mean", "a_sum", "b_ratio"}
"""Intermediates whose names a reader would not know. A report spells them out."""

_NRTL_PAIR = """
G[i,j] = exp(-{alpha}*tau[i,j])
D[i] = x[i] + x[j]*G[j,i]
ln_gamma[i] = x[j]**2*(tau[j,i]*(G[j,i]/D[i])**2 + tau[i,j]*G[i,j]/D[j]**2)
ln_gamma[i] = x[j]**2*(tau[j,i]*G[j,i]**2/D[i]**2 + tau[i,j]*G[i,j]/D[j]**2)
ln_gamma[i] = x[j]**2*(tau[j,i]*exp(-2*{mirrored}*tau[j,i])/D[i]**2 + tau[i,j]*G[i,j]/D[j]**2)
ln_gamma[i] = tau[j,i]*(x[j]*G[j,i]/D[i])**2 + x[j]**2*tau[i,j]*G[i,j]/D[j]**2
g = x[1]*x[2]*(tau[2,1]*G[2,1]/D[1] + tau[1,2]*G[1,2]/D[2])
"""
_NRTL = """
G[i,j] = exp(-{alpha}*tau[i,j])
S[i] = Sum(x[k]*G[k,i], k)
C[i] = Sum(x[k]*tau[k,i]*G[k,i], k)
E[i] = C[i]/S[i]
ln_gamma[i] = C[i]/S[i] + Sum(x[j]*G[i,j]/S[j]*(tau[i,j] - C[j]/S[j]), j)
ln_gamma[i] = E[i] + Sum(x[j]*G[i,j]*(tau[i,j] - E[j])/S[j], j)
ln_gamma[i] = C[i]/S[i] + Sum(x[j]*G[i,j]*(tau[i,j]*S[j] - C[j])/S[j]**2, j)
g = Sum(x[i]*C[i]/S[i], i)
"""
_WILSON_PAIR = """
D[i] = x[i] + x[j]*Lambda[i,j]
beta = Lambda[1,2]/D[1] - Lambda[2,1]/D[2]
ln_gamma[i] = -ln(D[i]) + x[j]*(Lambda[i,j]/D[i] - Lambda[j,i]/D[j])
ln_gamma[1] = -ln(D[1]) + x[2]*beta; ln_gamma[2] = -ln(D[2]) - x[1]*beta
ln_gamma[i] = 1 - ln(D[i]) - x[i]/D[i] - x[j]*Lambda[j,i]/D[j]
g = -x[1]*ln(D[1]) - x[2]*ln(D[2])
"""
_WILSON = """
S[i] = Sum(x[k]*Lambda[i,k], k)
ln_gamma[i] = 1 - ln(S[i]) - Sum(x[j]*Lambda[j,i]/S[j], j)
g = -Sum(x[i]*ln(S[i]), i)
"""
_UNIQUAC_BOTH = f"""
z = {COORDINATION_NUMBER}
Phi[i] = x[i]*r[i]/r_mean
theta[i] = x[i]*q[i]/q_mean
J[i] = r[i]/r_mean
L[i] = q[i]/q_mean
l[i] = z/2*(r[i] - q[i]) - (r[i] - 1)
ln_gamma[i] = ln_gammaC[i] + ln_gammaR[i]
g = Sum(x[i]*ln(J[i]), i) + z/2*Sum(q[i]*x[i]*ln(L[i]/J[i]), i) - Sum(q[i]*x[i]*ln(S[i]), i)
"""
_UNIQUAC_SIZES = """
ln_gammaC[i] = ln(Phi[i]/x[i]) + z/2*q[i]*ln(theta[i]/Phi[i]) + l[i] - Phi[i]/x[i]*l_mean
ln_gammaC[i] = ln(J[i]) + z/2*q[i]*ln(L[i]/J[i]) + l[i] - J[i]*l_mean
ln_gammaC[i] = 1 - J[i] + ln(J[i]) - z/2*q[i]*(1 - J[i]/L[i] + ln(J[i]/L[i]))
ln_gammaC[i] = (ln(Phi[i]/x[i]) + 1 - Phi[i]/x[i]
    - z/2*q[i]*(ln(Phi[i]/theta[i]) + 1 - Phi[i]/theta[i]))
"""
_UNIQUAC_PAIR = """
r_mean = x[1]*r[1] + x[2]*r[2]
q_mean = x[1]*q[1] + x[2]*q[2]
l_mean = x[1]*l[1] + x[2]*l[2]
S[i] = theta[i] + theta[j]*tau[j,i]
ln_gammaC[i] = ln(Phi[i]/x[i]) + z/2*q[i]*ln(theta[i]/Phi[i]) + Phi[j]*(l[i] - r[i]/r[j]*l[j])
ln_gammaC[i] = ln(J[i]) + z/2*q[i]*ln(L[i]/J[i]) + Phi[j]*(l[i] - r[i]/r[j]*l[j])
ln_gammaR[i] = -q[i]*ln(S[i]) + theta[j]*q[i]*(tau[j,i]/S[i] - tau[i,j]/S[j])
ln_gammaR[i] = q[i]*(1 - ln(S[i]) - theta[i]/S[i] - theta[j]*tau[i,j]/S[j])
"""
_UNIQUAC = """
r_mean = Sum(x[k]*r[k], k)
q_mean = Sum(x[k]*q[k], k)
l_mean = Sum(x[k]*l[k], k)
S[i] = Sum(theta[k]*tau[k,i], k)
ln_gammaR[i] = q[i]*(1 - ln(S[i]) - Sum(theta[j]*tau[i,j]/S[j], j))
ln_gammaR[i] = -q[i]*ln(S[i]) + q[i] - q[i]*Sum(theta[j]*tau[i,j]/S[j], j)
"""
_MARGULES = """
ln_gamma[i] = x[j]**2*(A[i,j] + 2*(A[j,i] - A[i,j])*x[i])
ln_gamma[i] = (2*A[j,i] - A[i,j])*x[j]**2 + 2*(A[i,j] - A[j,i])*x[j]**3
ln_gamma[i] = x[j]**2*(2*A[j,i] - A[i,j] + 2*(A[i,j] - A[j,i])*x[j])
ln_gamma[i] = x[j]**2*(2*A[j,i]*x[i] + A[i,j]*(1 - 2*x[i]))
A_mean = (A[1,2] + A[2,1])/2
B = (A[2,1] - A[1,2])/2
ln_gamma[1] = (A_mean + 3*B)*x[2]**2 - 4*B*x[2]**3; ln_gamma[2] = (
    (A_mean - 3*B)*x[1]**2 + 4*B*x[1]**3)
g = x[1]*x[2]*(A[2,1]*x[1] + A[1,2]*x[2])
"""
_VAN_LAAR = """
D = A[1,2]*x[1] + A[2,1]*x[2]
u[i] = A[i,j]*x[i]
z[i] = A[i,j]*x[i]/D
ratio = A[1,2]*x[1]/(A[2,1]*x[2])
ln_gamma[i] = A[i,j]*(A[j,i]*x[j]/D)**2
ln_gamma[i] = A[i,j]/(1 + A[i,j]*x[i]/(A[j,i]*x[j]))**2
ln_gamma[i] = A[i,j]*(1 + A[i,j]/A[j,i]*(x[i]/x[j]))**-2
ln_gamma[i] = A[i,j]*A[j,i]**2*x[j]**2/(A[i,j]*x[i] + A[j,i]*x[j])**2
ln_gamma[i] = A[i,j]*x[j]**2/(x[j] + A[i,j]/A[j,i]*x[i])**2
ln_gamma[i] = A[i,j]*(u[j]/(u[i] + u[j]))**2
ln_gamma[i] = A[i,j]*z[j]**2
ln_gamma[1] = A[1,2]*(1 - z[1])**2; ln_gamma[2] = A[2,1]*z[1]**2
ln_gamma[1] = A[1,2]/(1 + ratio)**2; ln_gamma[2] = A[2,1]/(1 + 1/ratio)**2
g = x[1]*x[2]*A[1,2]*A[2,1]/D
"""
# Q is g/(x1 x2). A series gives Q and its derivative by z; {plus} is the sign of dz/dx1.
_SERIES = """
g = x[1]*x[2]*Q
g_prime = (x[2] - x[1])*Q {plus} 2*x[1]*x[2]*Q_prime
g_prime = (1 - 2*x[1])*Q + x[1]*x[2]*slope
slope = {sign}2*Q_prime
ln_gamma[1] = x[2]**2*(Q {plus} 2*x[1]*Q_prime); ln_gamma[2] = x[1]**2*(Q {minus} 2*x[2]*Q_prime)
ln_gamma[1] = x[2]**2*(Q + x[1]*slope); ln_gamma[2] = x[1]**2*(Q - x[2]*slope)
ln_gamma[1] = g + x[2]*g_prime; ln_gamma[2] = g - x[1]*g_prime
"""
_RISING = _SERIES.format(plus="+", minus="-", sign="") + "z = x[1] - x[2]\nz = 2*x[1] - 1"
_FALLING = _SERIES.format(plus="-", minus="+", sign="-") + "z = 1 - 2*x[1]\nz = x[2] - x[1]"
_REDLICH_KISTER = """
Q = Sum(c[n]*z**n, n)
Q_prime = Sum(n*c[n]*z**(n - 1), n, 1)
ln_gamma[1] = x[2]**2*(c[0] + Sum(c[n]*z**(n - 1)*((2*n + 1)*x[1] - x[2]), n, 1)); ln_gamma[2] = (
    x[1]**2*(c[0] + Sum(c[n]*z**(n - 1)*(x[1] - (2*n + 1)*x[2]), n, 1)))
ln_gamma[1] = x[2]**2*(c[0] + Sum(c[n]*z**(n - 1)*(z + 2*n*x[1]), n, 1)); ln_gamma[2] = (
    x[1]**2*(c[0] + Sum(c[n]*z**(n - 1)*(z - 2*n*x[2]), n, 1)))
ln_gamma[1] = x[2]**2*(c[0] + Sum(c[n]*(z**n + 2*n*x[1]*z**(n - 1)), n, 1)); ln_gamma[2] = (
    x[1]**2*(c[0] + Sum(c[n]*(z**n - 2*n*x[2]*z**(n - 1)), n, 1)))
ln_gamma[1] = x[2]**2*(c[0] + Sum(c[n]*z**(n - 1)*(2*(n + 1)*x[1] - 1), n, 1)); ln_gamma[2] = (
    x[1]**2*(c[0] + Sum((-1)**n*c[n]*(x[2] - x[1])**(n - 1)*(2*(n + 1)*x[2] - 1), n, 1)))
ln_gamma[1] = x[2]**2*(c[0] + Sum(c[n]*z**(n - 1)*((2*n + 1)*x[1] - x[2]), n, 1)); ln_gamma[2] = (
    x[1]**2*(c[0] + Sum((-1)**n*c[n]*(x[2] - x[1])**(n - 1)*((2*n + 1)*x[2] - x[1]), n, 1)))
"""
_LEGENDRE = """
Q = Sum(a[n]*P[n], n)
Q_prime = Sum(a[n]*P_prime[n], n)
"""
_RECURRENCES = """
P[n] = pick(n, 1, z, ((2*n - 1)*z*P[n-1] - (n - 1)*P[n-2])/n)
P[n] = pick(n, 1, z, ((2*(n - 1) + 1)*z*P[n-1] - (n - 1)*P[n-2])/(n - 1 + 1))
P_prime[n] = pick(n, 0, 1, P_prime[n-2] + (2*n - 1)*P[n-1])
P_prime[n] = pick(n, 0, 1, P_prime[n-2] + (2*(n - 1) + 1)*P[n-1])
P_prime[n] = pick(n, 0, 1, n*P[n-1] + z*P_prime[n-1])
P_prime[n] = pick(n, 0, 1, ((2*n - 1)*(P[n-1] + z*P_prime[n-1]) - (n - 1)*P_prime[n-2])/n)
"""
_PADE = """
N = Sum(a[n]*z**n, n)
N_prime = Sum(n*a[n]*z**(n - 1), n, 1)
D = 1 + Sum(b[n]*z**n, n, 1)
D_prime = Sum(n*b[n]*z**(n - 1), n, 1)
Q = N/D
Q_prime = (N_prime*D - N*D_prime)/D**2
Q_prime = (N_prime - Q*D_prime)/D
Q_prime = N_prime/D - N*D_prime/D**2
"""
_CUBIC = """
Tr[i] = T/Tc[i]
kappa[i] = {} + {}*omega[i] - {}*omega[i]**2
alpha[i] = (1 + kappa[i]*(1 - sqrt(Tr[i])))**2
a[i] = Omega_a*R**2*Tc[i]**2/Pc[i]*alpha[i]
b[i] = Omega_b*R*Tc[i]/Pc[i]
a_cross[i,j] = sqrt(a[i]*a[j])*(1 - k[i,j])
a_sum[i] = Sum(x[j]*a_cross[i,j], j)
a_mix = Sum(Sum(x[i]*x[j]*a_cross[i,j], j), i)
a_mix = Sum(x[i]*a_sum[i], i)
A = a_mix*P/(R*T)**2
A = a_mix*P/(R**2*T**2)
B = b_mix*P/(R*T)
Z = root(c2, c1, c0, B)
"""
_LINEAR_B = "b_mix = Sum(x[i]*b[i], i)\nb_ratio[i] = b[i]/b_mix"
_QUADRATIC_B = """
b_cross[i,j] = (b[i] + b[j])/2*(1 - l[i,j])
b_mix = Sum(Sum(x[i]*x[j]*b_cross[i,j], j), i)
b_ratio[i] = (2*Sum(x[j]*b_cross[i,j], j) - b_mix)/b_mix
"""
_CUBICS = {
    "peng-robinson": """
c2 = -(1 - B)
c1 = A - 3*B**2 - 2*B
c0 = -(A*B - B**2 - B**3)
s = sqrt(2)
L = ln((Z + (1 + s)*B)/(Z + (1 - s)*B))
L = ln((Z + (s + 1)*B)/(Z - (s - 1)*B))
ln_phi[i] = b_ratio[i]*(Z - 1) - ln(Z - B) - A/(2*s*B)*(2*a_sum[i]/a_mix - b_ratio[i])*L
ln_phi[i] = b_ratio[i]*(Z - 1) - ln(Z - B) - a_mix/(2*s*b_mix*R*T)*(
    2*a_sum[i]/a_mix - b_ratio[i])*L
""",
    "soave-redlich-kwong": """
c2 = -1
c1 = A - B - B**2
c0 = -A*B
L = ln(1 + B/Z)
L = ln((Z + B)/Z)
ln_phi[i] = b_ratio[i]*(Z - 1) - ln(Z - B) - A/B*(2*a_sum[i]/a_mix - b_ratio[i])*L
""",
}
_WAGNER = """
Tr = T/Tc
tau = 1 - Tr
F = a*tau + b*tau**1.5 + c*tau**{} + d*tau**{}
P = Pc*exp(F/Tr)
P = Pc*exp(Tc/T*F)
P = exp(ln(Pc) + F/(1 - tau))
"""
_VAPOUR_PRESSURES = {
    "antoine-log10": "P = 10**(A - B/(T + C))",
    "antoine-ln": "P = exp(A - B/(T + C))",
    "antoine-extended": "chi = positive((T - t0 - 273.15)/Tc)\n"
    "P = 10**(A - B/(T + C) + 0.43429*chi**N + E*chi**8 + F*chi**12)",
    "wagner-2.5-5": _WAGNER.format(2.5, 5),
    "wagner-3-6": _WAGNER.format(3, 6),
    "dippr-101": "P = exp(A + B/T + C*ln(T) + D*T**E)",
    "clausius-clapeyron": "P = P0*exp(-heat/R*(1/T - 1/T0))\nP = P0*exp(heat*(T - T0)/(R*T*T0))",
}
_PAIRED = {
    "nrtl": "tau",
    "wilson": "Lambda",
    "uniquac": "tau",
    "margules": "A",
    "van-laar": "A",
}
_FROM_ENERGIES = {
    "nrtl": "A[i,j]/(R*T)",
    "wilson": "V[j]/V[i]*exp(-A[i,j]/(R*T))",
    "uniquac": "exp(-A[i,j]/(R*T))",
}


def series_length(layout: Layout) -> int:
    found = (re.fullmatch(r"[abc](\d+)(_.*)?", name) for name in layout.parameters)
    return max((int(match[1]) + 1 for match in found if match), default=1)


def _with_terms(layout: Layout, stem: str, indices: str) -> str:
    """The line that makes a parameter of its terms in T and P, if it has any."""
    own = (forms.split(name) for name in layout.parameters)
    suffixes = {suffix for name, suffix in own if name.rstrip("0123456789") == stem}
    T, P = sympy.symbols("T P")
    varying = [
        f"{stem}{suffix}{indices}*({str(term(T, P)).replace('log', 'ln')})"
        for suffix, term in forms.TERMS.items()
        if suffix in suffixes
    ]
    total = re.sub(r"\*\(1(/.)?\)", r"\1", " + ".join(varying))
    if not varying:
        return ""
    if forms.POSITIVE.get(layout.name) == stem:
        return f"{stem}{indices} = {f'{stem}_0{indices}*' * ('' in suffixes)}exp({total})\n"
    return f"{stem}{indices} = {f'{stem}_0{indices} + ' * ('' in suffixes)}{total}\n"


def _polynomials(count: int, in_z: bool) -> str:
    """Legendre's polynomials and their derivatives by z, written out in z or in x1."""
    z, x = sympy.symbols("z x[1]")

    def typed(f: sympy.Expr) -> str:
        top, bottom = f.as_numer_denom() if in_z else (f.subs(z, 1 - 2 * x), 1)
        return f"({top.expand()})" + f"/{bottom}" * (bottom != 1)

    every = [sympy.legendre(n, z) for n in range(count)]
    values, slopes = (", ".join(typed(f.diff(z, order)) for f in every) for order in (0, 1))
    return f"P[n] = pick(n, {values})\nP_prime[n] = pick(n, {slopes})"


def _of_model(layout: Layout) -> Iterator[Text]:
    match layout.name:
        case "nrtl":
            is_one = not any(re.match(r"alpha\d", name) for name in layout.parameters)
            indices = ("", "") if is_one else ("[i,j]", "[j,i]")
            alpha, mirrored = (f"alpha{each}" for each in indices)
            terms = _with_terms(layout, "alpha", indices[0])
            yield Text(terms + _NRTL_PAIR.format(alpha=alpha, mirrored=mirrored), True)
            yield Text(terms + _NRTL.format(alpha=alpha))
        case "wilson":
            yield from (Text(_WILSON_PAIR, True), Text(_WILSON))
        case "uniquac":
            yield Text(_UNIQUAC_BOTH + _UNIQUAC_PAIR + _UNIQUAC_SIZES, True)
            yield Text(_UNIQUAC_BOTH + _UNIQUAC + _UNIQUAC_SIZES)
        case "margules":
            yield Text(_MARGULES, True)
        case "van-laar":
            yield Text(_VAN_LAAR, True)
        case "redlich-kister":
            yield Text(_RISING + _REDLICH_KISTER)
        case "pade":
            yield Text(_RISING + _PADE)
        case "legendre":
            yield Text(_FALLING + _LEGENDRE + _RECURRENCES)
            for in_z in (True, False):
                yield Text(_FALLING + _LEGENDRE + _polynomials(series_length(layout), in_z))


def texts(layout: Layout) -> list[Text]:
    """The forms for a table, starting from its own inputs.

    There are none for parameters that depend on composition, or for Wong-Sandler mixing.
    """
    given = layout.parameters
    if layout.name in _VAPOUR_PRESSURES:
        lines = _VAPOUR_PRESSURES[layout.name]
        return [Text(lines.replace("P = ", "P = unit*") if "unit" in given else lines)]
    if layout.name in cubic.EQUATIONS:
        kappa = (each.lstrip("-") for each in cubic.EQUATIONS[layout.name].kappa)
        of_b = _QUADRATIC_B if any(name.startswith("l") for name in given) else _LINEAR_B
        return (
            [] if "alpha" in given else [Text(_CUBIC.format(*kappa) + of_b + _CUBICS[layout.name])]
        )
    if any(name.endswith(forms.COMPOSITION_TERM) for name in given):
        return []
    if layout.energies:
        first = f"{_PAIRED[layout.name]}[i,j] = {_FROM_ENERGIES[layout.name]}\n"
    elif layout.name in _PAIRED:
        first = _with_terms(layout, _PAIRED[layout.name], "[i,j]")
    else:
        first = "".join(_with_terms(layout, stem, "[n]") for stem in "abc")
    every = _of_model(layout)
    return [Text(first + lines, pair) for lines, pair in every if layout.size == 2 or not pair]
