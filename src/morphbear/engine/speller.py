"""From a row of morphemes to its words: the spelling rules, run from the lexical side."""

from collections.abc import Sequence

from morphbear.features import Dag, subsumes
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.orthography.spelling import Piece, Steps
from morphbear.support.memory import Memory


class Speller:
    def __init__(self, grammar: Grammar, interpreter: Interpreter, memory: Memory) -> None:
        self._grammar = grammar
        self._interpreter = interpreter
        self._steps = Steps(memory)

    def words(self, morphemes: Morphemes, budget: Budget, decided: Switches = NO_SWITCHES) -> list[str]:
        if (whole := self._grammar.words.filled(morphemes)) is None:
            return []
        flags, pieces = self._grammar.words.flags, self.pieces(whole, decided)
        words = self._grammar.rules.spell(self._interpreter, pieces, budget, self._steps)
        for flag in (
            {symbol for symbols, _ in pieces for symbol in symbols if symbol in flags} if flags else ()
        ):
            words = [word.replace(flag, "") for word in words]
        return words

    def weight(self, morphemes: Morphemes, word: str, budget: Budget) -> float:
        """What the spelling rules add to the weight of an analysis."""
        rules = self._grammar.rules
        return rules.weight(self.pieces(morphemes), word, budget) if rules.has_weights else 0.0

    def of_forms(self, forms: Sequence[tuple[str, Switches]], budget: Budget) -> list[str]:
        split = self._grammar.alphabet.split_lexical
        return self._grammar.rules.spell(
            self._interpreter,
            self._joined([(split(form), switches) for form, switches in forms]),
            budget,
            self._steps,
        )

    def pieces(self, morphemes: Morphemes, decided: Switches = NO_SWITCHES) -> Sequence[Piece]:
        """The lexical string as the spelling rules see it, by entry. A template spells its root too."""
        flags, alphabet = self._grammar.words.flags, self._grammar.alphabet
        spelt = self._grammar.words.interlocked(morphemes)
        pieces = self._joined(
            [
                (
                    [s for s in e.symbols if s not in flags or s in alphabet] if flags else e.symbols,
                    e.switches | decided,
                )
                for e in (morphemes if spelt is None else spelt.values())
            ]
        )
        if spelt is None:
            return pieces
        placed = dict(zip(spelt, pieces, strict=True))
        return [placed.get(at, ((), decided)) for at in range(len(morphemes))]

    def switches_for(self, dag: Dag) -> Switches:
        """Which of the rules that depend on a word's features are on for this word, and which off."""
        return frozenset(
            f"!{'+' if subsumes(wanted, dag) else '-'}{name}"
            for name, wanted in self._grammar.conditions.items()
        )

    def _joined(self, pieces: Sequence[Piece]) -> Sequence[Piece]:
        boundary = self._grammar.words.boundary
        if not boundary:
            return pieces
        return [*(([*symbols, boundary], switches) for symbols, switches in pieces[:-1]), *pieces[-1:]]
