"""Why a sentence has no parse: which two values disagree, where each came from, and the equation between.

The sentence is parsed again with one unification in each tree allowed to fail. In the lightest such tree, the
two values are then traced down to the words or the equations that gave them.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from math import isclose
from typing import Any, NamedTuple

from frozendict import frozendict

from morphbear.errors import Origin
from morphbear.features import EMPTY, Dag, Equation, Path, admits, constrain, subsumes, unify
from morphbear.features.paths import paths_in
from morphbear.lexicon.entries import Entry
from morphbear.limits import Budget
from morphbear.parser.constituents import chart_of, whole_edges
from morphbear.parser.leaves import Token
from morphbear.parser.vocabulary import Words
from morphbear.support.memory import Memo
from morphbear.wordgrammar.chart import ChartParser
from morphbear.wordgrammar.forest import Derivation, Edge, builds
from morphbear.wordgrammar.items import Items
from morphbear.wordgrammar.ranking import ranked
from morphbear.wordgrammar.relaxation import Relaxation, is_relaxed
from morphbear.wordgrammar.restrictor import OTHER
from morphbear.wordgrammar.rules import Rule
from morphbear.wordgrammar.tracing import Disagreement, Source, Tracer, disagreements

_LIKELIEST_TREES = 8
"""A clash in a heavier tree would mislead. Of trees that tie for the lightest, though, all are searched."""
_CONDITION = re.compile(r"<[^<>]*>\s*==(?:<->|[^<%;])*")

_Places = Callable[[Derivation], tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Side:
    """One of two values that disagree. It comes from a word, at `sentence[start:end]`, or from a rule."""

    name: str
    value: str
    origin: Origin
    """The entry or the equation that states it."""
    start: int | None = None
    end: int | None = None
    category: str | None = None
    phrase: str = ""
    """This and `category` are of the daughter that has the value, unless it is the failing rule's own."""
    path: str = ""
    """Where the word has the value, if that is not under the name that the phrase has for it."""

    @property
    def subject(self) -> str:
        """The word, if it can be said to have the value itself, and else the phrase or the rule."""
        if self.category is None:
            return f"the rule {self.name}"
        is_words = self.start is not None and (not self.path or self.phrase == self.name)
        return self.name if is_words else self._phrase

    @property
    def _phrase(self) -> str:
        """It has no quotation marks, since a test quotes a whole message."""
        return f"the {self.category} [{self.phrase}]" if self.phrase else f"the empty {self.category}"

    def line(self, feature: str) -> str:
        source = f"the rule {self.name}" if self.start is None else f"{self.name} (column {self.start + 1})"
        cited = f"{self.value} ({self.origin.file}:{self.origin.line})"
        if self.category is None or (self.start is not None and self.phrase == self.name):
            return f"{source}: {self.path or feature} is {cited}"
        if self.subject == self.name:
            return f"{source}, in {self._phrase}: {feature} is {cited}"
        return f"{self._phrase}, from {f'{self.path} of ' * bool(self.path)}{source}: {feature} is {cited}"

    def to_json(self) -> dict[str, Any]:
        source = {"rule": self.name} if self.start is None else {"word": self.name}
        where = {} if self.start is None else {"start": self.start, "end": self.end}
        phrase = {} if self.category is None else {"phrase": self.phrase, "category": self.category}
        cited = {"file": self.origin.file, "line": self.origin.line}
        return {**source, "value": self.value, **where, **phrase, **cited}


class _Traced(NamedTuple):
    """A value, where it arose, and the daughter and the path there by which it came to the failing rule."""

    value: Dag
    source: Source
    daughter: Derivation | None
    path: Path


@dataclass(frozen=True, slots=True)
class Clash:
    """A feature that one word has, and another word or a rule wants otherwise."""

    message: str
    feature: str
    sides: tuple[Side, ...]
    """The one that has it, and the one that wants it. There are none where a logical constraint fails."""
    rule: str
    equation: str
    origin: Origin
    """That of the equation."""

    def __str__(self) -> str:
        lines = [f"{self.equation}, in the rule {self.rule} ({self.origin.file}:{self.origin.line})"]
        return "\n  ".join([self.message, *lines, *(side.line(self.feature) for side in self.sides)])

    def to_json(self) -> dict[str, Any]:
        return {
            "message": self.message,
            "feature": self.feature,
            "places": [side.to_json() for side in self.sides],
            "rule": self.rule,
            "equation": self.equation,
            "file": self.origin.file,
            "line": self.origin.line,
        }


class ClashFinder:
    """What it holds is a cache."""

    def __init__(self, items: Items) -> None:
        relaxations = [Relaxation(items, anywhere) for anywhere in (False, True)]
        self._parsers = [ChartParser(items, relaxation.advance) for relaxation in relaxations]
        self._category_feature = items.grammar.category_feature
        self._terms = items.grammar.terms
        self._features = list(dict.fromkeys(term.feature for term in self._terms))
        self._tracer = Tracer(items.memory)
        self._faults = Memo[tuple[object, ...], tuple[int, list[Disagreement]]](items.memory, 4)
        self._origins = Memo[tuple[Token, str], Origin](items.memory, 0.3)
        self._wordings = Memo[tuple[str, Dag], tuple[str, str, str]](items.memory)

    def clashes(self, words: Words, budget: Budget) -> list[Clash]:
        for parser in self._parsers:
            edges = whole_edges(chart_of(parser, words, budget), len(words.texts))
            likeliest = (whole for _, whole in islice(ranked(edges), _LIKELIEST_TREES))
            lightest = [edge for edge in edges if isclose(edge.weight, min(other.weight for other in edges))]
            tied = (whole for edge in lightest for whole in _with_each_fault(edge, set(), budget))
            for whole in chain(likeliest, tied if self._features else ()):
                if found := self._in_tree(whole, words):
                    return found
        return []

    def _in_tree(self, whole: Derivation, words: Words) -> list[Clash]:
        """There are none if the grammar has terms for its messages, and the fault is in another feature."""
        node = whole
        while below := [daughter for daughter in node.daughters if is_relaxed(daughter.dag)]:
            node = below[0]
        rule, daughters = node.rule, node.daughters
        if rule is None:
            return []
        if (key := (rule, *[daughter.dag for daughter in daughters])) not in self._faults:
            self._faults[key] = self._fault(rule, daughters)
        number, found = self._faults[key]
        if not found:
            return [_failed_condition(rule, node)]
        places = partial(_characters, whole, words=words)
        named = [one for one in found if one.path[-1] in self._features or not self._features]
        return [self._clash(rule, daughters, number, disagreement, places) for disagreement in named]

    def _fault(self, rule: Rule, daughters: tuple[Derivation, ...]) -> tuple[int, list[Disagreement]]:
        """Which daughter does not fit, and how."""
        wholes = [rule.dag]
        for number, daughter in enumerate(daughters):
            slot = str(number + 1)
            following = [
                dag for whole in wholes for dag in constrain([((), whole), ((slot,), daughter.dag)], slot)
            ]
            if not following:
                wanted = (whole.get(slot) or EMPTY for whole in wholes)
                found = min((self._disagreements(dag, daughter.dag) for dag in wanted), key=len)
                return number, [disagreement for disagreement in found if disagreement.path]
            wholes = following
        return 0, []

    def _disagreements(self, wanted: Dag, given: Dag) -> list[Disagreement]:
        """Two structures may agree at each path taken alone, and clash through a shared value."""
        found = []
        for one in disagreements(wanted, given, self._features):
            cases = (
                case
                for a in one.wanted.alternatives
                for b in one.given.alternatives
                for case in _by_sharing(a, b)
            )
            below, asked, had = next(cases, ((), one.wanted, one.given))
            found += disagreements(asked, had, self._features, one.path + below) if below else [one]
        return found

    def _clash(
        self,
        rule: Rule,
        daughters: tuple[Derivation, ...],
        number: int,
        found: Disagreement,
        places: _Places,
    ) -> Clash:
        path, feature = (str(number + 1), *found.path), found.path[-1]
        has = self._traced(daughters[number], found.path, found.given, found.wanted)
        # With the daughters as leaves, the trace stops at the one that the value comes by.
        stumps = [Derivation(daughter.dag, None, (), daughter) for daughter in daughters[:number]]
        near = self._tracer.in_rule(rule, stumps, path, found.given)
        wants = _Traced(found.wanted, near, None, path)
        if near.leaf is not None:
            wants = self._traced(near.leaf.token, near.path, found.wanted, found.given)
        # A word says what it wants of another at a longer path than the other says what it is.
        if wants.source.leaf and (not has.source.leaf or len(has.source.path) > len(wants.source.path)):
            has, wants = wants, has
        one, other = (self._side(traced, feature, places) for traced in (has, wants))
        given, wanted = self._wording(feature, has.value)[1], self._wording(feature, wants.value)[2]
        message = f"{one.subject} {given} and {other.subject} {wanted}"
        return Clash(message, feature, (one, other), rule.name, *self._tracer.equation(rule, path))

    def _traced(self, daughter: Derivation, path: Path, value: Dag, other: Dag) -> _Traced:
        source = self._tracer.in_tree(daughter, path, other)
        token: Token | None = source.leaf.token if source.leaf else None
        if token and source.path and value.atom() == OTHER:
            value = Dag((token.hidden.get(source.path[-1], ""),))
        return _Traced(value, source, daughter, path)

    def _side(self, traced: _Traced, feature: str, places: _Places) -> Side:
        value, source, daughter, path = traced
        shown = self._wording(feature, value)[0]
        category = None if daughter is None else daughter.dag.atom(self._category_feature) or "phrase"
        phrase = _text(daughter) if daughter else ""
        if source.rule is not None:
            origin = self._tracer.equation(source.rule, source.path)[1]
            return Side(source.rule.name, shown, origin, None, None, category, phrase)
        if source.leaf is None or source.leaf.token is None:
            return Side("the empty edge", shown, Origin(""))
        token: Token = source.leaf.token
        stated = source.path[-1] if source.path else feature
        if (token, stated) not in self._origins:
            stating = (entry for entry in reversed(token.entries) if _states(entry, stated))
            self._origins[token, stated] = next(stating, token.entries[0]).origin
        # The rest of a word's list is not the rest of the phrase's, once a complement has been taken off.
        is_moved = stated != feature or (source.path != path and stated in (*source.path[:-1], *path[:-1]))
        start, end = places(source.leaf)
        return Side(
            token.text,
            shown,
            self._origins[token, stated],
            start,
            end,
            category,
            phrase,
            " ".join(source.path) * is_moved,
        )

    def _wording(self, feature: str, value: Dag) -> tuple[str, str, str]:
        """A value as it is written, as a word has it, and as one wants it."""
        if (feature, value) not in self._wordings:
            terms = [term for term in self._terms if term.feature == feature]
            fitting = [term for term in terms if subsumes(term.value, value)][:1]
            fitting = fitting or [term for term in terms if admits(value, term.value)]
            shown = repr(value)
            given = " or ".join(dict.fromkeys(term.given for term in fitting))
            wanted = " or ".join(dict.fromkeys(term.wanted for term in fitting)) or f"{feature}: {shown}"
            has = f"is {given}" if given else f"has {feature}: {shown}"
            self._wordings[feature, value] = shown, has, f"wants {wanted}"
        return self._wordings[feature, value]


def _text(node: Derivation) -> str:
    return " ".join([token.text for token in node.tokens()])


def _by_sharing(wanted: Dag, given: Dag) -> Iterator[tuple[Path, Dag, Dag]]:
    """Add what is wanted one equation at a time. The first that fails gives a path and two values."""
    values: list[Equation] = []
    shared: list[Equation] = []
    first: dict[str | int, Path] = {}
    for path, place in paths_in(wanted):
        if isinstance(place, int) and first.setdefault(place, path) != path:
            shared.append((path, first[place]))
        elif path and (isinstance(place, str) or not isinstance(wanted.nodes[place], frozendict)):
            values.append((path, wanted.get(*path) or EMPTY))
    for path, value in values + shared:
        if not (following := constrain([((), given), (path, value)])):
            asked, had = value if isinstance(value, Dag) else given.get(*value), given.get(*path)
            if asked and had and unify(asked, had) is None:
                yield path, asked, had
            return
        given = following[0]


def _with_each_fault(edge: Edge, seen: set[int], budget: Budget) -> Iterator[Derivation]:
    """For each place where a unification fails in the lightest trees of an edge, one of those trees."""
    if edge.node in seen or not is_relaxed(edge.dag):
        return
    seen.add(edge.node)
    for rule, daughters in builds(edge):
        budget.spend(1)
        if isclose(sum([daughter.weight for daughter in daughters], rule.weight), edge.weight):
            relaxed = [at for at, daughter in enumerate(daughters) if is_relaxed(daughter.dag)]
            trees = [daughter.lightest() for daughter in daughters]
            if not relaxed:
                yield Derivation(edge.dag, rule, tuple(trees))
            for at in relaxed[:1]:
                for below in _with_each_fault(daughters[at], seen, budget):
                    yield Derivation(edge.dag, rule, (*trees[:at], below, *trees[at + 1 :]))


def _failed_condition(rule: Rule, node: Derivation) -> Clash:
    """Every daughter fits, so a logical constraint fails, or else a structure would contain itself."""
    daughters: list[Equation] = [((str(n),), daughter.dag) for n, daughter in enumerate(node.daughters, 1)]
    wholes = constrain([((), rule.dag), *daughters])
    failed = [
        path for path, test in rule.conditions if wholes and not any(test.select(w, path) for w in wholes)
    ]
    lines = (
        (written[0].rstrip(" ."), origin)
        for origin, paths in rule.lines
        if paths[0] in failed[:1] and (written := _CONDITION.match(origin.text, origin.column - 1))
    )
    equation, origin = next(lines, ("a constraint" if rule.conditions else "its equations", rule.origin))
    what = (
        f"a constraint of the rule {rule.name} fails"
        if rule.conditions
        else f"the equations of the rule {rule.name} cannot all hold"
    )
    return Clash(f'{what} on "{_text(node)}"', "", (), rule.name, equation, origin)


def _states(entry: Entry, feature: str) -> bool:
    dags = entry.features.dags if entry.features else ()
    return any(isinstance(node, dict) and feature in node for dag in dags for node in dag.nodes)


def _characters(tree: Derivation, leaf: Derivation, words: Words) -> tuple[int, int]:
    """Where in the sentence a leaf of a whole tree is."""
    at, waiting = 0, [tree]
    while (node := waiting.pop()) is not leaf:
        if node.token is None:
            waiting += node.daughters[::-1]
        else:
            at += 1 + node.token.text.count(" ")
    return words.characters(at, at + leaf.token.text.count(" "))
