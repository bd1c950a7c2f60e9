"""Reading the `copy` and `interlock` forms of a `.lexicon` file: reduplicants and templates."""

import re

from morphbear.errors import GrammarError
from morphbear.lexicon.entries import Entry
from morphbear.lexicon.nonconcatenative import (
    COPY_GLOSS,
    NonconcatenativeEntry,
    Reduplication,
    Template,
    with_process,
)
from morphbear.limits import Limits
from morphbear.notations.native.pattern import read_pattern
from morphbear.support.source import Source
from morphbear.support.symbols import Splitter

_SIDES = {"next": 1, "previous": -1}
_COPY = re.compile(
    r"copy\s+/(?P<start>\^)?(?P<pattern>\S*?)(?P<end>(?<!\\)\$)?/"
    r"\s+of\s+(?P<side>next|previous)(?:\s+as\s+(?P<form>\S+))?"
)
_TEMPLATE = re.compile(r"interlock\s+/(?P<slots>\S+)/\s+with\s+(?P<side>next|previous)")
_SLOT = re.compile(r"\\(.)|([C1-9])|([^\\C1-9]+|\\)")
_PART = "~"


def read_nonconcatenative(
    entry: Entry, written: Source, split: Splitter, limits: Limits
) -> NonconcatenativeEntry:
    """`entry` holds all that the line says except its form, whose text is `written`."""
    text = written.text
    if found := _COPY.fullmatch(text):
        if entry.lemma:
            cause = 'a copy has no lemma of its own; "= 0" leaves it out of the lemma of the word'
            raise GrammarError(written.at(1, 1, len(text)), cause)
        # A reduplicant's letters differ from word to word, so it needs a fixed gloss.
        entry = entry.changed(lexical=found["form"] or _PART, gloss=entry.gloss or COPY_GLOSS)
        return with_process(entry, _copy(found, written, split, limits))
    if found := _TEMPLATE.fullmatch(text):
        side = _SIDES[found["side"]]
        in_lemma = Template(side, _slots(entry.lemma, written, split)) if entry.lemma else None
        process = Template(side, _slots(found["slots"], written, split), in_lemma)
        if in_lemma and in_lemma.size != process.size:
            cause = f"this has {process.size} radicals, and the template of its lemma has {in_lemma.size}"
            raise GrammarError(written.at(1, 1, len(text)), cause)
        return with_process(entry.changed(lexical=found["slots"]), process)
    wanted = (
        'a copy is written "copy /pattern/ of next" or "of previous", and then perhaps "as -~"'
        if text.startswith("copy")
        else 'a template is written "interlock /CaCaC/ with next" or "with previous"'
    )
    raise GrammarError(written.at(1, 1, len(text)), wanted)


def _copy(found: re.Match[str], written: Source, split: Splitter, limits: Limits) -> Reduplication:
    form, side = found["form"] or _PART, _SIDES[found["side"]]
    if form.count(_PART) != 1:
        origin = written.at(1, found.start("form") + 1, len(form))
        raise GrammarError(origin, f'the form of a copy has one "{_PART}", which stands for what is copied')
    if not found["pattern"]:
        raise GrammarError(written.at(1, found.start("pattern")), "this copies nothing; /.+/ copies it all")
    before, after = form.split(_PART)
    return Reduplication(
        side,
        read_pattern(written.fragment(found["pattern"], 1, found.start("pattern") + 1), limits),
        at_end=bool(found["end"]) or (side < 0 and not found["start"]),
        whole=bool(found["start"] and found["end"]),
        before=tuple(split(before)),
        after=tuple(split(after)),
    )


def _slots(text: str, written: Source, split: Splitter) -> tuple[str | int, ...]:
    """Read a template. A digit names a radical, and `C` is the radical after the highest one so far."""
    slots: list[str | int] = []
    numbers: set[int] = set()
    for escaped, radical, letters in _SLOT.findall(text):
        if radical:
            number = max(numbers, default=-1) + 1 if radical == "C" else int(radical) - 1
            numbers.add(number)
            slots.append(number)
        else:
            slots += split(escaped or letters)
    origin = written.at(1, 1, len(written.text))
    if not numbers:
        raise GrammarError(origin, f'the template "{text}" has no place for a radical: a "C", or a digit')
    if missing := set(range(max(numbers))) - numbers:
        cause = f'the template "{text}" has no place for radical {min(missing) + 1}'
        raise GrammarError(origin, f"{cause}; to drop a radical, use a spelling rule")
    return tuple(slots)
