"""A grammar's declarations: the features that each category may have, and the values of each feature."""

from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.support.source import Source

ANYTHING = "*"
"""Among the names that a declaration lists, this allows every other."""


class Declarations(NamedTuple):
    """Each table holds its names in the order in which they were declared."""

    categories: dict[str, list[str]]
    """The features of each category. If there is any, there is no other category."""
    atoms: dict[str, list[str]]
    """The atoms that a feature may have for its value."""
    features: dict[str, list[str]]
    """The features of the structure that a feature may have for its value."""
    origins: list[Origin]

    def declares(self, feature: str) -> bool:
        return feature in self.atoms or feature in self.features

    def __bool__(self) -> bool:
        return bool(self.origins)


class Statement(NamedTuple):
    """Where a statement of a PATR file begins. It goes on until the next one."""

    kind: str
    """Its name in `patr.lark`."""
    source: Source
    text: str
    """The whole file, with its comments blanked out."""
    line: int
    column: int
