"""Dividing a cascade that has a script in it into a lexicon, the rules below it and the filters above it.

In `Filter .o. Lexicon .o. Rules` the lexicon's entries become the grammar's morphemes. Where no one lexc file
stands so, as in a union of several such cascades, a word is one morpheme: its whole upper string.
"""

from collections.abc import Sequence
from dataclasses import replace

from morphbear.errors import GrammarError
from morphbear.lexicon.flags import ALWAYS, Flag
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.patterns import Symbols
from morphbear.lexicon.script_search import ScriptSearch
from morphbear.limits import Limits
from morphbear.notations.xerox.calculus.operators import flags_of
from morphbear.notations.xerox.glossing import TagGlossing
from morphbear.notations.xfst.glossing import Filtered, upper_side
from morphbear.notations.xfst.lexicons import LaterLexicon, Lexc, backward_guide, long_symbols
from morphbear.orthography.levels import RuleLevel, TwoLevelRules, unwrapped
from morphbear.orthography.primitives import NO_SWITCHES, switching
from morphbear.orthography.ruleset import RuleSet, Script
from morphbear.orthography.scripted import Scripted, ScriptedRules, weigher_of
from morphbear.relations.composition import Composition, lexicon_position
from morphbear.relations.expressions import EDGE, leaves
from morphbear.relations.flags import FlagsEliminated, PassThrough
from morphbear.relations.guides import AcceptorState, without
from morphbear.relations.languages import ANYTHING
from morphbear.relations.regex import LOWER, Regex
from morphbear.relations.relation import Relation
from morphbear.support.source import Source
from morphbear.support.symbols import MarkJoiner, Splitter


def chained(steps: Sequence[RuleSet | Lexicon], limits: Limits) -> tuple[Lexicon | None, RuleSet]:
    """The steps run from the gloss to the surface. The first lexicon among them gives the morphemes.

    Where there is none, it is the largest lexc file in the scripts' cascade, or else their upper side.
    """
    at = next((at for at, step in enumerate(steps) if isinstance(step, Lexicon)), -1)
    lexicon = next((step for step in steps if isinstance(step, Lexicon)), None)
    sets = [level for step in steps if isinstance(step, RuleSet) for level in step.levels or [step]]
    rules = RuleSet.cascade(sets) if sets else RuleSet()
    if at < 1 and not rules.scripts and sum(isinstance(step, Lexicon) for step in steps) < 2:
        return lexicon, rules
    rules = replace(
        rules, levels=sets or [RuleSet()], pairs=[], defaults={}, closed=False, inserts_outside=False
    )
    rules.primitives = rules.primitives + [
        primitive for script in rules.scripts for primitive in script.primitives
    ]
    source = rules.scripts[0].source if rules.scripts else Source("", "")
    flags = {symbol: flag for script in rules.scripts for symbol, flag in script.flags.items()}
    above = [regex for step in steps[: max(at, 0)] for regex in regexes_of(step)]
    _refuse_inserted_flags(above)
    units = [unit for step in steps[at + 1 :] for unit in _units(step)]
    named = frozenset().union(*(unit.symbols for unit in units))
    if lexicon is not None:
        flags |= lexicon.flags
        if named.isdisjoint(flags) and not any(unit.sees_flags and _has_context(unit) for unit in units):
            flags = {}
    below = [level for unit in units for level in _passing(unit, flags).levels()]
    if lexicon is None and (found := _around_lexc(below, flags)):
        above, lexicon, below, flags = found
    if lexicon is None:
        relation = Relation(Composition(*below), flags)
        script = Scripted(relation, source, MarkJoiner(named), has_lexicon=True, weigher=weigher_of(relation))
        return upper_side(script, flags, limits), ScriptedRules(rules, script, ScriptSearch)
    script = _below_lexicon(lexicon, below, flags, rules, source, named)
    if above:
        filters = Relation(Composition(*above), symbols=long_symbols(lexicon))
        script = replace(script, above=filters)
        lexicon = replace(lexicon, glossing=Filtered(filters, lexicon, long_symbols(lexicon)))
    return lexicon, ScriptedRules(rules, script, ScriptSearch)


def inverted(step: RuleSet | Lexicon, source: Source) -> RuleSet:
    """Some rules or a lexicon as a step that runs the other way."""
    primitives = step.primitives if isinstance(step, RuleSet) else []
    scripts = step.scripts if isinstance(step, RuleSet) else []
    flags = {symbol: flag for script in scripts for symbol, flag in script.flags.items()}
    primitives = primitives + [primitive for script in scripts for primitive in script.primitives]
    return RuleSet(scripts=[Script(Composition(*regexes_of(step)).inverse(), source, flags, primitives, [])])


def regexes_of(step: RuleSet | Lexicon) -> list[Regex]:
    """The levels of a step, from the upper side down."""
    return [level for unit in _units(step) for level in unit.levels()]


def _units(step: RuleSet | Lexicon) -> list[Regex]:
    """The parts of a step that a build would compile apart.

    In one level the two-level rules come first, and then each script.
    """
    if isinstance(step, Lexicon):
        regex: Regex = LaterLexicon(step)
        regex.origin = next((entry.origin for entry in step.listed()), None)
        return [regex]
    regexes: list[Regex] = []
    for level in step.levels or [step]:
        if level.pairs:
            two_level = replace(level, scripts=[])
            regexes.append(TwoLevelRules(two_level, two_level.alphabet()))
            regexes[-1].origin = next((label.origin for label in level.labels()), None)
        regexes += [script.regex for script in level.scripts]
    return regexes


def _passing(unit: Regex, flags: dict[str, Flag]) -> Regex:
    """A part of a chain passes through the flags that it does not name, as in `hfst-compose -F`."""
    unnamed = frozenset(flags.keys() - unit.symbols)
    return PassThrough(unit, unnamed) if unnamed and not unit.sees_flags else unit


def _has_context(unit: Regex) -> bool:
    """Could it matter to it that a flag stands between two symbols?"""
    return not all(isinstance(level, RuleLevel) and level.is_symbol_by_symbol for level in unit.levels())


def _refuse_inserted_flags(above: list[Regex]) -> None:
    """Such flags would have to be obeyed together with the lexicon's own."""
    for level in above:
        rules = unwrapped(level)
        for rule in rules.rules if isinstance(rules, RuleLevel) else ():
            written = rule.upper if rules is level else rule.lower
            if flags := flags_of(written.regex):
                cause = f"this rule puts the flag {min(flags)} above the lexicon, where it cannot be obeyed"
                raise GrammarError(rule.label.origin, f"{cause}; leave its step out of the chain")


def _around_lexc(
    levels: list[Regex], flags: dict[str, Flag]
) -> tuple[list[Regex], Lexicon, list[Regex], dict[str, Flag]] | None:
    """The levels above a lexc file, its lexicon, the levels below, and the flags that those may see."""
    at = lexicon_position(levels)
    regex, above, below = levels[at], levels[:at], levels[at + 1 :]
    inner = regex.parts[0] if isinstance(regex, FlagsEliminated) else regex
    if not isinstance(inner, Lexc):
        return None
    lexicon, declared = inner.lexicon, inner.lexicon.flags.keys()
    if isinstance(regex, FlagsEliminated):
        # An eliminated flag counts on either side, and the search obeys only the side that it reads.
        is_plain = regex.flags.keys() == declared and inner.has_on_both_sides(declared)
        return (above, lexicon, below, {}) if is_plain and flags.keys() <= declared else None
    flagless = [_without_flags(level, frozenset(declared)) for level in levels]
    if not flags.keys() >= declared or None in flagless[:at]:
        return None
    above, hidden = list(filter(None, flagless[:at])), list(filter(None, flagless[at + 1 :]))
    if len(hidden) == len(below) and flags.keys() == declared:
        return above, lexicon, hidden, {}
    return above, lexicon, below, flags


def _without_flags(level: Regex, flags: frozenset[str]) -> Regex | None:
    """The level as it is for strings that have none of some flags, if it passes them all through."""
    if not flags:
        return level
    return level.parts[0] if isinstance(level, PassThrough) and level.passed == flags else None


def _below_lexicon(
    lexicon: Lexicon,
    below: list[Regex],
    flags: dict[str, Flag],
    rules: RuleSet,
    source: Source,
    named: frozenset[str],
) -> Scripted:
    switches: frozenset[str] = frozenset()
    if any(section.switches for section in lexicon.sections):
        switches = frozenset(
            map(switching, [NO_SWITCHES, *(section.switches for section in lexicon.sections)])
        )
        below = [
            regex if isinstance(regex, TwoLevelRules) else PassThrough(regex, switches) for regex in below
        ]
    patterns = (
        leaf
        for section in lexicon.sections
        if section.pattern is not None
        for leaf in leaves(section.pattern)
    )
    letters = [symbol for leaf in patterns if isinstance(leaf, Symbols) for symbol in leaf.members]
    symbols = frozenset([*named, *letters, *(lexicon.long_symbols or ())])
    symbols = symbols if flags else symbols - lexicon.flags.keys()
    relation = Relation(Composition(*below or [ANYTHING]), flags | dict.fromkeys(switches, ALWAYS), symbols)
    split = Splitter(symbols - lexicon.flags.keys())

    def from_the_end() -> AcceptorState | None:
        guide = backward_guide(lexicon, LOWER) if isinstance(lexicon.glossing, TagGlossing) else None
        return guide and without(guide, {*lexicon.flags, EDGE})

    return Scripted(
        relation,
        source,
        split,
        switches=switches,
        sees=bool(flags),
        backward_guide=from_the_end,
        weigher=weigher_of(relation),
    )
