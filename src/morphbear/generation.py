"""Generation from a lemma: the same lexicon, chart and spelling rules, run from the other end.

A lemma's *seeds* are the rows of morphemes that it is made of, and the same rows with an irregular form
put in. Each seed goes on the chart with every inflection that could stand around it, and the paths that
have the wanted features are spelt.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from morphbear.analysis import Analysis
from morphbear.engine import Engine, gloss_parts, tag
from morphbear.grammar import Stage
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.limits import Budget
from morphbear.wordgrammar.words import Structure

Cells = Callable[[Structure, dict[str, str]], Sequence[object]]
"""Says which of the wanted cells of a paradigm a word with this structure fills."""


class Generator:
    def __init__(self, engine: Engine, stages: Sequence[Stage], budget: Budget) -> None:
        self._engine = engine
        self._grammar = engine.grammar
        self._stages = stages
        self._budget = budget

    def forms(self, lemma: str, cells: Cells) -> list[Analysis]:
        """The words that fill the cells, likeliest first. A word that only adds to another is left out."""
        known: set[str] = set()
        for stage in self._stages:
            bases = self._bases(lemma, stage)
            found = [
                analysis
                for seed in self._seeds(lemma, bases, stage)
                for analysis in self._inflected(seed, stage[0], cells)
                if analysis.lemma == lemma and known.isdisjoint(_parts_of_speech(analysis))
            ]
            if found:
                return sorted(found, key=lambda analysis: analysis.weight)
            # A listed word's gaps are real, so no later stage fills them for the same part of speech.
            known.update(part for base in bases for part in _parts_of_speech(base))
        return []

    def of_gloss(self, gloss: str) -> list[Analysis]:
        parts = gloss.split("+")
        marked = self._grammar.words.marks_inflections
        # The meanings of a rewriting system are a set, where other tags follow their morphemes.
        arranged: Callable[[list[str]], list[str]] = sorted if self._grammar.words.rewriting else list
        for stage in self._stages:
            found = []
            for lemma in parts[:1] if marked else dict.fromkeys(parts):
                for seed in self._seeds(lemma, self._bases(lemma, stage), stage):
                    rows = self._rows(seed, stage[0], len(parts) - 1, parts)
                    found += [
                        a
                        for a in self._spelt(rows, stage[0])
                        if arranged(a.gloss.split("+")) == arranged(parts)
                    ]
            if found:
                return sorted(found, key=lambda analysis: analysis.weight)
        return []

    def _bases(self, lemma: str, stage: Stage) -> list[Analysis]:
        analyses = self._engine.analyses(lemma, stage, self._budget)
        return [a for a in analyses if a.lemma == lemma and all(entry.lemma != "" for entry in a._entries)]

    def _seeds(self, lemma: str, bases: list[Analysis], stage: Stage) -> list[Morphemes]:
        grammar, lexicon = self._grammar, self._grammar.words
        if lexicon.rewriting is not None:
            return [(entry,) for entry in lexicon.rewriting.forms(lemma, self._budget)]
        rows = [base._entries for base in bases]
        if stage == self._stages[0]:
            symbols = grammar.alphabet.split_lexical(lemma)
            listed = (section for section in lexicon.sections if not section.guessed)
            rows += [(entry,) for section in listed for entry in grammar.trees.find(section, symbols)]
            rows += [(entry,) for entry in lexicon.with_lemma(lemma)]
        irregular = [
            (*row[:place], other, *row[place + 1 :])
            for row in rows
            for place, entry in enumerate(row)
            if len(row) > 1
            for other in lexicon.with_lemma(entry.lexical)
        ]
        return [row for row in dict.fromkeys(rows + irregular) if all(map(_is_generated, row))]

    def _inflected(self, seed: Morphemes, tier: int, cells: Cells) -> Iterator[Analysis]:
        limits = self._budget.limits
        filled: dict[Morphemes, set[object]] = {}
        for row in sorted(self._rows(seed, tier, limits.affixes, None, cells), key=len):
            shorter = (part for size in range(len(seed), len(row)) for part in combinations(row, size))
            taken = {cell for part in shorter for cell in filled.get(part, ())}
            structures, names = self._engine.structures(row, tier, self._budget)
            fresh = [structure for structure in structures if set(cells(structure, names)) - taken]
            filled[row] = {cell for structure in fresh for cell in cells(structure, names)}
            if trees := [structure.derivation for structure in fresh]:
                yield from (
                    a
                    for a in self._spelt([row], tier)
                    if a._structure.derivation in trees and cells(a._structure, a._names)
                )

    def _spelt(self, rows: Iterable[Morphemes], tier: int) -> Iterator[Analysis]:
        for row in rows:
            for word in self._engine.spellings(row, self._budget):
                yield from self._engine.described(word, [row], tier, self._budget)

    def _rows(
        self, seed: Morphemes, tier: int, depth: int, tags: list[str] | None, cells: Cells | None = None
    ) -> list[Morphemes]:
        """The words made of the seed and up to `depth` inflections on each side of it."""
        if not self._grammar.patr.rules and tags is None:
            return [seed]
        before = self._slots(seed[0], tier, depth, tags, ahead=False)
        after = self._slots(seed[-1], tier, depth, tags, ahead=True)
        slots = [*reversed(before), *([entry] for entry in seed), *after]
        starts, ends = range(len(before) + 1), range(len(before) + len(seed), len(slots) + 1)
        lattice = [(at, at + 1, entry) for at, slot in enumerate(slots) for entry in slot]
        rows = list(
            dict.fromkeys(self._engine.parser.viable(lattice, starts, ends, tier, self._budget, cells))
        )
        if tags is None and any(len(row) >= len(seed) + depth for row in rows):
            self._budget.cut(
                self._budget.limits.passed("affixes", "longer forms may exist, with more affixes")
            )
        return rows

    def _slots(
        self, stem: Entry, tier: int, depth: int, tags: list[str] | None, ahead: bool
    ) -> list[list[Entry]]:
        """The inflections that could stand first, second and so on to one side of a stem."""
        follow = self._grammar.continuations(tier)
        slots: list[list[Entry]] = []
        inner = {stem.continuation}
        while len(slots) < depth and inner:
            if ahead:
                inner = {category for name in inner for category in follow[name]}
            else:
                inner = {
                    category for category, following in follow.items() if not inner.isdisjoint(following)
                }
            slot = [entry for entry in self._inflections(inner) if tags is None or self._is_in(entry, tags)]
            slot = list(filter(_is_generated, slot))
            inner = {entry.continuation for entry in slot}
            slots += [slot] if slot else []
        return slots

    def _inflections(self, categories: set[str]) -> list[Entry]:
        """Where the lexicon marks none, they are the morphemes that cannot stand alone."""
        lexicon = self._grammar.words
        if lexicon.marks_inflections:
            return [entry for entry in lexicon.with_lemma("") if entry.continuation in categories]
        entries = (e for s in lexicon.sections if s.name in categories and s.pattern is None for e in s)
        if not self._grammar.patr.rules:
            return list(entries)
        return [entry for entry in entries if not self._engine.structures((entry,), 0, self._budget)[0]]

    def _is_in(self, entry: Entry, tags: list[str]) -> bool:
        own = tag(entry) if self._grammar.words.marks_inflections else gloss_parts(entry)[0]
        return all(part in tags for part in own.split("+") if part)


def _is_generated(entry: Entry) -> bool:
    return entry.features is None or entry.features.generated


def _parts_of_speech(analysis: Analysis) -> list[str]:
    return [reading["upos"] for reading in analysis._structure.readings] or [""]
