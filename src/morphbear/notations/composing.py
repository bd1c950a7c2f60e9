"""Reading the steps of a chain that is more than one lexicon with rules under it."""

from collections.abc import Callable
from typing import Any

from morphbear.errors import GrammarError
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.files import OpenedStep
from morphbear.notations.readers import NOTATIONS, Gives, Settings
from morphbear.notations.xerox.calculus import operators
from morphbear.notations.xerox.calculus.expressions import Saved
from morphbear.notations.xfst.chains import inverted, regexes_of
from morphbear.notations.xfst.lexicons import LaterLexicon, Lexc
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.regex import Regex
from morphbear.support.source import Source

Read = Callable[[str, list[Source], Settings], Any]
"""Runs a reader on some files."""


def steps_of(chain: list[OpenedStep], read: Read) -> list[Lexicon | RuleSet]:
    every = [(step, _read(step, read)) for step in chain]
    return [inverted(result, step.sources[0]) if step.inverted else result for step, result in every]


def saved_by(chain: list[OpenedStep], read: Read) -> Saved:
    """What a compiled file would hold, if this is the chain that it is built from."""
    first = chain[0]
    if len(chain) == 1 and first.notation == NOTATIONS[".xfst"] and not first.inverted:
        saved: Saved = read("morphbear.notations.xfst.script.read_saved", first.sources, first.settings)
        return saved
    levels: list[Regex] = []
    for step in chain:
        result = _read(step, read)
        if isinstance(result, RuleSet):
            parts = regexes_of(result)
        elif step.notation == NOTATIONS[".lexc"]:
            parts = [Lexc(result, step.sources)]
        else:
            parts = [LaterLexicon(result, leads=True)]
        for part in parts:
            part.origin = part.origin or step.sources[0].at(1)
        levels += [part.inverse() for part in reversed(parts)] if step.inverted else parts
    return Saved([levels[0] if len(levels) == 1 else operators.composition(levels, flags_pass=True)], {})


def _read(step: OpenedStep, read: Read) -> Lexicon | RuleSet:
    if step.notation.gives is Gives.RULES:
        rules = RuleSet()
        for source in step.sources:
            rules.extend(read(step.notation.reader, [source], step.settings))
        return rules
    if not step.notation.literal:
        cause = "a lexicon in this notation must be the first step of its chain, with only rules after it"
        raise GrammarError(step.sources[0].at(1), cause)
    lexicon: Lexicon = read(step.notation.reader, step.sources, step.settings)
    return lexicon
