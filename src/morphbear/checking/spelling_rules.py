"""The two conflicts of Black, Ritchie, Pulman and Russell, and spelling rules that can never apply."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, product
from os.path import basename

from morphbear.checking.example_strings import Undecided, Witnesses
from morphbear.engine.engine import Engine
from morphbear.errors import Diagnostic
from morphbear.features import EMPTY, Dag, unify
from morphbear.orthography.expansion import Operator, Rule
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.pairs import NULL, Pair, Pairs
from morphbear.orthography.primitives import NO_SWITCHES, Context, RuleLabel, Switches
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import Expression, Leaf, Optional, sequence, with_leaves


def spelling_findings(engine: Engine) -> Iterator[Diagnostic]:
    rules = engine.grammar.rules
    switched = {switch[1:] for section in engine.grammar.words.sections for switch in section.switches}
    for level in rules.levels or [rules]:
        interpreter = Interpreter(level, level.alphabet()) if rules.levels else engine.interpreter
        checker = _Checker(level, interpreter, engine.grammar.conditions, switched)
        yield from checker.double_coercions()
        yield from checker.dead_contexts()


def _named(label: RuleLabel) -> str:
    return f'"{label}" ({basename(label.origin.file)}:{label.origin.line})'


def _shown(pair: Pair) -> str:
    return f"{pair.lexical or 0}/{pair.surface or 0}"


class _Checker:
    def __init__(
        self, rules: RuleSet, interpreter: Interpreter, conditions: Mapping[str, Dag], switched: set[str]
    ) -> None:
        """`switched` are the names of the rules that some entry switches on or off."""
        self._switched = switched
        self._conditions = conditions
        self._alphabet = interpreter.alphabet
        self._rules = rules.written
        self._witnesses = Witnesses(interpreter)
        self._inserting = {
            r.string: r.label for r in rules.written if r.string and r.string[-1].lexical == NULL
        }
        """The rules such as `N -> n g`, which insert pairs that the writer never wrote as pairs."""

    def double_coercions(self) -> Iterator[Diagnostic]:
        """Two rules that each demand a different spelling of one symbol, where the other rules allow it."""
        by_symbol: dict[str, list[Rule]] = {}
        for rule in self._rules:
            if (rule.operator.coerces or rule.operator is Operator.ARROW) and not rule.label.minor:
                by_symbol.setdefault(rule.centre.lexical, []).append(rule)
        found: set[tuple[RuleLabel, RuleLabel]] = set()
        for one, other in (two for rules in by_symbol.values() for two in combinations(rules, 2)):
            if (
                one.centre != other.centre
                and (one.label, other.label) not in found
                and self._can_meet(one, other)
            ):
                with suppress(Undecided):
                    witness = self._witnesses.find((one, other), NO_SWITCHES)
                    if witness and not witness.refusals:
                        found.add((one.label, other.label))
                        yield self._double_coercion(one, other, witness.string)

    def _can_meet(self, one: Rule, other: Rule) -> bool:
        """Can one word have the features that the `when` of each asks for?"""
        first, second = (self._conditions.get(rule.label.condition, EMPTY) for rule in (one, other))
        return unify(first, second) is not None

    def _double_coercion(self, one: Rule, other: Rule, string: list[int]) -> Diagnostic:
        is_fatal = one.operator.coerces and other.operator.coerces
        outcome = "it has no spelling" if is_fatal else "the two compete"
        cause = (
            f'double coercion: "{other.label}" demands {_shown(other.centre)} '
            f"where {_named(one.label)} demands {_shown(one.centre)}, "
            f"so {outcome} in: {self._witnesses.text(string, f'[{one.centre.lexical or 0}]')}"
        )
        return Diagnostic(other.label.origin, cause, "error" if is_fatal else "warning")

    def dead_contexts(self) -> Iterator[Diagnostic]:
        """It is an error if a rule can never apply, and a warning if only one of its contexts cannot."""
        by_label: dict[RuleLabel, list[Rule]] = {}
        for rule in self._rules:
            by_label.setdefault(rule.label, []).append(rule)
        for label, instances in by_label.items():
            written = max(len(rule.contexts) for rule in instances)
            causes = [self._dead(instances, number) for number in range(written)]
            hidden = [
                self._hidden_insertion(instances, n, is_dead=bool(cause)) for n, cause in enumerate(causes)
            ]
            causes = [cause and (insertion or cause) for cause, insertion in zip(causes, hidden, strict=True)]
            for cause in [insertion for insertion in hidden if insertion and insertion not in causes][:1]:
                yield Diagnostic(
                    label.origin,
                    f'"{label}" does not apply across an insertion, which may be intended: {cause}',
                )
            for cause in list(filter(None, causes))[:1]:
                if all(causes):
                    yield Diagnostic(label.origin, f'"{label}" can never apply: {cause}', "error")
                else:
                    yield Diagnostic(label.origin, f'one context of "{label}" can never apply: {cause}')

    def _dead(self, instances: list[Rule], number: int) -> str | None:
        """The same context of each instance was written once, and is dead only if it is for them all."""
        causes = []
        for rule in instances:
            alone = rule._replace(contexts=rule.contexts[number : number + 1])
            try:
                witness = self._witnesses.find((alone,), self._switched_on(rule))
                if witness and witness.refusals and self._switched:
                    # The rule that is in the way may be one that some entries switch.
                    optional = {f"?{name}" for name in self._switched - {rule.label.name}}
                    witness = self._witnesses.find((alone,), self._switched_on(rule) | optional)
            except Undecided:
                return None
            if witness is None:
                causes.append("no word has its context, outside its exceptions")
            elif witness.refusals:
                culprits = " and ".join(map(_named, witness.refusals[0].rules[:2]))
                text = self._witnesses.text(witness.string, f"[{_shown(rule.centre)}]")
                causes.append(f"its context has pairs that {culprits} forbids, as in: {text}")
            else:
                return None
        return causes[0]

    def _hidden_insertion(self, instances: list[Rule], number: int, is_dead: bool) -> str | None:
        """A context that names `N/=` and then `+` does not match `N -> n g`, which is `N/n 0/g`."""
        for (string, inserting), rule in product(self._inserting.items(), instances):
            size = max((at + 1 for at, pair in enumerate(string) if pair.lexical), default=0)
            if not size or inserting == rule.label or number >= len(rule.contexts):
                continue
            if inserting.minor and not is_dead:
                # An entry asks for this insertion by name, often just to break up another rule's context.
                continue
            context, last, inserted = rule.contexts[number], string[size - 1], string[size:]
            wider = Context(*(self._widened(side, last, inserted) for side in (context.left, context.right)))
            if wider == context:
                continue
            alike = (r for r in self._rules if (r.centre, r.operator) == (rule.centre, rule.operator))
            covered = (*rule.exceptions, *(known for other in alike for known in other.contexts))
            switches = self._switched_on(rule) | {f"+{inserting.name}"}
            with suppress(Undecided):
                witness = self._witnesses.find(
                    [rule._replace(contexts=(wider,), exceptions=covered)], switches
                )
                if witness and not witness.refusals:
                    pairs = " ".join(map(_shown, inserted))
                    advice = (
                        f'put "{pairs}" there'
                        if is_dead
                        else f'if it should apply there too, put "({pairs})" there'
                    )
                    text = self._witnesses.text(witness.string, f"[{_shown(rule.centre)}]")
                    return (
                        f"its context leaves out the {pairs} that {_named(inserting)} inserts after "
                        f"{_shown(last)}, as in: {text}; {advice}"
                    )
        return None

    def _widened(self, side: Expression, last: Pair, inserted: tuple[Pair, ...]) -> Expression:
        """With the insertion allowed wherever the side names the pair that it follows."""

        def widened(leaf: Leaf) -> Expression:
            assert isinstance(leaf, Pairs)
            if leaf.lexical and self._alphabet.numbers[last] in self._alphabet.members(leaf):
                return sequence([leaf, Optional((sequence(map(Pairs.only, inserted)),))])
            return leaf

        return with_leaves(side, widened)

    def _switched_on(self, rule: Rule) -> Switches:
        """A context may name a pair that only a minor rule allows, so those count as on if they help."""
        contexts = " ".join(map(str, rule.contexts))
        helping = (other for other in self._rules if other.label.minor and str(other.centre) in contexts)
        return frozenset(f"+{other.label.name}" for other in (rule, *helping))
