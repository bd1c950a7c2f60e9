"""The declarations that a grammar implies, as text to put in one of its files."""

import json
import re
from collections.abc import Iterable, Iterator
from textwrap import fill

from morphbear.checking.inventory import Inventory
from morphbear.notations.patr.mentions import ANY_CATEGORY, Kind, Owner, Role, built_in, is_slot
from morphbear.wordgrammar.declarations import ANYTHING
from morphbear.wordgrammar.rules import EMPTY_CATEGORY

_BARE = re.compile(r'(?!(?i:is|has)$)[^\s(){}\[\]<>=:,;%|"“]*[^\s(){}\[\]<>=:,;%|"“.]')
_WIDTH = 100


def implied_declarations(inventory: Inventory) -> str:
    """They allow all that the grammar says, its mistakes included. Names with the same list share a line."""
    patr = inventory.grammar.patr
    everywhere, is_numbered = built_in(patr), any(rule.numbered for rule in patr.rules)
    names = [name for name in inventory.categories if name != EMPTY_CATEGORY or not is_numbered]
    categories = {name: _features(inventory, inventory.equal_to(Owner(name, True))) for name in names}
    # What is said of an X, or of a word whose category is not known there, must be some category's.
    loose = inventory.named(Kind.FEATURE, inventory.equal_to(ANY_CATEGORY))
    placed = set().union(*categories.values())
    anywhere = {
        name
        for name, mentions in loose.items()
        if name not in placed or any(m.role is Role.SUPPLIED and ANY_CATEGORY in m.owners for m in mentions)
    }
    lines = [
        *_lines("Category", "has", {c: (has | anywhere) - {*everywhere} for c, has in categories.items()})
    ]
    features = sorted(
        {owner.name for owner in (*inventory.owners, *inventory.equations) if not owner.is_category}
    )
    inner = {name: _features(inventory, inventory.related(Owner(name))) for name in features}
    atoms = {name: set(inventory.named(Kind.ATOM, inventory.related(Owner(name)))) for name in features}
    atoms = {name: {ANYTHING} if any(map(is_slot, members)) else members for name, members in atoms.items()}
    atoms = {name: members for name, members in atoms.items() if name not in everywhere[1:] or inner[name]}
    atoms[patr.category_feature] = atoms.get(patr.category_feature, set()) - {*categories, EMPTY_CATEGORY}
    blocks = [
        lines,
        [*_lines("Feature", "has", {name: members for name, members in inner.items() if members})],
        [*_lines("Feature", "is", {name: members for name, members in atoms.items() if members})],
    ]
    return "\n".join("".join(block) for block in blocks if block)


def _features(inventory: Inventory, owners: Iterable[Owner]) -> set[str]:
    return set(inventory.named(Kind.FEATURE, owners))


def _lines(keyword: str, verb: str, lists: dict[str, set[str]]) -> Iterator[str]:
    grouped: dict[tuple[str, ...], list[str]] = {}
    for name, listed in lists.items():
        grouped.setdefault(tuple(sorted(listed)), []).append(name)
    for members, names in grouped.items():
        words = [keyword, *map(_quoted, names), *[verb] * bool(members), *map(_quoted, members)]
        text = fill(
            " ".join(words), _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
        )
        yield text.replace("\0", " ") + ".\n"


def _quoted(name: str) -> str:
    """A space inside quotes is a NUL until the lines have been broken."""
    return name if _BARE.fullmatch(name) else json.dumps(name, ensure_ascii=False).replace(" ", "\0")
