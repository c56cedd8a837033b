"""Any text as LaTeX that is ASCII and needs no package."""

import unicodedata

from vlesym.report.wording import printable

_MATHS = dict(
    zip(
        "<>|−≤≥±×·∞≈≠→°αβγδεζηθικλμµνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        r"""< > | - \leq \geq \pm \times \cdot \infty \approx \neq \to ^\circ \alpha \beta \gamma
        \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \mu \nu \xi \pi \rho \sigma \tau
        \upsilon \phi \chi \psi \omega \Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi
        \Psi \Omega""".split(),  # noqa: SIM905
        strict=True,
    )
)
_SYMBOLS = {
    **{symbol: f"${command}$" for symbol, command in _MATHS.items()},
    **{symbol: rf"\{symbol}" for symbol in "#$%&_{}"},
    **{symbol: rf"\symbol{{{ord(symbol)}}}" for symbol in "^~"},
    **{"\\": r"$\backslash$", '"': "''", "–": "--", "—": "---", "’": "'", "′": "$'$"},
    **{"“": "``", "”": "''", "″": "$''$", "†": r"$^\dagger$", "‡": r"$^\ddagger$"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{_character(base)}}}"
    for shift, sign in (("<sub>", "_"), ("<super>", "^")):
        if unicodedata.decomposition(character).startswith(shift) and base.isdigit():
            return f"${sign}{base}$"
    return f"[U+{ord(character):04X}]"


def escaped(text: str) -> str:
    """ASCII that typesets as this text, with a code point for what LaTeX's fonts lack."""
    return "".join(map(_character, unicodedata.normalize("NFC", printable(text))))


def maths(formula: str) -> str:
    """A formula of vlesym's own, with a command for each Greek letter or sign beyond ASCII."""
    return "".join(c if c.isascii() or c not in _MATHS else f"{_MATHS[c]} " for c in formula)
