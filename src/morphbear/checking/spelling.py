"""The two conflicts of Black, Ritchie, Pulman and Russell, and spelling rules that can never apply."""

from collections.abc import Iterator
from itertools import combinations, groupby
from os.path import basename

from morphbear.checking.witnesses import Witnesses
from morphbear.engine import Engine
from morphbear.errors import Diagnostic
from morphbear.orthography.expansion import Operator, Rule
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.pairs import Pair
from morphbear.orthography.primitives import RuleLabel, Switches
from morphbear.orthography.ruleset import RuleSet


def spelling_findings(engine: Engine) -> Iterator[Diagnostic]:
    rules = engine.grammar.rules
    for level in rules.levels or [rules]:
        interpreter = Interpreter(level, level.alphabet()) if rules.levels else engine.interpreter
        checker = _Checker(level, interpreter)
        yield from checker.double_coercions()
        yield from checker.dead_contexts()


def _named(label: RuleLabel) -> str:
    return f'"{label}" ({basename(label.origin.file)}:{label.origin.line})'


def _shown(pair: Pair) -> str:
    return f"{pair.lexical or 0}/{pair.surface or 0}"


def _switched_on(*rules: Rule) -> Switches:
    return frozenset(f"+{rule.label.name}" for rule in rules)


class _Checker:
    def __init__(self, rules: RuleSet, interpreter: Interpreter) -> None:
        self._rules = rules.written
        self._numbers = interpreter.alphabet.numbers
        self._witnesses = Witnesses(interpreter)
        self._places = self._witnesses.places

    def double_coercions(self) -> Iterator[Diagnostic]:
        """Two rules that each demand their own spelling of one symbol, in a place that other rules allow."""
        coercing = [rule for rule in self._rules if rule.operator.coerces or rule.operator is Operator.ARROW]
        places = {rule: self._places.of(rule.contexts, rule.exceptions) for rule in coercing}
        found: set[tuple[RuleLabel, RuleLabel]] = set()
        for _, group in groupby(
            sorted(coercing, key=lambda rule: rule.centre.lexical), lambda rule: rule.centre.lexical
        ):
            for one, other in combinations(group, 2):
                if (
                    one.centre == other.centre
                    or (one.label, other.label) in found
                    or one.label.minor
                    or other.label.minor
                ):
                    continue
                both = self._places.terms.intersection((places[one], places[other]))
                string, refusals = self._witnesses.find(
                    both, self._numbers[one.centre], frozenset(), excused=True
                )
                if string and not refusals:
                    found.add((one.label, other.label))
                    is_fatal = one.operator.coerces and other.operator.coerces
                    outcome = "it has no spelling" if is_fatal else "the two compete"
                    text = self._witnesses.text(string, f"[{one.centre.lexical or 0}]")
                    cause = (
                        f'double coercion: "{other.label}" demands {_shown(other.centre)} '
                        f"where {_named(one.label)} demands {_shown(one.centre)}"
                    )
                    yield Diagnostic(
                        other.label.origin,
                        f"{cause}, so {outcome} in: {text}",
                        "error" if is_fatal else "warning",
                    )

    def dead_contexts(self) -> Iterator[Diagnostic]:
        """A rule is at fault if it can never apply, and doubtful if one context of its own cannot."""
        by_label: dict[RuleLabel, list[Rule]] = {}
        for rule in self._rules:
            by_label.setdefault(rule.label, []).append(rule)
        for label, instances in by_label.items():
            # The same context of each instance was written once, and is dead only if it is for them all.
            written = max(len(rule.contexts) for rule in instances)
            causes = [self._dead(instances, number) for number in range(written)]
            for cause in list(filter(None, causes))[:1]:
                if all(causes):
                    yield Diagnostic(label.origin, f'"{label}" can never apply: {cause}', "error")
                else:
                    yield Diagnostic(label.origin, f'one context of "{label}" can never apply: {cause}')

    def _dead(self, instances: list[Rule], number: int) -> str | None:
        causes = []
        for rule in instances:
            term = self._places.of(rule.contexts[number : number + 1], rule.exceptions)
            if self._places.terms.example(term, self._witnesses.letters) is None:
                causes.append("no word has its context, outside its exceptions")
                continue
            string, refusals = self._witnesses.find(
                term, self._numbers[rule.centre], _switched_on(*self._minor(rule)), excused=True
            )
            if not string or not refusals:
                return None
            culprits = " and ".join(map(_named, refusals[0].rules[:2]))
            causes.append(
                f"its context has pairs that {culprits} forbids, as in: "
                f"{self._witnesses.text(string, f'[{_shown(rule.centre)}]')}"
            )
        return causes[0]

    def _minor(self, rule: Rule) -> list[Rule]:
        """A context may name a pair that only a minor rule allows, so those count as on if they help."""
        return [
            rule,
            *(
                other
                for other in self._rules
                if other.label.minor and str(other.centre) in " ".join(map(str, rule.contexts))
            ),
        ]
