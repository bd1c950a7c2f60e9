"""A grammar at work: the walk, the spelling rules and the chart together, with all that they remember."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from morphbear.analysis import Analysis
from morphbear.features import EMPTY, Dag, expansions, subsumes
from morphbear.grammar import Grammar, Stage
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.lattice import Link, paths, spans
from morphbear.lexicon.network import Network
from morphbear.lexicon.walk import Walk
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.orthography.ruleset import RuleSet
from morphbear.orthography.spelling import Piece, spell
from morphbear.symbols import Splitter, shared_length
from morphbear.wordgrammar.words import Structure, WordParser

_FEW_PATHS = 200
"""Up to this many, each path is parsed alone, which the cache makes quick. More are sifted on one chart."""

_RECENT_WORDS = 20_000

_LEMMA_FEATURES = ("lemma", "word", "root")


class Engine:
    """Everything here is a cache of the grammar, so a new engine gives the same answers as an old one."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.interpreter = Interpreter(grammar.rules, grammar.alphabet)
        self.parser = WordParser(grammar.patr, grammar.mentioned)
        self._walks: dict[tuple[Stage, bool] | Network, Walk] = {}
        self._recent: dict[tuple[str, Stage], list[Analysis] | None] = {}
        self._featureless = [Structure(grammar.patr, EMPTY, None)]

    @property
    def remembered(self) -> int:
        walked = sum([walk.remembered for walk in list(self._walks.values())])
        return walked + self.interpreter.remembered + self.parser.remembered

    def walk(self, stage: Stage, overlays: bool = True) -> Walk:
        key = (stage, overlays)
        return self._walks.get(key) or self._walks.setdefault(
            key, Walk(self.grammar.network(stage, overlays), self.interpreter)
        )

    def analyses(self, word: str, stage: Stage, budget: Budget) -> list[Analysis]:
        """A word that comes again is remembered. Each caller gets copies, which it is free to change."""
        recent, key = self._recent, (word, stage)
        if (known := recent.get(key)) is not None:
            return [analysis._again() for analysis in known]
        last = self.walk(stage).lattice(self.grammar.split_word(word), budget)
        found = self.of_lattice(word, last, stage, budget)
        if len(recent) >= _RECENT_WORDS:
            recent.clear()
        if not budget.cut_short:
            recent[key] = [analysis._again() for analysis in found] if key in recent else None
        return found

    def of_lattice(self, word: str, last: list[Link], stage: Stage, budget: Budget) -> list[Analysis]:
        if not last:
            return []
        rows = self._paths(last, stage[0], budget)
        if rewriting := self.grammar.words.rewriting:
            rows = [(entry,) for row in rows for entry in rewriting.analyses(row[0].lexical, budget)]
        found = self.described(word, rows, stage[0], budget)
        if len(found) > 1 and not self.grammar.words.classes:
            # With no features, two paths that read alike are one analysis, and the lighter one counts.
            found.sort(key=lambda analysis: (analysis.weight, analysis.gloss))
            return list({(a.gloss, a.lexical): a for a in reversed(found)}.values())[::-1]
        return found

    def glossed(self, gloss: str, budget: Budget) -> Iterator[Morphemes]:
        """The words whose entries' glosses, in a row, are this one."""
        lexicon = self.grammar.words
        assert lexicon.split_gloss is not None
        apart = gloss.split() if lexicon.spaced_glosses else []
        for morphemes in self._paths(
            self._unruled(self.grammar.gloss_network).lattice(lexicon.split_gloss(gloss), budget), 0, budget
        ):
            fits = len(apart) < 2 or apart == [part for entry in morphemes for part in entry.gloss.split()]
            if fits and self.structures(morphemes, 0, budget)[0]:
                yield morphemes

    def written_as(self, lexical: str, budget: Budget) -> list[Morphemes]:
        """The rows of entries that make a lexical string, whatever the word grammar says of them."""
        grammar = self.grammar
        symbols = Splitter([*grammar.alphabet.split_lexical.long, *(grammar.words.long_symbols or ())])(
            lexical
        )
        return list(
            islice(paths(self._unruled(grammar.form_network).lattice(symbols, budget), budget), _FEW_PATHS)
        )

    def _unruled(self, network: Network) -> Walk:
        if network not in self._walks:
            no_rules = RuleSet()
            self._walks[network] = Walk(network, Interpreter(no_rules, no_rules.alphabet()))
        return self._walks[network]

    def constituents(self, row: Morphemes) -> Morphemes:
        """The row without the null entries that only lead from one sublexicon to another."""
        return (
            tuple([entry for entry in row if entry.features is not None])
            if self.grammar.words.classes
            else row
        )

    def lexical(self, row: Morphemes) -> str:
        text = self.grammar.words.boundary.join([entry.lexical for entry in row])
        for symbol in self.grammar.hidden:
            text = text.replace(symbol, "")
        return text

    def _paths(self, last: list[Link], tier: int, budget: Budget) -> Iterable[Morphemes]:
        every = paths(last, budget)
        found = list(islice(every, _FEW_PATHS))
        if len(found) == _FEW_PATHS:
            if self.grammar.patr.rules:
                lattice, ends = spans(last, budget)
                every, found = self.parser.viable(lattice, [0], ends, tier, budget), []
            found += islice(every, budget.limits.analyses + 1)
            if len(found) > budget.limits.analyses:
                budget.cut(budget.limits.passed("analyses", "there are too many analyses"))
        if self.grammar.words.spaced_glosses:
            found = list(map(self.constituents, found))
        return dict.fromkeys(found) if len(found) > 1 else found

    def structures(
        self, morphemes: Morphemes, tier: int, budget: Budget
    ) -> tuple[list[Structure], dict[str, str]]:
        return (
            self.parser.parse(morphemes, tier, budget)
            if self.grammar.words.classes
            else (self._featureless, {})
        )

    def described(self, word: str, rows: Iterable[Morphemes], tier: int, budget: Budget) -> list[Analysis]:
        """The analyses that the word grammar gives to each row of morphemes."""
        lexicon = self.grammar.words
        found = []
        for morphemes in rows:
            structures, names = self.structures(morphemes, tier, budget)
            lexical = self.lexical(morphemes) if structures else ""
            if self.grammar.conditions:
                structures = [
                    kept for s in structures for kept in self._spelling(word, morphemes, s, names, budget)
                ]
            for structure in structures:
                if lexicon.marks_inflections:
                    lemma = self._spelt_lemma(morphemes, word, budget)
                    gloss = "+".join([lemma, *filter(None, map(tag, morphemes))])
                elif lexicon.split_gloss is None:
                    lemma = _stated_lemma(structure, names) or self._free_morpheme(morphemes, budget)
                    gloss = "+".join(
                        filter(None, (part for entry in morphemes for part in gloss_parts(entry)))
                    )
                else:
                    gloss = "".join([entry.gloss for entry in morphemes])
                    lemma = _stated_lemma(structure, names) or lexicon.lemma_of(morphemes, gloss)
                found.append(Analysis(word, lexical, gloss, lemma, morphemes, structure, names))
        return found

    def _spelt_lemma(self, morphemes: Morphemes, word: str, budget: Budget) -> str:
        """The word without its inflections. Of several spellings, it is the one most like the word."""
        kept = [entry for entry in morphemes if entry.lemma != ""]
        forms = [entry.lemma or entry.lexical for entry in kept]
        if len(kept) == len(morphemes) and not any(entry.lemma for entry in kept):
            return word
        if len(kept) == 1 and (kept[0].lemma or self._changing.isdisjoint(kept[0].symbols)):
            return forms[0]
        split = self.grammar.alphabet.split_lexical
        pieces = self._joined(
            [(split(form), entry.switches) for form, entry in zip(forms, kept, strict=True)]
        )
        spellings = spell(self.interpreter, pieces, budget) or ["".join(forms)]
        return max(spellings, key=lambda spelling: shared_length(spelling, word)) or word

    @cached_property
    def _changing(self) -> set[str]:
        """The lexical symbols that are not themselves by default."""
        return set(self.grammar.rules.defaults)

    def _free_morpheme(self, morphemes: Morphemes, budget: Budget) -> str:
        free = (entry for entry in morphemes if self.structures((entry,), 0, budget)[0])
        entry = next(free, morphemes[0])
        return entry.lemma or entry.lexical

    def switches_for(self, dag: Dag) -> Switches:
        """Which of the rules that depend on a word's features are on for this word, and which off."""
        return frozenset(
            f"!{'+' if subsumes(wanted, dag) else '-'}{name}"
            for name, wanted in self.grammar.conditions.items()
        )

    def _spelling(
        self, word: str, morphemes: Morphemes, structure: Structure, names: dict[str, str], budget: Budget
    ) -> list[Structure]:
        """The part of a structure under whose features the rules do spell this word.

        The walk cannot know a word's features, so it takes the rules that depend on them as optional.
        """
        cases = list(expansions(structure.dag))
        kept = [
            case
            for case in cases
            if word in self.spellings(morphemes, budget, self.switches_for(case.renamed(names)))
        ]
        return [structure] if len(kept) == len(cases) else [replace(structure, dag=case) for case in kept]

    def pieces(self, morphemes: Morphemes, decided: Switches = NO_SWITCHES) -> Sequence[Piece]:
        """The lexical string as the spelling rules see it."""
        flags, alphabet = self.grammar.words.flags, self.grammar.alphabet
        return self._joined(
            [
                ([s for s in e.symbols if s not in flags or s in alphabet], e.switches | decided)
                for e in morphemes
            ]
        )

    def spellings(self, morphemes: Morphemes, budget: Budget, decided: Switches = NO_SWITCHES) -> list[str]:
        flags, pieces = self.grammar.words.flags, self.pieces(morphemes, decided)
        words = spell(self.interpreter, pieces, budget)
        for flag in {symbol for symbols, _ in pieces for symbol in symbols if symbol in flags}:
            words = [word.replace(flag, "") for word in words]
        return words

    def _joined(self, pieces: Sequence[Piece]) -> Sequence[Piece]:
        boundary = self.grammar.words.boundary
        if not boundary:
            return pieces
        return [*(([*symbols, boundary], switches) for symbols, switches in pieces[:-1]), *pieces[-1:]]


def tag(entry: Entry) -> str:
    """What a morpheme adds after the lemma in a gloss, in a lexicon that marks its inflections."""
    own = entry.features.tag if entry.features else ""
    return own or (entry.gloss or entry.lexical if entry.lemma == "" else "")


def gloss_parts(entry: Entry) -> tuple[str, str]:
    """What a morpheme adds to a gloss, in a lexicon that does not mark its inflections."""
    return entry.gloss or entry.lemma or entry.lexical, tag(entry)


def _stated_lemma(structure: Structure, names: dict[str, str]) -> str | None:
    if structure.dag is not EMPTY:
        for feature in _LEMMA_FEATURES:
            if (atom := structure.dag.atom(feature)) is not None:
                return names.get(atom, atom)
    return None
