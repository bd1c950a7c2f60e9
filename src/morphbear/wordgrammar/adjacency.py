"""Which category of morpheme may follow which, as far as the rules' categories alone can tell.

This gives a lexicon with no continuation classes of its own some that let through every word of the
grammar, so that the walk does not look for a stem where only a suffix could stand.
"""

from collections.abc import Collection, Iterable, Sequence

from morphbear.lexicon.entries import END, START, WHOLE_WORDS
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, PatrGrammar

OPEN = "\nopen"
"""The category of entries that state none. They may stand anywhere."""


def section_name(categories: Iterable[str]) -> str:
    """The section for entries that may be any of some categories."""
    return "\t".join(sorted(set(categories))) or OPEN


def continuations(grammar: PatrGrammar, lexical: Collection[str], tier: int) -> dict[str, Sequence[str]]:
    if not grammar.rules:
        morphemes = [name for name in lexical if name != WHOLE_WORDS]
        return {START: list(lexical), WHOLE_WORDS: [END]} | {name: [*morphemes, END] for name in morphemes}
    rules = [rule for rule in grammar.rules if rule.tier <= tier]
    within = {name: name.split("\t") for name in lexical}
    everything = {category for categories in within.values() for category in categories}
    everything |= {name for rule in rules for names in rule.categories for name in names or [OPEN]}

    def fitting(categories: Collection[str]) -> set[str]:
        return {*categories, OPEN} & everything if categories else everything

    first = {category: {name for name in lexical if category in within[name]} for category in everything}
    follow: dict[str, set[str]] = {category: set() for category in everything}
    nullable = {EMPTY_CATEGORY} if any(rule.numbered for rule in rules) else set()
    for category in fitting(grammar.start):
        follow[category].add(END)

    def size() -> int:
        return len(nullable) + sum(map(len, (*first.values(), *follow.values())))

    before = -1
    while before != size():
        before = size()
        for rule, mother in ((own, cat) for own in rules for cat in own.categories[0] or [OPEN]):
            ahead = set(follow[mother])
            beginning: set[str] = set()
            may_be_empty = True
            for daughter in map(fitting, reversed(rule.categories[1:])):
                for category in daughter if follow[mother] else ():
                    follow[category] |= ahead
                own = {name for category in daughter for name in first[category]}
                skipped = not nullable.isdisjoint(daughter)
                ahead, beginning = (own | ahead, own | beginning) if skipped else (own, own)
                may_be_empty &= skipped
            first[mother] |= beginning
            if may_be_empty:
                nullable.add(mother)
    opening = {name for category in fitting(grammar.start) for name in first[category]}
    following = {name: {other for category in within[name] for other in follow[category]} for name in lexical}
    return {name: sorted(others) for name, others in ({START: opening} | following).items()}
