"""Telling a lexicon's affixes from its stems, which few notations say outright."""

from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush

from morphbear.engine.engine import Engine
from morphbear.lexicon.entries import END, START, WHOLE_WORDS, Entry, Section
from morphbear.lexicon.glossing import LemmaIs

_LARGEST_CLOSED_CLASS = 150
"""A larger class is taken to hold stems, but for the entries in it that are marked as inflections."""


def affixes(engine: Engine) -> Iterator[Entry]:
    """The entries that are marked as inflections, or that need a stem to go on."""
    lexicon, classes = engine.grammar.words, dict[str, list[Section]]()
    for section in lexicon.sections:
        if "\n" not in section.name or (section.name != WHOLE_WORDS and not lexicon.continuations):
            classes.setdefault(section.name, []).append(section)
    closed = {
        name: [entry for section in sections if section.pattern is None for entry in section]
        for name, sections in classes.items()
        if sum(len(section.rows) for section in sections) <= _LARGEST_CLOSED_CLASS
    }
    glossing = engine.glossing
    if glossing.lemma_is is LemmaIs.PART_OF_GLOSS:
        yield from _beside_lemmas(engine, closed)
        return
    sizes = {name: sum(map(_stem_letters, sections)) for name, sections in classes.items()}
    stems = _stem_classes(engine.grammar.continuations(0), sizes)
    for name, sections in classes.items():
        for entry in closed.get(name) or (e for section in sections for e in section if e.lemma == ""):
            if entry.lemma == "" or not (
                name in stems or (engine.grammar.patr.rules and engine.stands_alone(entry))
            ):
                yield entry


def _beside_lemmas(engine: Engine, closed: Mapping[str, list[Entry]]) -> Iterator[Entry]:
    """Where entries have glosses, a stem is one that can give a word the first letters of its lemma."""
    follow, stems = engine.grammar.continuations(0), set[Entry]()

    def has_letters(entry: Entry) -> bool:
        return any(map(str.isalnum, engine.glossing.lemma_of(entry.gloss)))

    # lexd's patterns have no continuations to follow, so there any lexicon may come first.
    first = list(closed if engine.grammar.words.subnetwork else follow.get(START, ()))
    for name in first:
        for entry in closed.get(name, ()):
            if has_letters(entry):
                stems.add(entry)
            else:
                first += [later for later in follow.get(entry.continuation, ()) if later not in first]
    return (entry for entries in closed.values() for entry in entries if entry not in stems)


def _stem_letters(section: Section) -> int:
    """The size of a section without its inflections. A pattern stands for very many stems."""
    if section.pattern is not None or len(section.rows) > _LARGEST_CLOSED_CLASS:
        return 10**6
    return sum(1 if section.is_nonconcatenative else 2 * len(e.lexical) for e in section if e.lemma != "")


def _stem_classes(follow: Mapping[str, Sequence[str]], sizes: Mapping[str, int]) -> set[str]:
    """Every word has a stem. So while some sequence of classes has none, its largest class is of stems."""
    stems: set[str] = set()
    while sequence := _without_stems(follow, sizes, stems):
        stems.add(max(sequence, key=sizes.__getitem__))
    return stems


def _without_stems(
    follow: Mapping[str, Sequence[str]], sizes: Mapping[str, int], stems: set[str]
) -> tuple[str, ...]:
    """The classes, inflections aside, of a word that has the fewest of them, and none of `stems`."""
    waiting: list[tuple[int, tuple[str, ...], str]] = [(0, (), START)]
    seen: set[tuple[str, bool]] = set()
    while waiting:
        _, sequence, name = heappop(waiting)
        if name == END and sequence:
            return sequence
        if (name, bool(sequence)) not in seen:
            seen.add((name, bool(sequence)))
            for following in (following for following in follow.get(name, ()) if following not in stems):
                longer = (*sequence, following) if sizes.get(following) else sequence
                heappush(waiting, (len(longer), longer, following))
    return ()
