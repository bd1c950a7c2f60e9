"""A PATR grammar, as every notation for one is lowered to it."""

from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from frozendict import frozendict

from morphbear.errors import Origin
from morphbear.features import EMPTY, Dag, Equation, Path, constrain, either, expansions
from morphbear.features.overwriting import assign, prefer
from morphbear.features.unification import project
from morphbear.wordgrammar.conditions import Condition
from morphbear.wordgrammar.declarations import Declarations, Statement
from morphbear.wordgrammar.readings import ReadingRule
from morphbear.wordgrammar.tags import Clitic, TagMeaning

MOTHER = "0"
EMPTY_CATEGORY = "empty"
"""The category of the edge that Bear's numbered rules start from."""
STOP = 0
"""Among the daughters that may come next in a rule, this stands for the end of the rule."""

_MOST_CASES = 64


def slots_of(equation: Equation) -> set[str]:
    """The constituents that an equation speaks of. Each is the first feature of a path."""
    return {side[0] for side in equation if not isinstance(side, Dag)}


class Constraint(NamedTuple):
    """Equations that speak of an optional daughter. Each applies only if all that it speaks of is present."""

    cases: tuple[tuple[Equation, ...], ...]
    """Its alternatives. Most constraints have one, with one equation."""
    slots: frozenset[str]

    def cases_among(self, present: Collection[str]) -> list[tuple[Equation, ...]]:
        kept = (tuple(e for e in case if slots_of(e).issubset(present)) for case in self.cases)
        return list(dict.fromkeys(kept))


class Loop(NamedTuple):
    """Daughters that may be repeated, by number: all of them, and those that may begin and end a round."""

    members: range
    first: tuple[int, ...]
    last: tuple[int, ...]


def written_slot(slot: str) -> str:
    """The slot that a rule's equations call this one. They call "3.1" and "3.2" both "3"."""
    return slot.partition(".")[0]


def with_slots(equation: Equation, slots: Mapping[str, str]) -> Equation:
    """The same equation with some slots renamed."""
    path, value = (
        side if isinstance(side, Dag) else (slots.get(side[0], side[0]), *side[1:]) for side in equation
    )
    assert not isinstance(path, Dag)
    return path, value


@dataclass(eq=False, repr=False)
class Rule:
    """A PATR rule, whose daughters are a regular expression.

    The daughters are numbered from 1 as they are written, optional and alternative ones included. A *slot* is
    the feature under which a constituent stands in the rule's dag: "0" for the mother, and for a daughter its
    number. A symbol that is written in several alternatives has the slot of the first. A daughter that is
    repeated has a slot for each round, such as "3.1" and "3.2", and its equations hold of each.

    A *plain* rule has no optional or alternative daughters. The rule of a node in a tree is always plain.
    """

    name: str
    origin: Origin
    dag: Dag
    """What holds whichever daughters are present. It has the slots of those that always are."""
    categories: tuple[tuple[str, ...], ...]
    """What the mother and then each daughter may be. There are none where the rule leaves it open."""
    numbered: bool = False
    """Is it one of Bear's, which builds 1 from 2 and 3?"""
    unions: tuple[Equation, ...] = ()
    """The priority unions, which apply in order once all the daughters are found."""
    conditions: tuple[tuple[Path, Condition], ...] = ()
    builds_gap: bool = False
    """With no daughters it builds PC-PATR's empty `X`, which may stand only where a rule asks for an `X`."""
    symbols: tuple[str, ...] = ()
    """What the writer called the mother and each daughter."""
    lines: tuple[tuple[Origin, tuple[Path, ...]], ...] = ()
    """Where each equation was written, with the one or two paths of the dag that it names."""
    fallback_level: int = 0
    """The rule is tried only on a word that the rules of the lower levels leave with no analysis."""
    weight: float = 0.0
    """A cost for each use: the tree with the least in all is the likeliest."""
    follow: tuple[tuple[int, ...], ...] = ()
    """Glushkov's automaton for the daughters, and empty in a plain rule. Read it through `successors`."""
    constraints: tuple[Constraint, ...] = ()
    """The equations that `dag` leaves out."""
    is_named: bool = True
    """If not, its name lists its daughters."""
    category_feature: str = "cat"
    loops: tuple[Loop, ...] = ()
    """`follow` has a repeated part as an optional one, and these say how it starts again."""
    words: tuple[str, ...] = ()
    """If it has daughters in quotes, the word of each by its number, and "" for the others."""

    @property
    def is_plain(self) -> bool:
        return not self.follow

    @property
    def arity(self) -> int:
        """How many daughters are written."""
        return len(self.categories) - 1

    def successors(self, number: int) -> tuple[int, ...]:
        """The daughters that may come just after one, or first if it is 0. Each has a higher number."""
        if self.follow:
            return self.follow[number]
        return (number + 1,) if number < self.arity else (STOP,)

    def loop_of(self, number: int) -> Loop | None:
        return next((loop for loop in self.loops if number in loop.members), None)

    def next_daughters(self, number: int) -> tuple[int, ...]:
        """Its `successors`, and those that begin another round after it."""
        again = [first for loop in self.loops if number in loop.last for first in loop.first]
        return (*self.successors(number), *again)

    def later(self, number: int) -> set[int]:
        """The daughters that may come anywhere after one."""
        reached = {number}
        for earlier in range(number, self.arity + 1):
            reached.update(self.successors(earlier) if earlier in reached else ())
        return reached - {number, STOP}

    def usable(self, is_allowed: Callable[[int], object]) -> set[int]:
        """The daughters that occur in some sequence of allowed ones, and 0 if there is any such sequence."""
        reached = {0}
        for number in range(self.arity + 1):
            if number in reached:
                reached.update(n for n in self.successors(number) if n not in reached and is_allowed(n))
        usable: set[int] = set()
        for number in sorted(reached, reverse=True):
            if any(following == STOP or following in usable for following in self.successors(number)):
                usable.add(number)
        return usable

    def is_called(self, name: str) -> bool:
        """A rule with no name of its own also goes by each sequence of its daughters, as in a tree."""
        if name == self.name or self.is_named:
            return name == self.name
        mother, arrow, daughters = name.partition(" ->")
        reached = {0} if arrow and mother == self.symbols[0] else set()
        for symbol in daughters.split():
            reached = {
                n for last in reached for n in self.next_daughters(last) if n and self.symbols[n] == symbol
            }
        return any(STOP in self.successors(last) for last in reached)

    def slot(self, number: int) -> str:
        return str(number if self.is_plain else self.symbols.index(self.symbols[number]))

    def category_equation(self, number: int, slot: str) -> Equation:
        names = self.categories[number]
        return (slot, self.category_feature), Dag(names) if len(names) == 1 else EMPTY

    def dags_with(self, number: int) -> list[Dag]:
        """The rule's dag, with what else holds whenever this daughter is present. None may be consistent.

        So that nothing is multiplied out, some constraints with alternatives may be left out.
        """
        slot, dags = self.slot(number), [self.dag]
        if slot in self.obligatory:
            return dags
        present = {slot, *self.obligatory}
        dags = constrain([((), self.dag), self.category_equation(number, slot)])
        for cases, slots in self.constraints:
            if slot in slots and slots <= present and len(dags) * len(cases) <= _MOST_CASES:
                dags = [done for dag in dags for case in cases for done in constrain([((), dag), *case])]
        return dags

    @cached_property
    def obligatory(self) -> frozenset[str]:
        """The slots that are always present."""
        root = self.dag.nodes[0]
        return frozenset(root if isinstance(root, frozendict) else ())

    @cached_property
    def dags(self) -> list[Dag]:
        """All that the rule says, piece by piece: `dag`, the optional categories, and each constraint."""
        optional = [n for n in range(1, self.arity + 1) if self.slot(n) not in self.obligatory]
        parts = (
            [[self.category_equation(number, self.slot(number)) for number in optional]] if optional else []
        )
        parts += [list(case) for constraint in self.constraints for case in constraint.cases]
        return [self.dag, *(dag for part in parts for dag in constrain(part))]

    def finish(self, whole: Dag) -> list[Dag]:
        """Apply the priority unions and the logical constraints to the dag of a complete rule."""
        if not self.unions and not self.conditions:
            return [whole]
        root = whole.nodes[0]
        present = root if isinstance(root, frozendict) else ()
        unions = [each for union in self.unions for each in self._wherever_present(union, present)]
        results = prefer(whole, unions) if unions else [whole]
        for written, condition in self.conditions:
            for path, _ in self._wherever_present((written, EMPTY), present):
                results = [kept for dag in results for kept in condition.select(dag, path)]
        return results

    def _wherever_present(self, equation: Equation, present: Collection[str]) -> list[Equation]:
        """An equation once for each round that it speaks of, or not at all if a daughter is absent."""
        slots = [slot for slot in slots_of(equation) if slot.isdigit() and slot != MOTHER]
        repeated = [slot for slot in slots if self.loop_of(int(slot))] if self.loops else []
        if not repeated:
            return [equation] if all(slot in present for slot in slots) else []
        rounds = sorted(int(slot.partition(".")[2]) for slot in present if slot.startswith(f"{repeated[0]}."))
        names = ({slot: f"{slot}.{number}" for slot in repeated} for number in rounds)
        return [with_slots(equation, new) for new in names if all(new.get(s, s) in present for s in slots)]

    def made_plain(self, slots: Sequence[str], equations: Iterable[Equation]) -> "Rule":
        """The plain rule that has just the daughters in these slots, and these equations besides `dag`."""
        new_slots = {old: str(new) for new, old in enumerate([MOTHER, *slots])}

        def moved(path: Path, value: Path | Dag = EMPTY) -> list[Equation]:
            return [with_slots(each, new_slots) for each in self._wherever_present((path, value), new_slots)]

        def renumbered(dag: Dag) -> Dag:
            arcs = frozendict(sorted((new, dag.place((old,))) for old, new in new_slots.items()))
            return Dag.rooted_at(0, [arcs, *dag.nodes[1:]])  # type: ignore[list-item]

        dag = either(map(renumbered, constrain([((), self.dag), *equations]))) or EMPTY
        numbers = [int(written_slot(slot)) for slot in new_slots]
        symbols = tuple(self.symbols[number] for number in numbers)
        lines = ((origin, sides) for origin, paths in self.lines for sides in moved(*paths))
        return replace(
            self,
            name=self.name if self.is_named else f"{symbols[0]} -> {' '.join(symbols[1:])}".strip(),
            dag=dag,
            categories=tuple(dag.options(slot, self.category_feature) for slot in new_slots.values()),
            unions=tuple(each for union in self.unions for each in moved(*union)),
            conditions=tuple((path, test) for written, test in self.conditions for path, _ in moved(written)),
            symbols=symbols,
            lines=tuple((at, tuple(s for s in sides if not isinstance(s, Dag))) for at, sides in lines),
            loops=(),
            words=tuple(self.words[number] for number in numbers) if self.words else (),
            follow=(),
            constraints=(),
        )


class LexicalRule(NamedTuple):
    """Makes one structure from another, by assignments from `<in ...>` to `<out ...>` paths."""

    assignments: tuple[Equation, ...]
    inputs: tuple[Dag, ...] = (EMPTY,)
    """What its equations say under `in`, as alternatives."""
    conditions: tuple[tuple[Path, Condition], ...] = ()
    is_obligatory: bool = False

    def apply(self, dag: Dag) -> list[Dag]:
        """What it makes of a structure. That is nothing if the structure fails a test."""
        starts = [start for wanted in self.inputs for start in constrain([(("in",), dag), ((), wanted)])]
        for path, condition in self.conditions:
            starts = [kept for start in starts for kept in condition.select(start, path)]
        results = (done for start in starts for done in assign(start, self.assignments))
        return [out for done in results if done.get("out") is not None for out in project(done, "out")]

    def applied_to(self, dags: list[Dag]) -> list[Dag]:
        """An entry's readings afterwards. An obligatory rule takes away those that it applies to."""
        made = {dag: self.apply(dag) for dag in dags}
        if self.is_obligatory:
            cases = (case for dag in dags for case in (expansions(dag) if made[dag] else [dag]))
            dags = [case for case in cases if not self.apply(case)]
        return dags + [dag for results in made.values() for dag in results]


class LemmaClass:
    """What a sentence grammar adds to some words of a morphology. Each class of a word is one sense of it."""

    def __init__(self, dags: tuple[Dag, ...], lemmas: frozenset[str], is_open: bool, weight: float) -> None:
        self.dags = dags
        self.lemmas = lemmas
        self.is_open = is_open
        """If so, it holds every lemma but those."""
        self.weight = weight


class Term(NamedTuple):
    """What a message calls the value of a feature: "plural", and where it is wanted, "a plural"."""

    feature: str
    value: Dag
    given: str
    wanted: str


@dataclass(eq=False, repr=False)
class PatrGrammar:
    """All that the PATR files of one grammar say."""

    rules: list[Rule] = field(default_factory=list)
    start: tuple[str, ...] = ()
    """With no start symbol, an analysis is whatever a rule builds from the empty edge on."""
    readings: list[ReadingRule] = field(default_factory=list)
    requestable: list[ReadingRule] = field(default_factory=list)
    """The `Reading` lines and the `Request` lines, in the order in which they are written."""
    tags: list[TagMeaning] = field(default_factory=list)
    clitics: list[Clitic] = field(default_factory=list)
    templates: dict[str, list[Dag]] = field(default_factory=dict)
    """One that is named for a category holds of every word of that category."""
    lexical_rules: dict[str, LexicalRule] = field(default_factory=dict)
    category_feature: str = "cat"
    lexical_feature: str = "lex"
    gloss_feature: str = "gloss"
    blocking_feature: str | None = None
    """A word blocks one of more morphemes that has the same lemma and the same value of this feature."""
    attribute_order: tuple[str, ...] = ()
    meaning: Path = ()
    """Where a phrase has its meaning, if the grammar says."""
    classes: list[LemmaClass] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)
    declarations: Declarations = field(default_factory=lambda: Declarations({}, {}, {}, []))
    statements: list[Statement] = field(default_factory=list)
    """All that its files have, in order, for finding where a name is written."""

    @property
    def display_order(self) -> tuple[str, ...]:
        return self.attribute_order or (self.category_feature,)

    @cached_property
    def fallback_levels(self) -> int:
        return 1 + max((rule.fallback_level for rule in self.rules), default=0)

    def for_sentences(self) -> "PatrGrammar":
        """In a sentence, a quoted daughter needs no entry. Its category is the word itself, in quotes."""

        def categories(rule: Rule) -> tuple[tuple[str, ...], ...]:
            pairs = zip(rule.words, rule.categories, strict=True)
            return tuple((f'"{word}"',) if word else names for word, names in pairs)

        rules = [replace(rule, categories=categories(rule)) if rule.words else rule for rule in self.rules]
        return replace(self, rules=rules) if self.quoted_words else self

    @cached_property
    def clitic_forms(self) -> tuple[str, ...]:
        """In small letters."""
        return tuple([form.lower() for clitic in self.clitics for form in clitic.forms])

    @cached_property
    def quoted_words(self) -> list[str]:
        return list(dict.fromkeys(word for rule in self.rules for word in rule.words if word))

    def by_category(self, dag: Dag, special: Container[str]) -> list[Dag]:
        """If its category is a disjunction with some `special` ones, a dag for each, and one for the rest."""
        options = dag.options(self.category_feature)
        groups = [[name] for name in options if name in special]
        if len(options) < 2 or not groups:
            return [dag]
        groups.append([name for name in options if name not in special])
        values = filter(None, (either(Dag((name,)) for name in group) for group in groups))
        return [
            done for value in values for done in constrain([((), dag), ((self.category_feature,), value)])
        ]

    def atoms(self) -> set[str]:
        """Every atom that the grammar could tell from another."""
        dags = [dag for rule in self.rules for dag in rule.dags]
        dags += [reading.pattern for reading in self.requestable]
        dags += [dag for meaning in self.tags for dag in (meaning.after, meaning.dag)]
        for rule in self.rules:
            dags += [value for _, value in rule.unions if isinstance(value, Dag)]
            dags += [pattern for _, condition in rule.conditions for pattern in condition.patterns()]
        return {atom for dag in dags for atom in dag.atoms()}
