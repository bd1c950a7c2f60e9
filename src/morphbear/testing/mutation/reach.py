"""Which words and tests a change can affect. It may name too many, and never too few."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, islice
from typing import NamedTuple
from unicodedata import normalize

from morphbear.analyzer import Analyzer
from morphbear.engine.analysing import parsed
from morphbear.engine.engine import Engine
from morphbear.engine.generating import candidates
from morphbear.engine.requests import paradigm_of, request_for
from morphbear.errors import MorphbearError, Origin
from morphbear.features import Dag
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.glossing import LemmaIs
from morphbear.orthography.pairs import NULL, Alphabet, Pairs
from morphbear.orthography.primitives import Primitive, Verdict
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations import expressions
from morphbear.relations.expressions import EDGE, OTHER, Expression
from morphbear.testing.cases import WHOLE_PARADIGM, Case
from morphbear.testing.mutation.change import Change, line_of
from morphbear.testing.sentences import rules_used

Symbols = frozenset[str]
SomePairs = frozenset[tuple[str, str]]
Needs = frozenset[SomePairs]
"""A string of pairs meets these if it has a pair of each set."""

Spelt = Callable[[Morphemes], list[tuple[str, Dag | None]]]
"""Gives the `spellings` of some morphemes in the original grammar, which all the mutants share."""

IN_ANY_WORD = frozenset([NULL, EDGE, OTHER])
_MOST_SEQUENCES = 200


def spellings(engine: Engine, morphemes: Morphemes) -> list[tuple[str, Dag | None]]:
    """Where the spelling rules depend on features, each spelling comes with those."""
    budget, grammar = engine.begin(""), engine.grammar
    try:
        words = engine.speller.words(morphemes, budget)
        if not grammar.conditions:
            return [(word, None) for word in words]
        level = grammar.patr.fallback_levels - 1
        return [(word, a.dag) for word in words for a in parsed(engine, word, [morphemes], level, budget)]
    except MorphbearError:
        return []


def symbols_in(engine: Engine, morphemes: Morphemes) -> Symbols:
    """Those that the spelling rules see in a word, or in its lemma."""
    pieces = (symbols for symbols, _ in engine.speller.pieces(morphemes))
    lemmas = (engine.grammar.alphabet.split_lexical(entry.lemma) for entry in morphemes if entry.lemma)
    return IN_ANY_WORD.union(*pieces, *lemmas)


class Footprint(NamedTuple):
    """What a test uses in the original grammar, and whether its verdict can depend on anything else."""

    entries: frozenset[tuple[str, int]] = frozenset()
    rules: frozenset[Origin] = frozenset()
    only_these_entries: bool = False
    only_these_rules: bool = False
    sequences: dict[Morphemes, Symbols] | None = None
    """If no other morphemes' spelling can matter to it, those whose spelling does."""
    gloss: str | None = None
    """If it is about one gloss, and that is made of its entries' glosses, then no other entry matters."""
    starred: str | None = None
    """If it only wants a word to have no analysis, that word."""


def footprint(case: Case, analyzer: Analyzer) -> Footprint:
    engine, grammar = analyzer._engine, analyzer._grammar
    # Where one analysis can displace another, a test may fail by a word that it does not use.
    is_monotonic = not (
        grammar.patr.blocking_feature or grammar.patr.fallback_levels > 1 or grammar.is_two_way
    )
    if case.is_sentence:
        used = frozenset(rules_used(case.words[0], analyzer))
        return Footprint(rules=used, only_these_rules=is_monotonic and case._only_wants)
    try:
        found = [a for word in case.words for a in analyzer.analyze(word, seldom=True)]
        sequences = [analysis._entries for analysis in found]
        text, what = case._request or ("", None)
        if case._request:
            request = paradigm_of(engine, text) if what == WHOLE_PARADIGM else request_for(engine, text, what)
            sequences += islice(
                candidates(engine, request, BackOffLevel(), engine.begin("")), _MOST_SEQUENCES
            )
    except MorphbearError:
        return Footprint()
    nodes = (node for a in found if a._structure.derivation for node in a._structure.derivation.nodes())
    used_alone = Footprint(
        frozenset(map(line_of, chain(*sequences))), frozenset(node.rule.origin for node in nodes if node.rule)
    )
    if case.is_starred and is_monotonic and case.words[0].islower() and not grammar.read_as:
        return used_alone._replace(starred=normalize("NFD", case.words[0]))
    is_known = 0 < len(sequences) < _MOST_SEQUENCES and not any(analysis.guessed for analysis in found)
    if not (is_monotonic and is_known and (case._request or case._only_wants)):
        return used_alone
    # A request by tags gives the simplest words that fit it, so there a new word can displace another.
    is_by_tags = bool(case._request) and engine.glossing.has_gloss_side
    return used_alone._replace(
        only_these_entries=case._only_wants and not is_by_tags,
        only_these_rules=not case._request,
        sequences={morphemes: symbols_in(engine, morphemes) for morphemes in sequences},
        gloss=text if is_by_tags and what is None else None,
    )


class Reach:
    def __init__(self, change: Change, original: Grammar, engine: Engine, spelt: Spelt) -> None:
        """`engine` is the mutant's."""
        self._change, self._engine, self._spelt = change, engine, spelt
        mutant = engine.grammar
        keeps_words = original.lexicon is mutant.lexicon and original.patr.rules == mutant.patr.rules
        self.is_spelling = keeps_words and original.patr.tags == mutant.patr.tags
        """Are the words the same sequences of morphemes as before, with the same features?"""
        self._is_word_rule = any(rule.origin == change.statement for rule in original.patr.rules)
        is_plain = self.is_spelling and original.conditions == mutant.conditions
        self._needs = _needs(original, mutant) if is_plain else None
        self._lexical_needs = [
            [{lexical for lexical, _ in pairs} for pairs in one] for one in self._needs or ()
        ]

    def may_respell(self, symbols: Symbols) -> bool:
        return self._needs is None or any(
            not any(map(symbols.isdisjoint, one)) for one in self._lexical_needs
        )

    def _may_reanalyse(self, word: str) -> bool:
        """A word in small letters may be analysed with capitals, so those count as being in it."""

        def is_in_word(surface: str) -> bool:
            return not surface.islower() or surface in IN_ANY_WORD or normalize("NFD", surface) in word

        return self._needs is None or any(
            all(any(is_in_word(surface) for _, surface in pairs) for pairs in one) for one in self._needs
        )

    def respelt(self, morphemes: Morphemes) -> list[str]:
        """The words that only one of the grammars spells from some morphemes."""
        old, new = self._spelt(morphemes), spellings(self._engine, morphemes)
        return [spelling[0] for spelling in old + new if (spelling in old) != (spelling in new)]

    def _changes_word(self, morphemes: Morphemes) -> bool:
        """To spell a word is far quicker than to test it. Its lemma may be spelt by the rules too."""
        stems = tuple(entry for entry in morphemes if entry.lemma != "")
        is_stated = len(stems) == 1 and stems[0].lemma
        if self._engine.glossing.lemma_is is not LemmaIs.UNINFLECTED_WORD or is_stated:
            return bool(self.respelt(morphemes))
        grammar = self._engine.grammar
        if grammar.conditions or grammar.words.subnetwork or any(entry.lemma for entry in stems):
            return True
        return bool(self.respelt(morphemes) or self.respelt(stems))

    def is_used_by(self, test: Footprint) -> bool:
        return self._change.statement in test.rules or not self._change.lines.isdisjoint(test.entries)

    def may_fail(self, test: Footprint) -> bool:
        if self.is_spelling and test.starred is not None:
            return self._may_reanalyse(test.starred)
        if self.is_spelling and test.sequences is not None:
            touched = (
                morphemes for morphemes, symbols in test.sequences.items() if self.may_respell(symbols)
            )
            return any(map(self._changes_word, touched))
        entries = self._change.entries
        if (entries and test.only_these_entries) or (self._is_word_rule and test.only_these_rules):
            return self.is_used_by(test)
        if entries and test.gloss is not None and self._engine.grammar.rules.has_pairs:
            return any(entry.gloss in test.gloss for entry in entries)
        return True


def _needs(original: Grammar, mutant: Grammar) -> set[Needs] | None:
    """A string of pairs is judged as before unless it meets one of these. None if there is no telling."""
    old, new = original.rules, mutant.rules
    if old.levels or (old.tables, old.pieces) != (new.tables, new.pieces):
        return None
    pairs = set(old.pairs) ^ set(new.pairs) | old.defaults.items() ^ new.defaults.items()
    found: set[Needs] = {
        # A symbol that no pair names stands for itself.
        frozenset([frozenset([pair, *((symbol, symbol) for symbol in pair if symbol)])])
        for pair in pairs
    }
    return found | set(_Comparison(original.alphabet, mutant.alphabet).of(old, new))


class _Comparison:
    def __init__(self, *alphabets: Alphabet) -> None:
        self._alphabets = alphabets
        self._pairs = cache(self._members)
        self._compared: dict[tuple[int, int], SomePairs | None] = {}

    def _members(self, leaf: Pairs) -> SomePairs:
        return frozenset(one.pairs[number] for one in self._alphabets for number in one.members(leaf))

    def of(self, old: RuleSet, new: RuleSet) -> Iterator[Needs]:
        groups: dict[object, tuple[list[Primitive], list[Primitive]]] = {}
        for side, rules in enumerate((old, new)):
            for primitive in rules.primitives:
                key = (primitive.rule.origin, primitive.verdict, primitive.centre)
                groups.setdefault(key, ([], []))[side].append(primitive)
        for before, after in groups.values():
            if len(before) == len(after):
                for one, other in zip(before, after, strict=True):
                    differing = self._of_primitives(one, other)
                    if differing != frozenset():
                        extra = frozenset([differing] if differing else [])
                        yield from (self._to_apply(primitive) | extra for primitive in (one, other))
            elif not (before and after) and (first := [*before, *after][0]).verdict is Verdict.ALLOWED:
                # With the last rule that allows a pair gone, the pair is free everywhere.
                yield frozenset(self._to_match(first.centre))
            else:
                for these, others in ((before, after), (after, before)):
                    unmatched = (
                        one
                        for one in these
                        if all(self._of_primitives(one, x) != frozenset() for x in others)
                    )
                    yield from map(self._to_apply, unmatched)

    def _to_apply(self, primitive: Primitive) -> Needs:
        parts = (primitive.centre, primitive.context.left, primitive.context.right)
        return frozenset(chain.from_iterable(map(self._to_match, parts)))

    def _to_match(self, expression: Expression) -> Iterator[SomePairs]:
        if isinstance(expression, Pairs):
            yield self._pairs(expression)
        elif isinstance(expression, expressions.Sequence):
            yield from chain.from_iterable(map(self._to_match, expression.parts))
        elif isinstance(expression, expressions.Ignoring | expressions.Difference):
            yield from self._to_match(expression.parts[0])

    def _of_primitives(self, one: Primitive, other: Primitive) -> SomePairs | None:
        if one.rule != other.rule or len(one.exceptions) != len(other.exceptions):
            return None
        sides = (
            [side for c in (p.context, *p.exceptions) for side in (c.left, c.right)] for p in (one, other)
        )
        return self._of_all(zip(*sides, strict=True))

    def _of_all(self, pairs: Iterable[tuple[Expression, Expression]]) -> SomePairs | None:
        found = SomePairs()
        for one, other in pairs:
            if (key := (id(one), id(other))) not in self._compared:
                self._compared[key] = self._differing(one, other)
            if (differing := self._compared[key]) is None:
                return None
            found |= differing
        return found

    def _differing(self, one: Expression, other: Expression) -> SomePairs | None:
        """If two expressions differ only in their classes, the pairs that those differ by."""
        if isinstance(one, Pairs) and isinstance(other, Pairs):
            return frozenset() if one == other else self._pairs(one) ^ self._pairs(other)
        if type(one) is not type(other) or len(one.operands) != len(other.operands):
            return None
        return self._of_all(zip(one.operands, other.operands, strict=True))
