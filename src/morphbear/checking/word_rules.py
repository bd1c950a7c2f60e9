"""PATR rules that nothing fits, that nothing uses or that stand twice, and entries that fit no rule."""

import re
from collections.abc import Iterator
from dataclasses import fields
from itertools import combinations
from os.path import basename

from morphbear.checking.inventory import Inventory
from morphbear.checking.possible_values import STRUCTURE, PossibleValues, values_at
from morphbear.errors import Diagnostic, Origin
from morphbear.features import EMPTY, Dag, Path, unify
from morphbear.features.clashes import clashes
from morphbear.features.paths import paths_in
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry, FeatureClass
from morphbear.lexicon.parts import BY_RULE
from morphbear.support.misspellings import likely
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, MOTHER, Rule

_ATOMIC = re.compile(r"<[^<>]*>\s*=\s*(\w+|[-+](?!\S)|\{[\w\s+-]*\})")
_NOT_MEANING = ("name", "origin", "symbols", "lines", "weight", "is_named", "fallback_level")
"""The fields in which two rules may differ and still build the same."""


def rule_findings(inventory: Inventory, possible: PossibleValues) -> list[Diagnostic]:
    """With no words, there is no telling what fits a rule."""
    grammar = inventory.grammar
    written: dict[Origin, list[Rule]] = {}
    for rule in grammar.patr.rules:
        written.setdefault(rule.origin, []).append(rule)
    samples: dict[FeatureClass, list[Entry]] = {}
    parted: set[str] = set()
    for entry in (entry for section in grammar.words.sections if written for entry in section):
        if entry.features is not None:
            samples.setdefault(entry.features, []).append(entry)
        if entry.parts.startswith(BY_RULE):
            parted.update((entry.parts.removeprefix(BY_RULE) or entry.section).split("\t"))
    found = [*_repeated(written), *_lost_alternatives(written), *_unreached(grammar, written, parted)]
    if samples or (written and inventory.words):
        fits = _Fits(inventory, possible, samples)
        dead = list(fits.dead_rules(written))
        found += [*(dead or fits.endless(written)), *fits.missing_start(), *fits.unused_entries()]
    return found


def _repeated(written: dict[Origin, list[Rule]]) -> Iterator[Diagnostic]:
    names = [field.name for field in fields(Rule) if field.name not in _NOT_MEANING]
    first: dict[object, Origin] = {}
    for origin, rules in written.items():
        meaning = frozenset(tuple(getattr(rule, name) for name in names) for rule in rules)
        if (earlier := first.setdefault(meaning, origin)) != origin:
            where = f"{basename(earlier.file)}:{earlier.line}"
            yield Diagnostic(
                origin, f"the rule {rules[0].name} repeats that at {where}, so each of its trees comes twice"
            )


def _lost_alternatives(written: dict[Origin, list[Rule]]) -> Iterator[Diagnostic]:
    """An atom where the rest of a rule has a structure. The reader drops the alternative that says so."""
    for rules in written.values():
        for origin, (path, *others) in rules[0].lines:
            stated = _ATOMIC.match(origin.text, origin.column - 1)
            if (
                stated
                and not others
                and all(values_at(rule.dag, path) == frozenset([STRUCTURE]) for rule in rules)
            ):
                cause = f"{stated[0]} can never hold, since that is a structure; is the path cut short?"
                yield Diagnostic(origin, cause)


def _quoted(rule: Rule, number: int) -> bool:
    return bool(rule.words and rule.words[number])


def _unreached(grammar: Grammar, written: dict[Origin, list[Rule]], parted: set[str]) -> Iterator[Diagnostic]:
    """`parted` are the categories by which entries have their parts found."""
    patr = grammar.patr
    reached, waiting = {*patr.start, *parted}, list(patr.rules)
    while used := [
        rule for rule in waiting if not rule.categories[0] or reached.intersection(rule.categories[0])
    ]:
        if any(
            not rule.categories[n] and not _quoted(rule, n) for rule in used for n in range(1, rule.arity + 1)
        ):
            return
        reached.update(name for rule in used for names in rule.categories[1:] for name in names)
        waiting = [rule for rule in waiting if rule not in used]
    for origin, rules in written.items() if patr.start else ():
        if all(rule in waiting for rule in rules):
            name, start = rules[0].categories[0][0], " or ".join(patr.start)
            is_named_once = sum(name in names for rule in waiting for names in rule.categories) == len(rules)
            cure = likely(name, sorted(reached)) if is_named_once else ""
            if not cure and patr.start == patr.rules[0].categories[0]:
                cure = f'; if it is to be the start symbol, write "Parameter: Start symbol is {name}."'
            cause = f"the rule {rules[0].name} builds a {name}, which the start symbol {start} never reaches"
            yield Diagnostic(origin, cause + cure)


def _mentioned_matches(grammar: Grammar) -> Iterator[tuple[Entry, Dag]]:
    """For each pattern or guess, the features of every form that it matches and that a rule names."""
    atoms = sorted(set(grammar.patr.atoms()))
    for section in (section for section in grammar.words.sections if section.pattern is not None):
        matches = (entry for atom in atoms for entry in grammar.trees.find(section, atom))
        yield from ((section.listing[section.rows[0]], dag) for entry in matches for dag in entry.dags())


class _Fits:
    """Which entries and mothers unify with which daughters, each taken alone."""

    def __init__(
        self, inventory: Inventory, possible: PossibleValues, samples: dict[FeatureClass, list[Entry]]
    ) -> None:
        grammar = inventory.grammar
        self._patr = grammar.patr
        self._possible = possible
        # One entry stands for its class, except those whose form, lemma or gloss the grammar mentions.
        self._leaves = [
            (entry, dag)
            for features, entries in samples.items()
            for entry in entries
            if entry is entries[0] or not grammar.mentioned.isdisjoint(map(entry.filler, features.slots))
            for dag in entry.dags()
        ]
        self._leaves += _mentioned_matches(grammar)
        categories = inventory.word_categories if inventory.words else []
        categories = [*categories, *[EMPTY_CATEGORY] * any(rule.numbered for rule in grammar.patr.rules)]
        self._words = [dag for _, dag in self._leaves]
        self._words += [Dag.of({grammar.patr.category_feature: name}) for name in categories]
        feature, lexical = grammar.patr.category_feature, grammar.patr.lexical_feature
        self._words += [Dag.of({feature: f'"{word}"', lexical: word}) for word in inventory.quoted_words]
        self._made = self._words + [
            dag.get(MOTHER) or EMPTY
            for rule in grammar.patr.rules
            for first in rule.successors(0)
            for dag in rule.dags_with(first)
        ]
        self._by_category: dict[str, list[Dag]] = {}
        for dag in dict.fromkeys(self._made):
            for category in dag.options(grammar.patr.category_feature) or ("",):
                self._by_category.setdefault(category, []).append(dag)

    def _candidates(self, categories: tuple[str, ...]) -> list[Dag]:
        return (
            [dag for name in (*categories, "") for dag in self._by_category.get(name, ())]
            if categories
            else self._made
        )

    def dead_rules(self, written: dict[Origin, list[Rule]]) -> Iterator[Diagnostic]:
        for origin, rules in written.items():
            faults = [self._faults(rule) for rule in rules]
            is_dead = not any(map(_can_avoid, rules, faults))
            for cause in [cause for at in faults for cause in at.values()][:1]:
                extent = "can never apply" if is_dead else "has an alternative that can never apply"
                yield Diagnostic(
                    origin,
                    f"the rule {rules[0].name} {extent}: {cause}",
                    "error" if is_dead else "warning",
                )

    def endless(self, written: dict[Origin, list[Rule]]) -> Iterator[Diagnostic]:
        """Rules that need their own result, where no other rule or entry gives a first one."""
        feature = self._patr.category_feature
        built = {name for dag in self._words for name in dag.options(feature) or ("",)}

        def can_apply(rule: Rule) -> bool:
            return bool(
                rule.usable(lambda n: not rule.categories[n] or built.intersection(rule.categories[n]))
            )

        waiting = list(self._patr.rules)
        while ready := list(filter(can_apply, waiting)):
            built.update(name for rule in ready for name in rule.categories[0] or ("",))
            waiting = [rule for rule in waiting if rule not in ready]
        for origin, rules in written.items() if "" not in built else ():
            if all(rule in waiting for rule in rules):
                name = next(
                    names[0] for names in rules[0].categories[1:] if names and built.isdisjoint(names)
                )
                cause = f"no entry is a {name}, and every rule for one needs what can never be built"
                yield Diagnostic(origin, f"the rule {rules[0].name} can never apply: {cause}", "error")

    def missing_start(self) -> Iterator[Diagnostic]:
        missing = [name for name in self._patr.start if not self._candidates((name,))]
        for name in missing:
            cause = f'nothing builds the start symbol "{name}"{likely(name, self._by_category)}'
            severity = "error" if len(missing) == len(self._patr.start) else "warning"
            yield Diagnostic(self._patr.rules[0].origin, cause, severity)

    def unused_entries(self) -> Iterator[Diagnostic]:
        patr = self._patr
        daughters = dict.fromkeys(
            (wanted, self._from_sisters(rule, number))
            for rule in patr.rules
            for number in range(1, rule.arity + 1)
            for wanted in _wanted(rule, number)
        )

        def fits(dag: Dag) -> bool:
            return dag.atom(patr.category_feature) in patr.start or any(
                unify(wanted, dag)
                and all((values_at(dag, path) or values) & values for path, values in agreed)
                for wanted, agreed in daughters
            )

        fitting: set[Entry] = set()
        for entry, dag in self._leaves:
            if entry not in fitting and fits(dag):
                fitting.add(entry)
        named = [name for rule in patr.rules for names in rule.categories for name in names]
        for entry, dag in {entry: dag for entry, dag in self._leaves if entry not in fitting}.items():
            category = dag.atom(patr.category_feature) or ""
            hint = likely(category, named) if category not in named else ""
            yield Diagnostic(
                entry.origin, f'no word can have "{entry.lexical}", since its features fit no rule{hint}'
            )

    def _faults(self, rule: Rule) -> dict[int, str]:
        """The daughters that nothing fits, by number, and why."""
        faults = {}
        for number in range(1, rule.arity + 1):
            wanted, candidates = _wanted(rule, number), self._candidates(rule.categories[number])
            if not candidates:
                name = rule.categories[number][0]
                faults[number] = (
                    f'no entry is a "{name}" and no rule builds one{likely(name, self._by_category)}'
                )
            elif not wanted:
                faults[number] = f"the equations of {rule.symbols[number]} contradict the others"
            elif not any(unify(one, dag) for one in wanted for dag in candidates):
                path, value, other = min((list(clashes(wanted[0], dag)) for dag in candidates), key=len)[0]
                named = " ".join((rule.symbols[number], *path))
                others = sorted({atom for dag in candidates for atom in values_at(dag, path) or ()})
                hint = likely(value.atom() or "", others)
                faults[number] = f"<{named}> = {value!r} always fails, as it does against {other!r}{hint}"
            elif all(causes := [self._impossible(rule, number, dag) for dag in wanted]):
                faults[number] = causes[0]
        return faults or self._unequal(rule)

    def _impossible(self, rule: Rule, number: int, wanted: Dag) -> str:
        """A value that a daughter is asked for, and that no phrase of its category gets from its words."""
        for path, place in list(paths_in(wanted))[1:]:
            asked = values_at(wanted, (), place)
            if asked and (values := self._possible.of(rule.categories[number], path)) and not asked & values:
                hint = likely(min(asked), sorted(values)) if STRUCTURE not in asked else ""
                equation = f"<{' '.join((rule.symbols[number], *path))}> = {wanted.get(*path)!r}"
                return f"{equation} always fails, since that is always {_either(values)}{hint}"
        return ""

    def _from_sisters(self, rule: Rule, number: int) -> tuple[tuple[Path, frozenset[str]], ...]:
        """The values that other daughters leave to some paths of this one."""
        return tuple(
            (this_side[1], values)
            for sides in _agreements(rule)
            for this_side, (sister, path) in (sides, sides[::-1])
            if str(this_side[0]) == rule.slot(number)
            and (values := self._possible.of(rule.categories[sister], path))
        )

    def _unequal(self, rule: Rule) -> dict[int, str]:
        """An equation between two daughters whose values are never the same."""
        for sides in _agreements(rule):
            one, other = (self._possible.of(rule.categories[number], path) for number, path in sides)
            if one and other and not one & other:
                equation = " = ".join(f"<{' '.join((rule.symbols[n], *path))}>" for n, path in sides)
                cause = f"one is always {_either(one)} and the other {_either(other)}"
                return {sides[0][0]: f"{equation} always fails, since {cause}"}
        return {}


def _agreements(rule: Rule) -> list[tuple[tuple[int, Path], tuple[int, Path]]]:
    """The paths of its daughters that a rule always makes equal, two by two."""
    shared: dict[int, list[tuple[int, Path]]] = {}
    for path, place in paths_in(rule.dag):
        if isinstance(place, int) and path[1:] and path[0].isdigit() and path[0] != MOTHER:
            shared.setdefault(place, []).append((int(path[0]), path[1:]))
    return [two for paths in shared.values() for two in combinations(paths[:4], 2)]


def _either(values: frozenset[str]) -> str:
    names = sorted("a structure" if value == STRUCTURE else value for value in values)
    return " or ".join(names[:6]) + " or the like" * (len(names) > 6)


def _can_avoid(rule: Rule, faults: dict[int, str]) -> bool:
    return bool(rule.usable(lambda number: number not in faults))


def _wanted(rule: Rule, number: int) -> list[Dag]:
    """What a rule asks of one of its daughters."""
    return [dag.get(rule.slot(number)) or EMPTY for dag in rule.dags_with(number)]
