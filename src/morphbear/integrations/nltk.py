"""Analyses as NLTK feature structures, and as the words of its feature chart parser."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

from frozendict import frozendict

from morphbear.analysis import Analysis, complete
from morphbear.analyzer import Analyzer
from morphbear.checking.inventory import Inventory
from morphbear.errors import MorphbearError
from morphbear.features import EMPTY, NOT, Dag, Equation, Path, admits, constrain, expansions
from morphbear.features.paths import paths_in
from morphbear.notations.patr.mentions import Owner
from morphbear.notations.patr.reader import PatrReader
from morphbear.support.misspellings import likely
from morphbear.support.source import Loader, Source

try:
    from nltk.featstruct import TYPE, FeatDict
    from nltk.grammar import FeatStructNonterminal, FeatureGrammar, Production
    from nltk.parse import FeatureChartParser
    from nltk.sem.logic import Variable
except ImportError as error:
    raise ImportError("this needs NLTK; in a clone of morphbear, run: pip install '.[nltk]'") from error

__all__ = ["Names", "featstructs", "parse", "productions"]

_CONSTANTS = {"+": True, "-": False, "True": True, "False": False, "None": None}
_NO_CATEGORY = "X"
_DEEPEST = 5
"""How far into a word's structure its features are looked for."""


@dataclass(frozen=True, eq=False)
class Names:
    """What an NLTK grammar calls the morphology's categories, features and values."""

    categories: Mapping[str, str] = field(default_factory=dict)
    """A key is a category, or a feature structure such as `[cat: verb, frame: none]`."""
    features: Mapping[str, str] = field(default_factory=dict)
    """One name is replaced wherever it stands. A path such as `agr nbr` is moved."""
    values: Mapping[str, object] = field(default_factory=dict)
    """A key is a value, or a feature and a value, such as `case nom`."""
    unsupplied: Collection[str] = ()
    """Names in the NLTK grammar that no word has, and that are to be no error."""
    _words: "WeakKeyDictionary[Analyzer, _Words]" = field(
        default_factory=WeakKeyDictionary, init=False, repr=False
    )

    @cached_property
    def _patterns(self) -> dict[str, Dag]:
        reader = PatrReader([], Loader())
        described = (key for key in self.categories if key.startswith(("[", "<", "{")))
        return {key: reader.structure(Source("the names of categories", key)) for key in described}

    def _categories(self, category: str, dag: Dag) -> list[str]:
        keys = [
            key
            for key, pattern in self._patterns.items()
            if any(admits(dag, p) for p in pattern.alternatives)
        ]
        return list(dict.fromkeys(self.categories.get(key, key) for key in keys or [category]))

    def _path(self, path: Path) -> Path:
        size = next((n for n in range(len(path), 1, -1) if " ".join(path[:n]) in self.features), 0)
        moved = self.features[" ".join(path[:size])].split() if size else []
        return (*moved, *(step for name in path[size:] for step in self.features.get(name, name).split()))

    def _atom(self, feature: str, atom: str) -> str:
        return str(self.values.get(f"{feature} {atom}", self.values.get(atom, atom)))

    def _renamed(self, dag: Dag) -> Dag:
        if not self.features and not self.values:
            return dag
        equations: list[Equation] = []
        first: dict[int, Path] = {}
        for path, place in list(paths_in(dag))[1:]:
            if isinstance(place, str):
                equations.append((self._path(path), Dag((self._atom(path[-1], place),))))
            elif first.setdefault(place, path) != path:
                equations.append((self._path(path), self._path(first[place])))
            elif not dag.nodes[place]:
                equations.append((self._path(path), EMPTY))
        for renamed in constrain(equations):
            return renamed
        raise MorphbearError(f"with these names, two features of {dag!r} become one, and their values differ")


_AS_THEY_ARE = Names()
_INVENTORIES: WeakKeyDictionary[Analyzer, Inventory] = WeakKeyDictionary()


def _inventory(analyzer: Analyzer) -> Inventory:
    return _INVENTORIES.get(analyzer) or _INVENTORIES.setdefault(analyzer, Inventory(analyzer._grammar))


def featstructs(analysis: Analysis, names: Names | None = None) -> list[Any]:
    """One `FeatStruct` for each alternative of the analysis, since NLTK has no disjunction.

    Its type is the word's category, and `lemma` is added. Numbers, `+`, `-`, `True`, `False` and `None`
    become the Python values that NLTK reads them as in a grammar.
    """
    return _featstructs(analysis, names or _AS_THEY_ARE, None)


def _featstructs(analysis: Analysis, names: Names, inventory: Inventory | None) -> list[Any]:
    structures = []
    for dag in (
        case for one in expansions(analysis.dag) for case in _positive(one, analysis.word, inventory)
    ):
        if dag.get("lemma") is None:
            dag = constrain([((), dag), (("lemma",), Dag((analysis.lemma,)))])[0]
        for category in names._categories(dag.atom(analysis._category_feature) or _NO_CATEGORY, dag):
            structures.append(_convert(names._renamed(dag)))
            structures[-1][TYPE] = category
    return structures


def _positive(dag: Dag, word: str, inventory: Inventory | None) -> list[Dag]:
    """NLTK has no negation either, so each feature that one names takes in turn every value that it may."""
    if not dag.has_negation():
        return [dag]
    cases = [dag]
    for path, _ in paths_in(dag):
        negated = dag.get(*path, NOT)
        for pattern in expansions(negated) if negated else ():
            ends = [below for below, place in paths_in(pattern) if isinstance(place, str)] or [()]
            for whole in (path + below for below in ends):
                atoms = sorted(inventory.values(whole[-1]) or ()) if inventory and whole else []
                cases = [
                    done
                    for case in cases
                    for a in atoms
                    for done in constrain([((), case), (whole, Dag((a,)))])
                ]
    if not cases or any(case.has_negation() for case in cases):
        cure = (
            "declare the values of its features"
            if inventory
            else "call productions, which knows the other values"
        )
        raise MorphbearError(f'"{word}" has a negative value, which NLTK lacks; {cure}')
    return list(dict.fromkeys(cases))


def productions(analyzer: Analyzer, words: Iterable[str], names: Names | None = None) -> list[Any]:
    """A lexical production for each reading of each word."""
    inventory = _inventory(analyzer)
    found = ((word, a) for word in dict.fromkeys(words) for a in complete(analyzer.analyze(word)))
    return list(
        dict.fromkeys(
            Production(each, [word])
            for word, a in found
            for each in _featstructs(a, names or _AS_THEY_ARE, inventory)
        )
    )


def parse(
    grammar: Any, words: Sequence[str], analyzer: Analyzer, names: Names | None = None
) -> Iterator[Any]:
    """Parse with a `FeatureGrammar`, whose words come from a morphology.

    A name that the grammar asks for and that no word supplies raises `MorphbearError`, since the rules would
    otherwise let anything through, or nothing.
    """
    names = names or _AS_THEY_ARE
    if analyzer not in names._words:
        names._words[analyzer] = _Words(_inventory(analyzer), names)
    lacking = [
        cause for name, cause in _lacking(grammar, names._words[analyzer]) if name not in names.unsupplied
    ]
    if lacking:
        cure = (
            "Say what the morphology calls them, with names=Names(categories=..., features=..., values=...)"
        )
        listed = "".join(f"  {cause}\n" for cause in dict.fromkeys(lacking))
        raise MorphbearError(f"this NLTK grammar has names that no word supplies:\n{listed}{cure}")
    whole = FeatureGrammar(grammar.start(), [*grammar.productions(), *productions(analyzer, words, names)])
    trees: Iterator[Any] = iter(FeatureChartParser(whole).parse(words))
    return trees


def _value(atom: str) -> object:
    return int(atom) if re.fullmatch(r"-?[0-9]{1,100}", atom) else _CONSTANTS.get(atom, atom)


def _convert(dag: Dag) -> Any:
    done: dict[int, Any] = {}
    numbers = count(1)

    def value(place: str | int) -> Any:
        if isinstance(place, str):
            return _value(place)
        if place not in done:
            node = dag.nodes[place]
            assert isinstance(node, frozendict)
            done[place] = FeatStructNonterminal() if node or not place else Variable(f"?v{next(numbers)}")
            for name, target in node.items():
                done[place][name] = value(target)
        return done[place]

    return value(0)


class _Words:
    """What the words of a morphology can have, under the names of an NLTK grammar."""

    def __init__(self, inventory: Inventory, names: Names) -> None:
        self.categories: dict[str, set[str]] = {}
        """The features at the top of each."""
        self.values: dict[str, set[object] | None] = {}
        """Those of each feature, wherever it stands, or None if it may have any."""
        self._check_keys(inventory, names)
        feature = inventory.grammar.patr.category_feature
        for category in inventory.start or [_NO_CATEGORY]:
            keys = [
                key
                for key, dag in names._patterns.items()
                if any(category in (d.options(feature) or [category]) for d in dag.alternatives)
            ]
            tops = [
                self.categories.setdefault(names.categories.get(key, key), set()) for key in [*keys, category]
            ]
            paths: list[Path] = [(name,) for name in inventory.features_of(Owner(category, True))]
            for path in paths:
                if path[-1] not in path[:-1]:
                    paths += [
                        (*path, name)
                        for name in inventory.features_of(Owner(path[-1]))
                        if len(path) < _DEEPEST
                    ]
                theirs, atoms = names._path(path), inventory.atoms_of(Owner(path[-1]))
                for top in tops:
                    top.add(theirs[0])
                *_, known = (self.values.setdefault(name, set()) for name in theirs)
                is_open = known is None or atoms is None
                self.values[theirs[-1]] = (
                    None
                    if is_open
                    else {*(known or ()), *(_value(names._atom(path[-1], a)) for a in atoms or ())}
                )

    def _check_keys(self, inventory: Inventory, names: Names) -> None:
        causes = [cause for dag in names._patterns.values() for _, cause in inventory.lacking(dag)]
        features = sorted(inventory.features)
        atoms = sorted({atom for name in features for atom in inventory.values(name) or ()})
        keys = [
            ("category", key, inventory.start)
            for key in names.categories
            if key not in (*names._patterns, _NO_CATEGORY)
        ]
        keys += [("feature", name, features) for key in names.features for name in key.split()]
        causes += [
            f'this grammar has no {kind} "{key}"{likely(key, known)}'
            for kind, key, known in keys
            if key not in known
        ]
        for feature, _, atom in (key.rpartition(" ") for key in names.values):
            if feature:
                causes += [cause for _, cause in inventory.lacking(Dag.of({feature: atom}))]
            elif atom not in atoms:
                causes.append(f'this grammar has no value "{atom}"{likely(atom, atoms)}')
        if causes:
            raise MorphbearError(f"the keys of Names are the morphology's own names, but {causes[0]}")


def _mentions(symbol: Any, above: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Each path of a nonterminal with its value, but for NLTK's own type and slash."""
    for name, value in symbol.items() if isinstance(symbol, FeatDict) and len(above) < 2 * _DEEPEST else ():
        if isinstance(name, str):
            yield (*above, name), value
            yield from _mentions(value, (*above, name))


def _lacking(grammar: Any, words: _Words) -> Iterator[tuple[str, str]]:
    """Each name that a daughter asks for and that no word or mother has, with a message."""
    built = {production.lhs().get(TYPE) for production in grammar.productions()}
    given: dict[str, set[object]] = {}
    # For each feature, those that share a variable with it, at once or by way of others.
    equal: dict[str, set[str]] = {}
    for production in grammar.productions():
        for path, value in _mentions(production.lhs()):
            given.setdefault(path[-1], set()).update([value] if isinstance(value, str | int | None) else [])
        variables: dict[Any, set[str]] = {}
        for path, value in (
            found for symbol in (production.lhs(), *production.rhs()) for found in _mentions(symbol)
        ):
            if isinstance(value, Variable):
                variables.setdefault(value, set()).add(path[-1])
        for features in variables.values():
            joined = features.union(*(equal.get(name, ()) for name in features))
            equal |= dict.fromkeys(joined, joined)
    for daughter in (symbol for production in grammar.productions() for symbol in production.rhs()):
        category = daughter.get(TYPE) if isinstance(daughter, FeatDict) else None
        if isinstance(category, str) and category not in built and category not in words.categories:
            yield category, f'the category "{category}"{likely(category, words.categories)}'
            continue
        for path, value in _mentions(daughter):
            name, is_word = path[-1], category in words.categories and category not in built
            known = (
                words.categories[category or ""]
                if is_word and len(path) == 1
                else {*words.values, *(() if is_word else given)}
            )
            values = [words.values[other] for other in equal.get(name, [name]) if other in words.values]
            if name not in known:
                yield name, f'the feature "{name}" of {category}{likely(name, sorted(known))}'
            elif isinstance(value, str | int | None) and values and None not in values:
                possible = set().union(
                    *filter(None, values), *(given.get(other, ()) for other in equal.get(name, [name]))
                )
                # A rule may ask for -AUX where the words say only +AUX.
                if value not in possible and not (isinstance(value, bool) and (not value) in possible):
                    yield (
                        str(value),
                        f'the value "{value}" of {name}{likely(str(value), sorted(map(str, possible)))}',
                    )
