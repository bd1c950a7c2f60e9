"""Flag diacritics: symbols that spell nothing, but set and test features along a path."""

import re
from functools import lru_cache
from typing import NamedTuple

Settings = frozenset[tuple[str, bool, str]]
"""Each feature that is set, whether it is set to its value or against it, and the value."""

NO_SETTINGS: Settings = frozenset()

_FLAG = re.compile(r"@(?:([PNUE])\.([^.@]+)\.([^@]*)|([RDC])\.([^.@]+)(?:\.([^@]*))?)@")


class Flag(NamedTuple):
    operator: str
    feature: str
    value: str | None

    @classmethod
    def of(cls, symbol: str) -> "Flag | None":
        """As in HFST, an empty value is no value: `@D.Case.@` is `@D.Case@`, and `@P.Case.@` clears."""
        if not (match := _FLAG.fullmatch(symbol)):
            return None
        operator, value = match[1] or match[4], match[3] or match[6] or None
        return cls("C" if operator in "PN" and value is None else operator, match[2] or match[5], value)

    def apply(self, settings: Settings) -> Settings | None:
        """The settings after this flag, or None if it blocks the path."""
        return _applied(self, settings)


ALWAYS = Flag("C", "\n", None)
"""A flag that every path passes."""


@lru_cache(maxsize=1 << 14)
def _applied(flag: Flag, settings: Settings) -> Settings | None:
    operator, feature, value = flag
    current_values = {setting for setting in settings if setting[0] == feature}
    if operator == "C":
        return settings - current_values
    if operator == "E":
        # foma's `@E.F.G@` tests that the features F and G are set alike.
        others = {(feature, *setting[1:]) for setting in settings if setting[0] == value}
        return settings if others == current_values else None
    if operator in "RD":
        is_set = bool(current_values) if value is None else (feature, True, value) in current_values
        return settings if is_set == (operator == "R") else None
    if operator == "U" and any(positive != (current == value) for _, positive, current in current_values):
        return None
    return settings - current_values | ({(feature, operator != "N", value)} if value else set())
