"""Whether a derivation would end in a wanted form, if one of its levels were replaced by a relaxed one.

A relaxed rule makes a lattice of strings, which must go down all the later levels, and that is asked for each
level in turn. Two things keep it quick in a long cascade. A level is passed over if the lattice lacks the
symbols that its rules need. And many relaxed rules make the same strings, so the lattices that have led
nowhere are kept, and strings that lie within one of those are not tried again.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

from morphbear.orthography.levels import RuleLevel
from morphbear.orthography.replacements import Replacement
from morphbear.relations.expressions import EDGE
from morphbear.relations.flags import PassThrough
from morphbear.relations.lattices import LatticeState, only_string, states_of
from morphbear.relations.regex import UPPER, Regex, TransducerCache
from morphbear.relations.stepwise import Cascade
from morphbear.relations.transducer import END, UNKNOWN

_MOST_DERIVATIVES = 50
"""A context with more is taken to match, since finding out would take longer than to apply its rule."""


class RepairSearch:
    def __init__(self, cascade: Cascade, lattices: Sequence[LatticeState], wanted: str) -> None:
        """`lattices` are those of the derivation: one before the first level, and one after each."""
        self._cascade, self._usual, self._wanted = cascade, lattices, wanted
        self._failed: defaultdict[int, list[LatticeState]] = defaultdict(list)
        """By the index of the level that reads them."""

    def would_give(self, at: int, instead: Regex, transducers: TransducerCache) -> bool:
        cascade, usual = self._cascade, self._usual
        output = cascade.after(transducers, usual[at], at, instead)
        string = only_string(usual[at + 1]) if at + 1 < len(usual) else None
        if not output or (string is not None and string == only_string(output)):
            return False
        # A lenient level may pass a string from a small lattice that it would drop from a larger one.
        is_monotone = not any(level.is_lenient for level in cascade.levels[at + 1 :])
        if is_monotone and any(_is_within(output, failed) for failed in self._failed[at + 1]):
            return False
        lattices, symbols = [output], _symbols(output)
        for index in range(at + 1, len(cascade.levels)):
            if output and _may_change(cascade.levels[index].regex, symbols, transducers):
                output = cascade.after(transducers, output, index)
                symbols = _symbols(output)
            lattices.append(output)
        if cascade.spelling(output, self._wanted) is not None:
            return True
        for index, lattice in enumerate(lattices, at + 1):
            self._failed[index].append(lattice)
        return False


def _symbols(lattice: LatticeState) -> set[str]:
    return {EDGE}.union(*states_of(lattice)) - {END}


def _may_change(level: Regex, symbols: Collection[str], transducers: TransducerCache) -> bool:
    """False only if a level is sure to leave every string of these symbols as it is."""
    while isinstance(level, PassThrough):
        level = level.parts[0]
    if not isinstance(level, RuleLevel) or not level.rules or UNKNOWN in symbols:
        return True
    return any(_may_apply(rule, symbols, transducers) for rule in level.rules)


def _may_apply(rule: Replacement, symbols: Collection[str], transducers: TransducerCache) -> bool:
    """A context that reads the rule's output may match symbols that the rule makes, so it does not count."""
    if rule.arrow.replaces != (UPPER,):
        return True
    return _has_string_of(rule.upper.regex, symbols, transducers) and any(
        all(
            side is not UPPER or _has_string_of(operand.regex, symbols, transducers)
            for operand, side in zip(context, rule.context_sides, strict=True)
        )
        for context in rule.contexts
    )


def _has_string_of(language: Regex, symbols: Collection[str], transducers: TransducerCache) -> bool:
    terms = transducers.terms
    waiting = [transducers.term(language)]
    seen = {*waiting, terms.nothing}
    for term in waiting:
        if term.nullable or len(seen) > _MOST_DERIVATIVES:
            return True
        new = {terms.derive(term, symbol) for symbol in symbols} - seen
        seen |= new
        waiting += new
    return False


def _is_within(lattice: LatticeState, other: LatticeState) -> bool:
    """Whether every string of one lattice is in another."""
    pairs, seen = [(lattice, other)], {(lattice, other)}
    for node, counterpart in pairs:
        if not node.keys() <= counterpart.keys():
            return False
        new = {(following, counterpart[symbol]) for symbol, following in node.items()} - seen
        seen |= new
        pairs += new
    return True
