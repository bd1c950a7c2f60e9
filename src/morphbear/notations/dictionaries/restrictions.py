"""Restrictions on where allomorphs may stand, expressed as minor rules and the features that
switch them on.
"""

from itertools import starmap, zip_longest

from morphbear.errors import GrammarError
from morphbear.lexicon.nonconcatenative import Reduplication
from morphbear.notations.dictionaries import morphs
from morphbear.notations.dictionaries.environments import Environment, Lowering, class_name, groups, set_name
from morphbear.notations.dictionaries.records import (
    FORM,
    MORPH,
    Allomorph,
    Alternation,
    Distribution,
    Field,
    Records,
)
from morphbear.notations.readers import Reading
from morphbear.orthography.circumfixes import CLOSES, OPENS
from morphbear.orthography.pairs import MORPHEME_ENDS, NULL, Pair, Pairs
from morphbear.orthography.primitives import Context, Primitive, RuleLabel, Switches, Verdict
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import EMPTY, Expression, sequence, union
from morphbear.support.source import Source

_TO_IGNORE = "to do without environments, say in grammar.toml: columns = { environment = false }"


class Restrictions:
    """Collects the rules for all the dictionaries of a grammar."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._split = reading.splitter()
        self._lowering = Lowering(self._members, self._symbols)
        self._names: set[str] = set()
        self.rules = RuleSet()

    def switches(self, records: Records) -> dict[int, Switches]:
        """The rule features of each row that has a restriction."""
        self._check_classes(records)
        for alternation in records.alternations:
            self._allow(records.source, alternation)
        circumfixes: dict[int, str] = {}
        found: dict[int, Switches] = {}
        for row, place in records.distributions.items():
            switches = {self._rule(records.source, earlier, is_required=False) for earlier in place.earlier}
            if place.allomorph.environments:
                switches.add(self._rule(records.source, place.allomorph, is_required=True))
            if half := place.half:
                if half.circumfix not in circumfixes:
                    circumfixes[half.circumfix] = self._circumfix(records.source, half.headword)
                switches.add((OPENS if half.opens else CLOSES) + circumfixes[half.circumfix])
            found[row] = frozenset(switches)
        return found

    def reduplication(self, records: Records, row: int, form: str) -> Reduplication:
        """The process of a row whose form is a pattern of reduplication."""
        from morphbear.notations.dictionaries.reduplicants import reduplication

        category = morphs.category(records.rows[row].get(MORPH, ""))
        if category not in (morphs.PREFIX, morphs.SUFFIX):
            cause = f'a reduplicant is a prefix or a suffix, as in "{form}-" or "-{form}"; '
            raise records.error(row, FORM, cause + "to put one inside a stem, move it with a spelling rule")
        for name in (class_name(item) for items, _ in groups(form) for item in items if "^" in item):
            if set_name(name) not in self._reading.sets():
                raise records.error(row, FORM, _undefined(name))
        place = records.distributions.get(row)
        environments = [_parsed(records.source, f) for f in place.allomorph.environments] if place else []
        if process := reduplication(
            form, category == morphs.SUFFIX, environments, self._members, self._symbols
        ):
            return process
        cause = 'a reduplicant has letters, and either one "[...]" or classes with numbers, as in "[C^1]a"'
        raise records.error(row, FORM, cause)

    def _allow(self, source: Source, alternation: Alternation) -> None:
        """Add an optional spelling rule. The two strings are paired from the left, but for a common end."""
        surface, underlying, is_of_suffix = alternation
        origin, sides = source.at_word(underlying.line, underlying.text), underlying.text.split("+")
        if len(sides) != 2 or any(" " in side.strip() for side in sides):
            cause = 'one "+" joins the end of a morpheme to the start of the next, as in "y+ed"'
            raise GrammarError(origin, cause)
        left, right, spelt = (self._symbols(text.strip("-= ")) for text in (*sides, surface.text))
        common: list[str] = []
        while right and right[-1:] == spelt[-1:]:
            common.insert(0, right.pop())
            spelt.pop()
        pairs = [*starmap(Pair, zip_longest(left + right, spelt, fillvalue=NULL))]
        boundary, edge = len(left) if right else len(pairs), union(MORPHEME_ENDS)
        string: list[Expression] = [Pairs.only(pair) for pair in (*pairs, *(Pair(s, s) for s in common))]
        string.insert(boundary, MORPHEME_ENDS[0])
        string = [EMPTY, *string, edge] if is_of_suffix else [edge, *string, EMPTY]
        label = RuleLabel(f"{underlying.text} as {surface.text}", origin)
        for at, pair in enumerate(pairs, 1):
            if pair.lexical != pair.surface:
                at += at > boundary
                context = Context(sequence(string[:at]), sequence(string[at + 1 :]))
                self.rules.pairs.append(pair)
                self.rules.primitives.append(Primitive(Verdict.ALLOWED, string[at], context, label))

    def _circumfix(self, source: Source, headword: Field) -> str:
        name, count = headword.text, 1
        while name in self._names:
            name = f"{headword.text} ({(count := count + 1)})"
        self._names.add(name)
        self.rules.circumfixes.append(RuleLabel(name, source.at_word(headword.line, headword.text)))
        return name

    def _rule(self, source: Source, allomorph: Allomorph, is_required: bool) -> str:
        """The rule feature that requires or forbids an allomorph's environments.

        The rule is made on first use.

        There may be thousands of stems, so stems with the same environments share a rule.
        """
        form = "a stem" if allomorph.category == morphs.STEM else allomorph.form
        written = " or ".join(field.text for field in allomorph.environments)
        is_infix = allomorph.category == morphs.INFIX
        name = f"{form} only {written}" if is_required else f"{form} comes first {written}"
        name += " as an infix" * is_infix
        if name not in self._names:
            self._names.add(name)
            first = allomorph.environments[0]
            label = RuleLabel(name, source.at_word(first.line, first.text), minor=True)
            environments = [_parsed(source, field) for field in allomorph.environments]
            lower = self._lowering.only_in if is_required else self._lowering.never_in
            self.rules.primitives += lower(environments, is_infix, label)
        return f"+{name}"

    def _check_classes(self, records: Records) -> None:
        """Raise one error that names every natural class for which no set is defined."""
        fields = {field.text: field for field in reversed(_environments(records))}
        missing: dict[str, Field] = {}
        for field in sorted(fields.values(), key=lambda field: field.line):
            for name in _parsed(records.source, field).classes():
                if set_name(name) not in self._reading.sets():
                    missing.setdefault(name, field)
        for name, field in missing.items():
            cause = _undefined(name)
            if others := [f'"{set_name(other)}"' for other in missing if other != name]:
                cause += f", and likewise for {', '.join(others)}"
            raise GrammarError(records.source.at_word(field.line, f"[{name}"), f"{cause}; {_TO_IGNORE}")

    def _members(self, name: str) -> list[str]:
        self._reading.loader.used.add(("set", name))
        return self._named(self._reading.sets()[name])

    def _symbols(self, text: str) -> list[str]:
        return self._named(list(self._split(text)))

    def _named(self, symbols: list[str]) -> list[str]:
        """Give each symbol a feasible pair, without which a context cannot tell it from other letters."""
        self.rules.pairs += [Pair(symbol, symbol) for symbol in symbols]
        return symbols


def _undefined(name: str) -> str:
    cause = f"nothing defines the natural class [{name}], and a LIFT file holds none; "
    return cause + f'list its letters in a .rules file of the grammar, as in "set {set_name(name)} = {{a b}}"'


def _environments(records: Records) -> list[Field]:
    places: list[Distribution] = list(records.distributions.values())
    return [
        field for p in places for allomorph in (p.allomorph, *p.earlier) for field in allomorph.environments
    ]


def _parsed(source: Source, field: Field) -> Environment:
    if environment := Environment.parsed(field.text):
        return environment
    cause = f'"{field.text}" is no environment: one has a "_", with letters, [classes] and (optional parts) '
    cause += f'around it, and perhaps "#" at an end, as in "/ # [C] _ (a)i"; {_TO_IGNORE}'
    raise GrammarError(source.at_word(field.line, field.text), cause)
