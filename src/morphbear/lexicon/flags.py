"""Flag diacritics: symbols that spell nothing, but set and test features along a path."""

import re
from typing import NamedTuple

from frozendict import frozendict

Settings = frozendict[str, tuple[bool, str]]
"""For each feature, whether it is set to a value or against it, and the value."""

NO_SETTINGS: Settings = frozendict()

_FLAG = re.compile(r"@(?:([PNU])\.([^.@]+)\.([^@]+)|([RDC])\.([^.@]+)(?:\.([^@]+))?)@")


class Flag(NamedTuple):
    operator: str
    feature: str
    value: str | None

    @classmethod
    def of(cls, symbol: str) -> "Flag | None":
        match = _FLAG.fullmatch(symbol)
        return cls(match[1] or match[4], match[2] or match[5], match[3] or match[6]) if match else None

    def apply(self, settings: Settings) -> Settings | None:
        """The settings after this flag, or None if it blocks the path."""
        operator, feature, value = self
        current = settings.get(feature)
        if operator == "C":
            return settings if current is None else settings.delete(feature)
        if operator in "RD":
            is_set = current is not None if value is None else current == (True, value)
            return settings if is_set == (operator == "R") else None
        if operator == "U" and current is not None and current[0] != (current[1] == value):
            return None
        return settings.set(feature, (operator != "N", value or ""))
