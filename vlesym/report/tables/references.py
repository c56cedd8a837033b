"""The list of references: the methods and the constants that some results rest on."""

from collections.abc import Iterable, Iterator, Mapping

from vlesym.literature import HANDBOOKS, citation, sources_of
from vlesym.report.tables.table import Table

Use = tuple[str, str]
"""A source, and what it was used for."""


def in_assumptions(assumptions: Mapping[str, str]) -> Iterator[Use]:
    """The sources that each assumption carries, with the handbooks first."""
    for topic, what in assumptions.items():
        sources = sources_of(what)
        for handbook in (each for each in HANDBOOKS if each in sources):
            yield handbook, topic
            yield "chemicals", "looking up constants"
        yield from ((each, topic) for each in sources if each not in HANDBOOKS)


def table(uses: Iterable[Use]) -> Table:
    by_work: dict[str, list[str]] = {}
    for source, purpose in dict.fromkeys(uses):
        by_work.setdefault(source, []).append(purpose)
    rows = [[f"{citation(source)}.", "; ".join(each)] for source, each in by_work.items()]
    return Table("references", "The methods and constants used.", ["Reference", "Used for"], rows)
