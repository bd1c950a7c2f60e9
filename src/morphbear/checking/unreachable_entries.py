"""Entries that no word can start before, or end after."""

from collections.abc import Iterator, Mapping, Sequence

from morphbear.engine.parts import categories_below
from morphbear.errors import Diagnostic
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import END, START, Entry
from morphbear.lexicon.parts import BY_RULE

_Follow = Mapping[str, Sequence[str]]
_Onward = dict[str, dict[str, Entry]]
"""For each section, its continuations, each with the first entry that has it."""


def unreachable(grammar: Grammar) -> Iterator[Diagnostic]:
    """The lexc reader has already warned of its sections that no word reaches."""
    follow = grammar.continuations(grammar.patr.fallback_levels - 1)
    onward: _Onward = {}
    parted: set[str] = set()
    for section in grammar.words.sections:
        firsts = onward.setdefault(section.name, {})
        for entry in section:
            firsts.setdefault(entry.continuation, entry)
            if entry.parts.startswith(BY_RULE):
                parted.add(entry.parts.removeprefix(BY_RULE))
    as_parts = categories_below(parted, grammar.patr) if parted - {""} else parted
    reached, ending = _reached(follow, onward), _ending(follow, onward)
    is_reported = grammar.words.long_symbols is not None
    for name, firsts in onward.items():
        if name not in reached and name not in as_parts and firsts and not is_reported:
            first = next(iter(firsts.values()))
            yield Diagnostic(
                first.origin, f'no word can have "{first.lexical}", or any other entry of "{name.strip()}"'
            )
        for continuation, entry in firsts.items() if name in reached else ():
            if (
                continuation in follow
                and ending.isdisjoint(follow[continuation])
                and "\n" not in continuation
            ):
                yield Diagnostic(
                    entry.origin,
                    f'no word can have this entry, since nothing after "{continuation}" ends a word',
                )


def _reached(follow: _Follow, onward: _Onward) -> set[str]:
    reached: set[str] = set()
    waiting = [START]
    for continuation in waiting:
        fresh = [name for name in follow.get(continuation, ()) if name not in reached]
        reached.update(fresh)
        waiting += [further for name in fresh for further in onward.get(name, ())]
    return reached


def _ending(follow: _Follow, onward: _Onward) -> set[str]:
    """The sections from which some path leads to the end of a word."""
    ending = {END}
    while more := {
        name
        for name, firsts in onward.items()
        if name not in ending and any(not ending.isdisjoint(follow.get(further, ())) for further in firsts)
    }:
        ending |= more
    return ending
