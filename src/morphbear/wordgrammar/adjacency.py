"""Which category of morpheme may follow which, as far as the rules' categories alone can tell.

This gives a lexicon with no continuation classes of its own some that let through every word of the
grammar, so that the search does not look for a stem where only a suffix could stand. It also lets
the chart pass over a rule that the next morpheme could not go on with.
"""

from collections.abc import Collection, Iterable, Sequence

from morphbear.lexicon.entries import END, START, WHOLE_WORDS
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, MOTHER, STOP, PatrGrammar, Rule

OPEN = "\nopen"
"""The category of entries that state none. They may stand anywhere."""


def section_name(categories: Iterable[str]) -> str:
    """The section for entries that may be any of some categories."""
    return "\t".join(sorted(set(categories))) or OPEN


def continuations(
    grammar: PatrGrammar, lexical: Collection[str], fallback_level: int
) -> dict[str, Sequence[str]]:
    if not grammar.rules:
        morphemes = [name for name in lexical if name != WHOLE_WORDS]
        return {START: list(lexical), WHOLE_WORDS: [END]} | {name: [*morphemes, END] for name in morphemes}
    within = {name: name.split("\t") for name in lexical}
    adjacency = Adjacency(
        grammar, {category for names in within.values() for category in names}, fallback_level
    )

    def sections(categories: set[str]) -> list[str]:
        names = [name for name in lexical if not categories.isdisjoint(within[name])]
        return sorted(names + [END] * (END in categories))

    following = {name: set().union(*(adjacency.follow[c] for c in within[name])) for name in lexical}
    return {name: sections(others) for name, others in ({START: adjacency.opening} | following).items()}


def _mothers(rule: Rule, category_feature: str) -> Sequence[str]:
    """A priority union can replace the category that a rule states."""
    replaced = any(path in ((MOTHER,), (MOTHER, category_feature)) for path, _ in rule.unions)
    return [OPEN] if replaced else rule.categories[0] or [OPEN]


class Adjacency:
    """The FIRST and FOLLOW sets of a grammar. Each holds categories of morphemes, and perhaps `END`."""

    def __init__(self, grammar: PatrGrammar, lexical: set[str], fallback_level: int) -> None:
        rules = [rule for rule in grammar.rules if rule.fallback_level <= fallback_level]
        named = {name for rule in rules for names in rule.categories for name in names or [OPEN]}
        mothers = {rule: _mothers(rule, grammar.category_feature) for rule in rules}
        self._everything = lexical.union(named, *mothers.values())
        self._first = {category: {category} & lexical for category in self._everything}
        self._nullable = {EMPTY_CATEGORY} if any(rule.numbered for rule in rules) else set()
        self.follow: dict[str, set[str]] = {category: set() for category in self._everything}
        """What may come just after each category."""
        self.ahead = {rule: [set[str]() for _ in rule.categories] for rule in rules}
        """What may come just after the mother and just after each daughter of each rule."""
        for category in self._fitting(grammar.start):
            self.follow[category].add(END)
        daughters = {rule: list(map(self._fitting, rule.categories)) for rule in rules}
        before = -1
        while before != (before := self._size()):
            for rule in rules:
                for mother in mothers[rule]:
                    self._learn(rule, mother, daughters[rule])
            # FIRST sets go up the grammar and FOLLOW sets down it, so the passes alternate in direction.
            rules.reverse()
        self.opening = {name for category in self._fitting(grammar.start) for name in self._first[category]}

    def _fitting(self, categories: Collection[str]) -> set[str]:
        return {*categories, OPEN} & self._everything if categories else self._everything

    def _size(self) -> int:
        return len(self._nullable) + sum(map(len, (*self._first.values(), *self.follow.values())))

    def _learn(self, rule: Rule, mother: str, daughters: list[set[str]]) -> None:
        """Go leftwards through a rule, noting how the rest of it may begin and whether it may be empty."""
        rests: dict[int, tuple[set[str], bool]] = {STOP: (set(), True)}
        for number in range(rule.arity, -1, -1):
            first: set[str] = set()
            may_be_empty = False
            for successor in rule.successors(number):
                first |= rests[successor][0]
                may_be_empty |= rests[successor][1]
            if rule.loops and (loop := rule.loop_of(number)):
                first.update(*[self._first[category] for n in loop.members for category in daughters[n]])
            if number == 0:
                self._first[mother] |= first
                self._nullable.update([mother] if may_be_empty else ())
                self.ahead[rule][0] |= self.follow[mother]
                break
            if self.follow[mother]:
                ahead = first | self.follow[mother] if may_be_empty else first
                self.ahead[rule][number] |= ahead
                for category in daughters[number]:
                    self.follow[category] |= ahead
            beginning = set().union(*[self._first[category] for category in daughters[number]])
            is_nullable = not self._nullable.isdisjoint(daughters[number])
            rests[number] = (beginning | first, may_be_empty) if is_nullable else (beginning, False)
