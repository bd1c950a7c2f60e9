"""Controlled rewriting systems (Hajič): whole words rewritten by rules that labels and continuations order.

Each rule has the same variables on both sides, so analysis runs the same rules from right to left.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from morphbear.errors import Origin
from morphbear.features import Dag
from morphbear.lexicon.entries import WHOLE_WORDS, Entry, FeatureClass, Morphemes
from morphbear.limits import Budget
from morphbear.notations.glossings import ByMorphemes
from morphbear.notations.paradigms.strings import Spec, Variable
from morphbear.orthography.pairs import BOUNDARY
from morphbear.support.source import Source

DONE = 0
"""The continuation that ends a derivation."""

SEPARATOR = "#"
"""A rule may end a word with this, as the paper's do. It is no part of the spelling."""

_State = tuple[str, int, frozenset[str]]
"""A string, a label, and the meanings used so far."""


@dataclass(frozen=True, slots=True, eq=False)
class Rewrite:
    """A rule: at one of its `labels` it turns `before` into `after`, and goes on to a continuation."""

    labels: frozenset[int]
    meanings: frozenset[str]
    before: Spec
    after: Spec
    continuations: frozenset[int]
    origin: Origin


def _has_only(meanings: frozenset[str], state: _State) -> bool:
    return state[2] <= meanings


@dataclass
class RewritingSystem(ByMorphemes):
    """It is the glossing of its lexicon, since the rules make a word's one entry when it is asked for."""

    source: Source
    split: Callable[[str], Sequence[str]]
    """Cuts a form into the symbols of the spelling rules."""
    meanings: list[str] = field(default_factory=list)
    types: dict[Variable, Callable[[str], bool]] = field(default_factory=dict)
    rules: list[Rewrite] = field(default_factory=list)
    dictionary: dict[str, dict[int, int]] = field(default_factory=dict)
    """For each lexical unit, its pattern numbers and the line that gives each."""
    is_loose: bool = False
    """Can a boundary come to stand anywhere? Then one at an edge, or beside another, is dropped."""
    _classes: dict[frozenset[str], FeatureClass] = field(default_factory=dict)

    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> list[Morphemes]:
        forms = [path[0].lexical for path in paths]
        if self.is_loose:
            return self._by_synthesis(forms, budget)
        return [
            (self._entry(form, word, used, line),)
            for form in forms
            for (word, used), line in self._sources(form, budget).items()
        ]

    def _sources(self, form: str, budget: Budget) -> dict[tuple[str, frozenset[str]], int]:
        """Run the rules backwards from a form, and keep each word of the dictionary that they reach."""
        starts = [(text, DONE, frozenset[str]()) for text in (form, form + SEPARATOR)]
        found = (
            (word, used, self.dictionary.get(word, {}).get(label))
            for word, label, used in self._run(starts, budget, True, lambda state: True)
        )
        return {(word, used): line for word, used, line in found if line}

    def _by_synthesis(self, forms: list[str], budget: Budget) -> list[Morphemes]:
        """The rules are undone with no regard to boundaries, and each word reached is run forwards."""
        meanings: dict[str, frozenset[str]] = {}
        for letters in dict.fromkeys(form.replace(BOUNDARY, "") for form in forms):
            for word, used in self._without_boundaries._sources(letters, budget):
                meanings[word] = meanings.get(word, used) | used
        wanted, found = set(forms), list[Entry]()
        for word, most in meanings.items():
            found += self._synthesised(word, partial(_has_only, most), budget)
        return [(entry,) for entry in found if entry.lexical in wanted]

    @cached_property
    def _without_boundaries(self) -> "RewritingSystem":
        def bare(side: Spec) -> Spec:
            parts = (part.replace(BOUNDARY, "") if isinstance(part, str) else part for part in side)
            return tuple([part for part in parts if part != ""])

        rules = [replace(rule, before=bare(rule.before), after=bare(rule.after)) for rule in self.rules]
        return replace(self, rules=rules, types=dict.fromkeys(self.types, lambda text: True))

    def words_with_lemma(self, lemma: str, budget: Budget) -> list[Entry]:
        return self._synthesised(lemma, lambda state: True, budget)

    def words_with_gloss(self, gloss: str, budget: Budget) -> list[Entry]:
        parts = gloss.split("+")
        return [entry for at in range(len(parts)) for entry in self._with_meanings(parts, at, budget)]

    def _with_meanings(self, parts: list[str], lemma_at: int, budget: Budget) -> list[Entry]:
        """A derivation is given up once it has a meaning too many, or one is out of its reach."""
        wanted = frozenset(parts[:lemma_at] + parts[lemma_at + 1 :])

        def may_succeed(state: _State) -> bool:
            _, label, used = state
            return used <= wanted and wanted - used <= self._meanings_ahead.get(label, frozenset())

        return self._synthesised(parts[lemma_at], may_succeed, budget)

    def _synthesised(self, lemma: str, may_succeed: Callable[[_State], bool], budget: Budget) -> list[Entry]:
        found = {}
        for pattern, line in self.dictionary.get(lemma, {}).items():
            for text, label, used in self._run([(lemma, pattern, frozenset())], budget, False, may_succeed):
                form = text.removesuffix(SEPARATOR)
                form = BOUNDARY.join(filter(None, form.split(BOUNDARY))) if self.is_loose else form
                if label == DONE and form:
                    found[form, used] = line
        return [self._entry(form, lemma, used, line) for (form, used), line in found.items()]

    def has_gloss(self, morphemes: Morphemes, asked: str, gloss: Callable[[], str]) -> bool:
        """Meanings are a set, so a request may have them in any order."""
        return sorted(asked.split("+")) == sorted(gloss().split("+"))

    def values(self, what: str) -> tuple[list[str], bool]:
        return super().values(what.replace(",", " "))[0], True

    def lemmas(self) -> list[str]:
        return list(self.dictionary)

    def _run(
        self, starts: list[_State], budget: Budget, backwards: bool, may_succeed: Callable[[_State], bool]
    ) -> Iterator[_State]:
        """Every state that the rules lead to.

        Only a rule that lengthens the string and can be reached again may go on for ever. So `chain` bounds
        the uses of such rules, and only in a derivation that has used one of them twice.
        """
        lengthenings: dict[_State, tuple[Rewrite, ...]] = dict.fromkeys(starts, ())
        agenda = list(starts)
        for state in agenda:
            yield state
            for rule, following in self._steps(state, budget, backwards):
                if following in lengthenings or not may_succeed(following):
                    continue
                used = lengthenings[state]
                if len(following[0]) > len(state[0]) and rule in self._cyclic:
                    used = (*used, rule)
                if len(used) > budget.limits.chain and len(used) > len(set(used)):
                    budget.cut(budget.limits.passed("chain", "the rewriting rules go on applying"))
                else:
                    lengthenings[following] = used
                    agenda.append(following)

    @cached_property
    def _labels_ahead(self) -> dict[int, set[int]]:
        """For each label, those that a derivation may come to from it, itself included."""
        onward: dict[int, set[int]] = {}
        for rule in self.rules:
            for label in rule.labels:
                onward.setdefault(label, set()).update(rule.continuations)

        def reached(start: int) -> set[int]:
            found = new = {start}
            while new := {more for label in new for more in onward.get(label, ())} - found:
                found = found | new
            return found

        return {label: reached(label) for label in onward}

    @cached_property
    def _meanings_ahead(self) -> dict[int, frozenset[str]]:
        return {
            label: frozenset().union(*(rule.meanings for rule in self.rules if rule.labels & ahead))
            for label, ahead in self._labels_ahead.items()
        }

    @cached_property
    def _cyclic(self) -> set[Rewrite]:
        """The rules whose continuations lead back to them."""
        ahead = self._labels_ahead
        return {r for r in self.rules if any(r.labels & ahead.get(label, set()) for label in r.continuations)}

    def _steps(self, state: _State, budget: Budget, backwards: bool) -> Iterator[tuple[Rewrite, _State]]:
        text, label, used = state
        for rule in self.rules:
            ends = ((rule.labels, rule.before), (rule.continuations, rule.after))
            (entering, old), (leaving, new) = reversed(ends) if backwards else ends
            for values in self._matches(old, text, {}, budget) if label in entering else ():
                result = "".join(part if isinstance(part, str) else values[part] for part in new)
                for following in sorted(leaving):
                    yield rule, (result, following, used | rule.meanings)

    def _matches(
        self, spec: Sequence[str | Variable], text: str, values: Mapping[Variable, str], budget: Budget
    ) -> Iterator[Mapping[Variable, str]]:
        budget.spend(1)
        if not spec:
            yield from () if text else (values,)
        elif isinstance(head := spec[0], str) or head in values:
            literal = head if isinstance(head, str) else values[head]
            if text.startswith(literal):
                yield from self._matches(spec[1:], text[len(literal) :], values, budget)
        elif isinstance(last := spec[-1], str):
            if text.endswith(last):
                yield from self._matches(spec[:-1], text[: -len(last)], values, budget)
        else:
            for cut in range(0 if spec[1:] else len(text), len(text) + 1):
                if self.types[head](text[:cut]):
                    yield from self._matches(spec[1:], text[cut:], {**values, head: text[:cut]}, budget)

    def _entry(self, form: str, lemma: str, used: frozenset[str], line: int) -> Entry:
        if used not in self._classes:
            tag = "+".join(meaning for meaning in self.meanings if meaning in used)
            self._classes[used] = FeatureClass((Dag.of(dict.fromkeys(used, "+")),), (), tag)
        return Entry(form, self.split(form), WHOLE_WORDS, self.source, line, "", lemma, self._classes[used])
