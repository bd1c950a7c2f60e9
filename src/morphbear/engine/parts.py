"""Taking apart an entry that the search took whole, when an analysis is asked for its parts.

An entry states its parts, or leaves them to the rules that build some category. Those rules then get a search
and a chart of their own, over the entry's form. The lightest parse wins whose structure fits the entry's own
features. A category that they use, and that no word is built of, brings its own rules and guesses with it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from heapq import heappop, heappush
from itertools import count
from operator import attrgetter
from typing import TYPE_CHECKING

from morphbear.engine.searches import Searches
from morphbear.errors import LimitError
from morphbear.features import Dag, constrain, either, unify
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.lattice import lightest_first
from morphbear.lexicon.network import Network
from morphbear.lexicon.parts import BY_RULE, UNSHOWN, Grouping, LeftWhole, Parts, grouped, read
from morphbear.lexicon.search import Search
from morphbear.limits import Budget
from morphbear.support.memory import Memo
from morphbear.wordgrammar.adjacency import continuations
from morphbear.wordgrammar.rules import PatrGrammar
from morphbear.wordgrammar.words import WordParser

if TYPE_CHECKING:
    from morphbear.wordgrammar.forest import Derivation

_OF_EVERY_ENTRY = ("lex", "lemma", "gloss")
_WEIGHT = attrgetter("weight")

_Found = tuple[Dag | None, Parts]
"""Some parts, and the structure that the rules gave them if there are several."""


class PartFinder:
    def __init__(self, searches: Searches, parser: WordParser) -> None:
        self._grammar = searches.grammar
        self._all_searches = searches
        self._parser = parser
        self.has_been_cut = False
        """Has a limit stopped the search for any entry's parts?"""
        self._searches: dict[tuple[str, bool], tuple[Search, WordParser]] = {}
        self._found = Memo[tuple[object, ...], _Found](searches.memory)
        self._fitting = Memo[tuple[Dag, object], bool](searches.memory)

    def of(self, entry: Entry) -> Parts:
        if not entry.parts.startswith(BY_RULE):
            return _stated(entry)
        # The guesses at one word mostly have one form, and the first parts that the rules find fit them all.
        built, parts = self._remembered(entry, None)
        return parts if built is None or self._fits(built, entry) else self._remembered(entry, entry)[1]

    def grafted(self, derivation: "Derivation", sequence: Morphemes) -> "tuple[Derivation, Morphemes]":
        from morphbear.engine.grafting import Grafter

        return Grafter(self._grammar, self._parser, self.of).grafted(derivation, sequence)

    def _remembered(self, entry: Entry, fitting: Entry | None) -> _Found:
        search = (entry.lexical, entry.parts.removeprefix(BY_RULE) or entry.section, entry.guessed)
        key = (*search, fitting and fitting.features)
        if key not in self._found:
            try:
                every = self._lightest_first(*search)
                self._found[key] = next(
                    parse
                    for parse in every
                    if not fitting or parse[0] is None or self._fits(parse[0], fitting)
                )
            except (LimitError, RecursionError) as error:
                # The word has its analysis already, and a field of that must not fail.
                whole, self.has_been_cut = LeftWhole(entry.lexical), True
                whole.cut_short = f'the parts of "{whole[:40]}" were not found, since {error}'
                self._found[key] = None, whole
        return self._found[key]

    def _lightest_first(self, form: str, category: str, guessing: bool) -> Iterator[_Found]:
        """A guess may be best left whole. A listed entry that asks for parts gets any that there are."""
        if (category, guessing) not in self._searches:
            self._searches[category, guessing] = self._new_search(category, guessing)
        (search, parser), budget = self._searches[category, guessing], Budget(self._grammar.limits)
        last = search.lattice(self._grammar.split_word(form), budget)
        cuts = self._grammar.cuts
        weight_of = partial(cuts.within, form) if cuts and guessing else _WEIGHT
        # The rules add their own weights, so a parse waits until no later sequence can be lighter.
        waiting: list[tuple[float, int, Morphemes, Dag, Grouping]] = []
        order = count()
        for weight, sequence in lightest_first(last, budget, weight_of):
            while waiting and waiting[0][0] <= weight:
                yield _as_found(*heappop(waiting)[2:])
            structures, _ = parser.parse(sequence, self._grammar.patr.fallback_levels, budget)
            if len(sequence) == 1 and guessing and (structures or sequence[0].section == category):
                yield None, _stated(sequence[0])
            for structure in structures if len(sequence) > 1 else ():
                if (tree := structure.grouping) is not None:
                    heappush(waiting, (weight + structure.weight, next(order), sequence, structure.dag, tree))
        while waiting:
            yield _as_found(*heappop(waiting)[2:])
        yield None, form

    def _fits(self, built: Dag, entry: Entry) -> bool:
        """But for the category, and the features that every entry has of its own."""
        key = (built, entry.features)
        if key not in self._fitting:
            for name in (self._grammar.patr.category_feature, *_OF_EVERY_ENTRY):
                built = either(constrain([((), built)], forget=name)) or built
            self._fitting[key] = any(
                unify(built, dag) for dag in (entry.features.dags if entry.features else [built])
            )
        return self._fitting[key]

    def _new_search(self, category: str, guessing: bool) -> tuple[Search, WordParser]:
        grammar, names = self._grammar, tuple(category.split("\t"))
        own = {*names} | (
            categories_below(names, grammar.patr) - categories_below(grammar.patr.start, grammar.patr)
        )
        rules = [rule for rule in grammar.patr.rules if not own.isdisjoint(rule.categories[0])]
        patr = replace(grammar.patr, rules=rules, start=names)
        guesses = {category, *own.difference(names)} if guessing else ()
        sections = [s for s in grammar.words.sections if not s.guessed or s.name in guesses]
        following = continuations(patr, dict.fromkeys(s.name for s in sections), grammar.patr.fallback_levels)
        network = Network(
            replace(grammar.words, sections=sections),
            grammar.trees,
            following,
            guessing=guessing,
            inserts_outside=grammar.rules.inserts_outside,
        )
        parser = WordParser(patr, grammar.mentioned, self._parser.memory, self._parser.results, category)
        return self._all_searches.of(network), parser


def categories_below(categories: Iterable[str], grammar: PatrGrammar) -> set[str]:
    """Some categories, and all those that they may be built of."""
    found, size = set(categories), 0
    while size < len(found):
        size = len(found)
        for rule in grammar.rules:
            if not rule.categories[0] or not found.isdisjoint(rule.categories[0]):
                found.update(*rule.categories[1:])
    return found


def _stated(entry: Entry) -> Parts:
    if not entry.parts or entry.parts.startswith(BY_RULE):
        return entry.lexical
    return () if entry.parts == UNSHOWN else read(entry.parts)


def _as_found(sequence: Morphemes, dag: Dag, tree: Grouping) -> _Found:
    return dag, grouped(tree, [*map(_stated, sequence)])
