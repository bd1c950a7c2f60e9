"""Faults in a lexicon and a word grammar: what nothing reaches, builds or fits, and mistyped names."""

import re
from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from frozendict import frozendict

from morphbear.engine import Engine
from morphbear.errors import Diagnostic, Origin
from morphbear.features import EMPTY, Choice, Dag, unify
from morphbear.features.clashes import clashes
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import END, START, Entry, FeatureClass
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, MOTHER, Rule


def word_findings(engine: Engine) -> Iterator[Diagnostic]:
    grammar = engine.grammar
    samples: dict[FeatureClass, list[Entry]] = {}
    for section in grammar.words.sections if grammar.patr.rules else ():
        for entry in section:
            if entry.features is not None:
                samples.setdefault(entry.features, []).append(entry)
    misfits = list(_Fits(grammar, samples).findings()) if samples else []
    told = {finding.origin for finding in misfits}
    if grammar.lexicon:
        yield from (finding for finding in _unreachable(grammar) if finding.origin not in told)
    yield from misfits
    yield from _mistyped(grammar, samples)


def _unreachable(grammar: Grammar) -> Iterator[Diagnostic]:
    """Entries that no word can start before, or end after. A lexc reader has told of the first kind."""
    follow = grammar.continuations(grammar.patr.tiers - 1)
    sections = grammar.words.sections
    onward: dict[str, dict[str, Entry]] = {}
    for section in sections:
        onward.setdefault(section.name, {}).update((entry.continuation, entry) for entry in section)
    reached, waiting = set(), [START]
    for continuation in waiting:
        fresh = [name for name in follow.get(continuation, ()) if name not in reached]
        reached.update(fresh)
        waiting += [further for name in fresh for further in onward.get(name, ())]
    ending = {END}
    while more := {
        n
        for n, own in onward.items()
        if n not in ending and any(not ending.isdisjoint(follow.get(c, ())) for c in own)
    }:
        ending |= more
    is_told = grammar.words.long_symbols is not None
    for name, own in onward.items():
        if name not in reached and own and not is_told:
            first = next(entry for section in sections if section.name == name for entry in section)
            yield Diagnostic(
                first.origin, f'no word can have "{first.lexical}", or any other entry of "{name.strip()}"'
            )
        for continuation, entry in own.items() if name in reached else ():
            if (
                continuation in follow
                and ending.isdisjoint(follow[continuation])
                and "\n" not in continuation
            ):
                yield Diagnostic(
                    entry.origin,
                    f'no word can have this entry, since nothing after "{continuation}" ends a word',
                )


class _Fits:
    """Which entries and mothers unify with which daughters, each taken alone."""

    def __init__(self, grammar: Grammar, samples: dict[FeatureClass, list[Entry]]) -> None:
        self._patr = grammar.patr
        self._leaves = [
            (entry, dag)
            for entries in samples.values()
            for entry in dict.fromkeys([entries[0], *(e for e in entries if e.lexical in grammar.mentioned)])
            for dag in entry.dags()
        ]
        self._made = [dag for _, dag in self._leaves] + [
            rule.dag.get(MOTHER) or EMPTY for rule in grammar.patr.rules
        ]
        self._made += [Dag.of({grammar.patr.category_feature: EMPTY_CATEGORY})] * any(
            r.numbered for r in grammar.patr.rules
        )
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

    def findings(self) -> Iterator[Diagnostic]:
        patr = self._patr
        written: dict[Origin, list[Rule]] = {}
        for rule in patr.rules:
            written.setdefault(rule.origin, []).append(rule)
        for origin, rules in written.items():
            causes = [self._fault(rule) for rule in rules]
            for cause in list(filter(None, causes))[:1]:
                extent = "can never apply" if all(causes) else "has an alternative that can never apply"
                yield Diagnostic(
                    origin,
                    f"the rule {rules[0].name} {extent}: {cause}",
                    "error" if all(causes) else "warning",
                )
        if patr.start and not self._candidates(patr.start):
            yield Diagnostic(
                patr.rules[0].origin, f'nothing builds the start symbol "{patr.start[0]}"', "error"
            )
        daughters = list(
            dict.fromkeys(
                rule.dag.get(str(n)) or EMPTY for rule in patr.rules for n in range(1, rule.arity + 1)
            )
        )
        fitting = {
            e
            for e, dag in self._leaves
            if dag.atom(patr.category_feature) in patr.start or any(unify(d, dag) for d in daughters)
        }
        for entry in dict.fromkeys(entry for entry, _ in self._leaves if entry not in fitting):
            yield Diagnostic(
                entry.origin, f'no word can have "{entry.lexical}", since its features fit no rule'
            )

    def _fault(self, rule: Rule) -> str | None:
        for number in range(1, rule.arity + 1):
            wanted, candidates = rule.dag.get(str(number)) or EMPTY, self._candidates(rule.categories[number])
            if not candidates:
                return f'no entry is a "{rule.categories[number][0]}" and no rule builds one'
            if not any(unify(wanted, dag) for dag in candidates):
                path, value, other = min((list(clashes(wanted, dag)) for dag in candidates), key=len)[0]
                named = " ".join((rule.symbols[number], *path))
                return f"<{named}> = {value!r} always fails, as it does against {other!r}"
        return None


def _names(dag: Dag) -> Iterator[str]:
    for node in dag.nodes:
        if isinstance(node, frozendict):
            yield from node
        elif isinstance(node, Choice):
            yield from (name for alternative in node.alternatives for name in _names(alternative))


def _mistyped(grammar: Grammar, samples: dict[FeatureClass, list[Entry]]) -> Iterator[Diagnostic]:
    """A name that stands once in all the files, and is nearly one that stands more often."""
    dags = [rule.dag for rule in grammar.patr.rules] + [dag for features in samples for dag in features.dags]
    dags += [dag for template in grammar.patr.templates.values() for dag in template]
    names = {name for dag in dags for name in _names(dag) if len(name) > 2 and not name[-1].isdigit()}
    if not names:
        return
    use = re.compile(rf"(?m)[;%].*|<[^<>\n]*>|(?<![^\s\[,])({'|'.join(map(re.escape, names))})[ \t]*:")
    places = [
        (name, source, match.start())
        for source in grammar.files
        for match in (use.finditer(source.text) if ":" in source.text or "<" in source.text else ())
        for name in (match[0][1:-1].split() if match[0][0] == "<" else [match[1]])
        if name in names
    ]
    counts = Counter(name for name, _, _ in places)
    for name, source, offset in places:
        common = [other for other in names if counts[other] > 1]
        for other in get_close_matches(name, common, 1, 0.74) if counts[name] == 1 else ():
            if abs(len(other) - len(name)) < 2:
                origin = source.at_offset(source.text.index(name, offset), len(name))
                yield Diagnostic(origin, f'the feature "{name}" stands only here; did you mean "{other}"?')
