"""All that the rule files of one grammar say, in the form that every notation lowers to."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product, starmap
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from morphbear.errors import Diagnostic
from morphbear.limits import Budget
from morphbear.orthography.constraint import Accountable, Constraint
from morphbear.orthography.expansion import Rule
from morphbear.orthography.interpreter import Interpreter, Known, State, first_state
from morphbear.orthography.pairs import BOUNDARY, NULL, Alphabet, Pair, Pairs
from morphbear.orthography.primitives import Primitive, RuleLabel, Verdict
from morphbear.orthography.spelling import Piece, Steps, spell
from morphbear.orthography.tracking import trackers
from morphbear.relations import expressions
from morphbear.relations.terms import Terms
from morphbear.support.memory import Memory
from morphbear.support.source import Source
from morphbear.support.symbols import PLUS_SIGN, Splitter

if TYPE_CHECKING:
    from morphbear.orthography.tables import Table
    from morphbear.relations.regex import Regex


class Script(NamedTuple):
    """What a file of ordered rules gives."""

    regex: "Regex"
    source: Source
    flags: dict[str, Any]
    """The symbols that it obeys as flag diacritics."""
    primitives: list[Primitive]
    passed_over: list[Diagnostic]


@dataclass(repr=False)
class RuleSet:
    """One level of spelling rules, or a cascade of levels."""

    primitives: list[Primitive] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    """The feasible pairs."""
    defaults: dict[str, str] = field(default_factory=dict)
    """The symbols whose default is not themselves."""
    tables: "list[Table]" = field(default_factory=list)
    pieces: list[Primitive] = field(default_factory=list)
    """The SL rules, if there are any."""
    written: list[Rule] = field(default_factory=list)
    """The rules about one pair that the primitives came from."""
    conditions: dict[str, Source] = field(default_factory=dict)
    """For each rule that depends on a word's grammatical features, those features as they were written."""
    sets: dict[str, list[str]] = field(default_factory=dict)
    """The symbols of each named set, which a dictionary's environments may name too."""
    circumfixes: list[RuleLabel] = field(default_factory=list)
    """Those whose halves must both be there."""
    closed: bool = False
    """Is a symbol that no rule names refused, where otherwise it would stand for itself?"""
    inserts_outside: bool = False
    """May an insertion stand beyond the word edges, as it may in HFST?"""
    levels: "list[RuleSet]" = field(default_factory=list)
    """In a cascade, its levels. The other fields then hold what all of them have."""
    scripts: list[Script] = field(default_factory=list)
    """Each applies after the other rules of its level, and after the script before it."""

    has_pairs = True
    """Is a spelling a string of feasible pairs, which could be listed as the arcs of a transducer?"""
    has_lexicon = False
    """Do the rules read a whole gloss, with the lexicon somewhere among them?"""
    has_weights = False
    search = cast(Any, None)
    """The kind of search that finds a word's morphemes under these rules, if it is not Bear's."""

    @classmethod
    def of_defaults(cls, boundary: str = NULL) -> "RuleSet":
        """What holds with no rules at all: a letter is itself, and a morpheme boundary is nothing."""
        return cls(pairs=[Pair(BOUNDARY, boundary)], defaults={} if boundary else {BOUNDARY: NULL})

    @classmethod
    def cascade(cls, levels: "list[RuleSet]") -> "RuleSet":
        if len(levels) == 1:
            return levels[0]
        whole = cls(levels=levels)
        for level in levels:
            whole.extend(level)
        whole.inserts_outside = False
        return whole

    def with_plus_sign(self) -> "RuleSet":
        """The same rules, whose last level spells the `PLUS_SIGN` of a lexicon as `+`."""
        sign = RuleSet(pairs=[Pair(PLUS_SIGN, BOUNDARY)], defaults={PLUS_SIGN: BOUNDARY})
        *earlier, last = self.levels or [self]
        if last.scripts:
            return RuleSet.cascade([*earlier, last, sign])
        sign.extend(last)
        sign.pairs = [pair for pair in sign.pairs if pair != (PLUS_SIGN, PLUS_SIGN)]
        return RuleSet.cascade([*earlier, sign])

    def extend(self, other: "RuleSet") -> None:
        self.primitives += other.primitives
        self.pairs += other.pairs
        self.defaults |= other.defaults
        self.tables += other.tables
        self.pieces += other.pieces
        self.written += other.written
        self.conditions |= other.conditions
        self.sets |= other.sets
        self.circumfixes += other.circumfixes
        self.scripts += other.scripts
        self.closed |= other.closed
        self.inserts_outside |= other.inserts_outside

    def restricted(self, restrictions: "RuleSet") -> "RuleSet":
        """These rules, with a lexicon's restrictions on the level that reads its forms.

        Their pairs of a symbol with itself are added only where it would stand for itself anyway.
        """
        first, *later = self.levels or [self]
        level = RuleSet() if first.pairs else RuleSet.of_defaults(BOUNDARY)
        level.extend(first)
        named = {symbol for pair in level.pairs for symbol in pair}
        pairs = [
            p
            for p in restrictions.pairs
            if p.lexical != p.surface or not (p.lexical in named or level.closed)
        ]
        level.extend(replace(restrictions, pairs=pairs))
        return RuleSet.cascade([level, *later])

    def alphabet(self) -> Alphabet:
        if self.levels:
            from morphbear.orthography.cascade import CascadeAlphabet

            return CascadeAlphabet([level.alphabet() for level in self.levels])
        return Alphabet(self.pairs, self.defaults, closed=self.closed)

    def begin(self, alphabet: Alphabet, terms: Terms, known: Known) -> tuple[Sequence[Accountable], State]:
        if self.levels:
            from morphbear.orthography.cascade import Cascade, CascadeAlphabet

            assert isinstance(alphabet, CascadeAlphabet)
            levels = [Interpreter(*level) for level in zip(self.levels, alphabet.levels, strict=True)]
            cascade = Cascade(levels, alphabet, known)
            return cascade.constraints, cascade.start
        constraints = self._constraints(alphabet, terms)
        return constraints, first_state(constraints, known)

    def start_afresh(self, memory: Memory) -> None:
        """Forget what words have made the rules remember outside an interpreter."""

    def spell(
        self, interpreter: Interpreter, pieces: Iterable[Piece], budget: Budget, steps: Steps | None = None
    ) -> list[str]:
        """Every spelling of some morphemes, the preferred one first."""
        return spell(interpreter, pieces, budget, steps)

    def weight(self, pieces: Iterable[Piece], word: str, budget: Budget) -> float:
        """What the rules add to the weight of some morphemes that they spell as this word."""
        return 0.0

    def lexical_symbols(self, alphabet: Alphabet) -> tuple[Iterable[str], Splitter]:
        """The symbols that the rules name on the lexical side, and how a string is cut into those."""
        return (pair.lexical for pair in alphabet.pairs), alphabet.split_lexical

    def _constraints(self, alphabet: Alphabet, terms: Terms) -> list[Constraint]:
        others: list[Callable[[Alphabet], Constraint]] = [*self.tables]
        if self.circumfixes:
            from morphbear.orthography.circumfixes import Pairing

            others.append(partial(Pairing, self.circumfixes))
        if self.pieces:
            from morphbear.orthography.partition import Partition

            others.append(Partition(tuple(self.pieces)))
        return [*trackers(self.primitives, alphabet, terms), *(make(alphabet) for make in others)]

    def expansion(self) -> list[str]:
        """The primitives of each level in turn, in Bear's notation."""
        lines: list[str] = []
        for rules in self.levels or [self]:
            lines += map(str, rules.primitives)
            lines += [f"{piece.centre} allowed as one piece" for piece in rules.pieces]
            lines += [str(primitive) for script in rules.scripts for primitive in script.primitives]
        return lines

    def changeable_within_morpheme(self) -> frozenset[str]:
        """The lexical symbols that the rules may change in a word that has no morpheme boundary.

        It may name too many. It names all if there may be an insertion, or where the primitives do not tell.
        """
        if self.levels or self.scripts or self.pieces:
            return _EverySymbol()
        is_possible: dict[Pair, bool] = {}
        for primitive in self.primitives:
            centre, context = primitive.centre, primitive.context
            if primitive.verdict is Verdict.ALLOWED and isinstance(centre, Pairs):
                for pair in starmap(Pair, product(centre.lexical or (), centre.surface or ())):
                    needs_boundary = _has_boundary(context.left) or _has_boundary(context.right)
                    is_possible[pair] = is_possible.get(pair, False) or not needs_boundary
        changed = {p.lexical for p in self.pairs if p.lexical != p.surface and is_possible.get(p, True)}
        return _EverySymbol() if NULL in changed else frozenset(changed).union(self.defaults)

    def labels(self) -> list[RuleLabel]:
        labels = [primitive.rule for primitive in self.primitives + self.pieces]
        return list(dict.fromkeys(labels + [table.label for table in self.tables]))

    def rule_names(self) -> set[str]:
        return {primitive.rule.name for primitive in self.primitives + self.pieces if primitive.rule.name}


class _EverySymbol(frozenset[str]):
    def isdisjoint(self, symbols: Iterable[object]) -> bool:
        return False


def _has_boundary(expression: expressions.Expression) -> bool:
    """Does every string that matches have a morpheme boundary in it?"""
    if isinstance(expression, expressions.Sequence | expressions.Union):
        return (all if isinstance(expression, expressions.Union) else any)(
            map(_has_boundary, expression.parts)
        )
    return (
        isinstance(expression, Pairs) and expression.lexical == frozenset([BOUNDARY]) and not expression.edge
    )
