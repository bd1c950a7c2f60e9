"""The spelling rules of a grammar that has an xfst or foma script among them, as one relation."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from morphbear.limits import Budget
from morphbear.orthography.constraint import Accountable
from morphbear.orthography.interpreter import Interpreter, Known, State, first_state
from morphbear.orthography.pairs import Alphabet, Pair
from morphbear.orthography.primitives import Switches, switching
from morphbear.orthography.ruleset import RuleSet
from morphbear.orthography.spelling import Piece, Steps
from morphbear.relations.guides import AcceptorState
from morphbear.relations.lattices import strings
from morphbear.relations.relation import Relation
from morphbear.relations.terms import Terms
from morphbear.relations.transducer import UNKNOWN
from morphbear.support.memory import Memory
from morphbear.support.source import Source
from morphbear.support.symbols import Splitter, shared_length

if TYPE_CHECKING:
    from morphbear.orthography.weights import Weigher


def weigher_of(relation: Relation) -> "Weigher | None":
    if not relation.regex.has_weights:
        return None
    from morphbear.orthography.weights import Weigher

    return Weigher(relation.regex, relation.flags, relation.symbols)


@dataclass(frozen=True, eq=False, repr=False)
class Scripted:
    """A script as the engine runs it."""

    relation: Relation
    """From the lexical side to the surface."""
    source: Source
    split: Splitter
    """Cuts a word as foma does, by all the symbols that the script names."""
    has_lexicon: bool = False
    """Is the lexicon inside the relation, whose upper side is then the gloss?"""
    sees: bool = False
    """Are the flags symbols to the rules? If so they are obeyed on the surface, and else in the lexicon."""
    switches: frozenset[str] = frozenset()
    """The symbols that stand for the rule features of the lexicon's entries, if a level heeds any."""
    above: Relation | None = None
    """The relation from the gloss to the lexicon's upper side, if any levels stand there."""
    backward_guide: Callable[[], AcceptorState | None] = lambda: None
    """Makes a guide for the lexicon's forms read from the end, if one can be made."""
    weigher: "Weigher | None" = None
    """For `relation`, if it has weights."""

    def start_afresh(self, memory: Memory) -> None:
        """Forget the states that words have made, and count those to come in an engine's memory."""
        for relation in filter(
            None, (self.relation, self.above, self.weigher.relation if self.weigher else None)
        ):
            relation.start_afresh(memory)

    def text(self, symbols: Iterable[str]) -> str:
        """Where any symbol could stand, one that the script does not name is shown as `?`."""
        flags = self.relation.flags
        return "".join(["?" if s == UNKNOWN else s for s in symbols if s not in flags])

    def joined(self, pieces: Iterable[tuple[Sequence[str], Switches]]) -> list[str]:
        """The lexical string of some morphemes, as the first level reads it."""
        return [
            symbol
            for symbols, switches in pieces
            for symbol in (*self.switches.intersection([switching(switches)]), *symbols)
        ]

    def spell(self, pieces: Iterable[tuple[Sequence[str], Switches]], budget: Budget) -> list[str]:
        """Every spelling: the lightest first, and then those that keep most of the lexical string."""
        lexical = self.joined(pieces)
        words = {
            self.text(spelling)
            for spelling in strings(self.relation.down(lexical, budget, self.has_lexicon), budget)
        }
        text = self.text(lexical)
        ranked = sorted(words, key=lambda word: (-shared_length(text, word), len(word), word.swapcase()))
        if self.weigher and len(ranked) > 1:
            weights = self.weigher.weights(lexical, ranked, budget, self.has_lexicon)
            ranked.sort(key=dict(zip(ranked, weights, strict=True)).__getitem__)
        return ranked

    def weight(self, pieces: Iterable[tuple[Sequence[str], Switches]], word: str, budget: Budget) -> float:
        """What the script adds to the weight of some morphemes that it spells as this word."""
        if self.weigher is None:
            return 0.0
        return self.weigher.weights(self.joined(pieces), [word], budget, self.has_lexicon)[0]


class ScriptedRules(RuleSet):
    """Rules that are run as one relation. Each level inside that has an interpreter of its own."""

    has_pairs = False

    def __init__(self, levels: RuleSet, script: Scripted, search: object) -> None:
        vars(self).update(vars(levels))
        self.script, self.search = script, search
        self.has_lexicon, self.has_weights = script.has_lexicon, script.weigher is not None

    def alphabet(self) -> Alphabet:
        symbols = self.script.relation.symbols | self.script.relation.flags.keys()
        return Alphabet([Pair(s, s) for s in sorted(symbols) if len(s) > 1 and "\n" not in s], {})

    def begin(self, alphabet: Alphabet, terms: Terms, known: Known) -> tuple[Sequence[Accountable], State]:
        return [], first_state([], known)

    def start_afresh(self, memory: Memory) -> None:
        self.script.start_afresh(memory)

    def spell(
        self, interpreter: Interpreter, pieces: Iterable[Piece], budget: Budget, steps: Steps | None = None
    ) -> list[str]:
        return self.script.spell(pieces, budget)

    def weight(self, pieces: Iterable[Piece], word: str, budget: Budget) -> float:
        return self.script.weight(pieces, word, budget)

    def lexical_symbols(self, alphabet: Alphabet) -> tuple[Iterable[str], Splitter]:
        return self.script.relation.symbols, self.script.split
