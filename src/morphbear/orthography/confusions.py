"""How a language's words tend to be misspelt, and what each kind of mistake costs.

A cost is a negative log probability, as an entry's weight is.
"""

from dataclasses import dataclass, field
from typing import NamedTuple


class Costs(NamedTuple):
    """Those of the mistakes that are made in any language. A `.confusions` file knows them by these names."""

    rule: float = 1.5
    """One spelling rule is broken."""
    accent: float = 2.0
    case: float = 3.0
    undoubled: float = 4.5
    doubled: float = 5.5
    swapped: float = 6.0
    omitted: float = 6.0
    """There is one way to leave a letter out, and many to add or change one, so each of those is rarer."""
    extra: float = 8.0
    wrong: float = 8.0
    space: float = 7.0
    """Two words are run together."""
    first: float = 1.5
    """Added for a mistake in the first letter, which people seldom get wrong."""


class Confusion(NamedTuple):
    typed: str
    meant: str
    cost: float
    at_start: bool = False
    at_end: bool = False


@dataclass(repr=False)
class Confusions:
    """What the `.confusions` files of a grammar say."""

    costs: Costs = field(default_factory=Costs)
    listed: list[Confusion] = field(default_factory=list)
    verdicts: dict[str, bool] = field(default_factory=dict)
    """The words that are correct, or not, whatever the rest of the grammar says."""
