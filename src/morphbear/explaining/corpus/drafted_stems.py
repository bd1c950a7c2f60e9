"""New stems where no pattern can stand in: under a script, or where entries show in several places.

Likely parts of the unknown words are written into a draft of the lexicon, which then analyses them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import combinations, islice
from math import log

from morphbear.analysis import Analysis
from morphbear.engine.analysing import analyses, nearest_cases
from morphbear.engine.engine import Engine
from morphbear.errors import GrammarError
from morphbear.explaining.corpus.edits import Edit
from morphbear.explaining.corpus.likelihood import Likelihood
from morphbear.explaining.corpus.new_stems import adding
from morphbear.explaining.corpus.stem_classes import RADICAL_JOINER, StemClass, StemClasses, is_letter
from morphbear.grammar import Grammar, Recipe
from morphbear.lexicon.nonconcatenative import NonconcatenativeEntry, Template
from morphbear.notations.loading import load

_TRIED, _LONGEST_WORD, _MOST_ROOTS = 40, 40, 500
_LEFT_OVER = 1.5
"""What each letter beside a stem costs, until known words have shown such an affix."""


class DraftedStems:
    def __init__(
        self,
        grammar: Grammar,
        classes: StemClasses,
        likelihood: Likelihood,
        words: Sequence[str],
        known: Sequence[Sequence[Analysis]],
    ) -> None:
        self._likelihood = likelihood
        self._classes = [kind for kind in classes if kind.written("stem")]
        shapes = (
            entry.process for entry in grammar.words.listed() if isinstance(entry, NonconcatenativeEntry)
        )
        self._radicals = {shape.size for shape in shapes if isinstance(shape, Template)}
        self._affixes: Counter[tuple[str, str, str]] = Counter()
        """How often each text stands on each side of the stems of each section."""
        for analysis in (found[0] for found in known if found):
            for entry in filter(classes.of, analysis._entries):
                before, stem, after = analysis.word.partition("".join(filter(is_letter, entry.symbols)))
                sides = (("before", before), ("after", after), ("any", "")) if stem else ()
                self._affixes.update((entry.section, *side) for side in sides)
        tried = (stem for word in words for stem in self._likeliest(nearest_cases(grammar, word)))
        self._edits: dict[tuple[str, int], Edit] = {}
        """By the file and line of the draft."""
        try:
            self._engine = Engine(load(self._drafted(grammar, dict.fromkeys(tried)), grammar), guess=False)
        except GrammarError:
            # A class's entry was more than its line, so the draft cannot be trusted.
            self._edits, self._engine = {}, Engine(grammar, guess=False)

    def proposals(self, spelling: str) -> Iterator[tuple[Edit, float]]:
        # Other letter cases are tried by the caller, at their own cost.
        for analysis in (a for a in analyses(self._engine, spelling) if a.word == spelling):
            morphemes = analysis._entries
            new = {
                entry: self._edits[at]
                for entry in morphemes
                if (at := (entry.source.name, entry.line)) in self._edits
            }
            if len(edits := set(new.values())) == 1:
                yield edits.pop(), self._likelihood.of_sequence(morphemes, new)

    def _drafted(self, grammar: Grammar, tried: dict[tuple[StemClass, str], None]) -> Recipe:
        """Each new entry stands just before the model of its class, and so in the same part of the file."""
        added: dict[tuple[str, int], dict[str, Edit]] = {}
        for kind, stem in tried:
            edit = adding(stem, kind, self._likelihood)
            added.setdefault((kind.model.source.name, kind.model.line), {}).setdefault(edit.entry, edit)
        drafts = {source.name: source.text for source in grammar.files}
        for name in {name for name, _ in added}:
            lines: list[str] = []
            for number, line in enumerate(drafts[name].split("\n"), 1):
                for entry, edit in added.get((name, number), {}).items():
                    self._edits[name, len(lines) + 1] = edit
                    lines += entry.split("\n")
                lines.append(line)
            drafts[name] = "\n".join(lines)
        changed = {name: drafts[name] for name, _ in added}
        return grammar.recipe.with_drafts({**grammar.recipe.drafts, **changed})

    def _likeliest(self, spellings: Sequence[str]) -> list[tuple[StemClass, str]]:
        costs: dict[tuple[StemClass, str], float] = {}
        for word in (word for word in spellings if len(word) <= _LONGEST_WORD):
            for kind in self._classes:
                for stem, cost in (
                    self._roots(word, kind) if self._is_root(kind) else self._substrings(word, kind)
                ):
                    cost += self._likelihood.of_stem(stem, kind)
                    costs[kind, stem] = min(cost, costs.get((kind, stem), cost))
        return nsmallest(_TRIED, costs, key=costs.__getitem__)

    def _substrings(self, word: str, kind: StemClass) -> Iterator[tuple[str, float]]:
        section = kind.model.section

        def beside(side: str, text: str) -> float:
            seen = self._affixes[section, side, text] / (self._affixes[section, "any", ""] + 1)
            unseen = _LEFT_OVER * len(text) + log(self._affixes[section, "any", ""] + 1)
            return min(-log(seen), unseen) if seen else unseen

        for start, end in combinations(range(len(word) + 1), 2):
            stem = word[start:end]
            if len(stem) > 1 and is_letter(stem) and stem[0].isupper() == kind.shape.letters[0].isupper():
                yield stem, beside("before", word[:start]) + beside("after", word[end:])

    def _is_root(self, kind: StemClass) -> bool:
        letters = kind.shape.letters
        return bool(self._radicals) and (RADICAL_JOINER in letters or len(letters) in self._radicals)

    def _roots(self, word: str, kind: StemClass) -> Iterator[tuple[str, float]]:
        joiner = RADICAL_JOINER * (RADICAL_JOINER in kind.shape.letters)
        for size in self._radicals:
            roots = islice(combinations(filter(is_letter, word), size), _MOST_ROOTS)
            yield from ((joiner.join(root), 0.0) for root in roots)
