"""The words of a grammar, as sequences of morphemes: all the short ones, and a seeded sample of the rest.

They do not depend on the grammar's tests. So a second run, with more tests, searches the same words.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, reduce
from itertools import accumulate, chain, islice, product, zip_longest
from math import prod
from random import Random

from morphbear.engine.engine import Engine
from morphbear.engine.generating import candidates
from morphbear.engine.requests import paradigm_of
from morphbear.errors import LimitError
from morphbear.exporting.listing import Lister
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import END, START, Entry, Listing, Morphemes, Section
from morphbear.lexicon.flags import NO_SETTINGS, Settings
from morphbear.lexicon.flattening import flattened
from morphbear.lexicon.patterns import with_form
from morphbear.relations.terms import Terms
from morphbear.testing.mutation.change import line_of

_MOST_SHAPES, _MOST_MORPHEMES = 300, 8
"""A word grammar's words are listed until there are so many sequences of classes, or they are so long."""
_MOST_STEMS = 2_000
"""How many entries are taken from one section of the lexicon of a word grammar."""
_MOST_WORDS, _LONGEST_PATH = 10_000, 30

Lines = Collection[tuple[str, int]]


def size(morphemes: Morphemes) -> tuple[bool, int]:
    """For sorting: made-up stems come last, and short words first."""
    return any(entry.guessed for entry in morphemes), sum(
        len(entry.symbols) + 1 for entry in morphemes if entry.symbols
    )


def spread(items: list[Morphemes], count: int) -> list[Morphemes]:
    """At most `count` of some items: the first ones, and then the others at even steps."""
    rest = items[count // 2 :]
    return items if len(items) <= count else items[: count // 2] + rest[:: -(-len(rest) // (count // 2))]


class Samples:
    def __init__(self, engine: Engine, focus: Lines = (), depth: int | None = None) -> None:
        """The entries at the lines in `focus` are sure to be used. `depth` bounds the morphemes in a word."""
        self._engine = engine
        self._lexicon = engine.grammar.words
        self._focus = focus
        self.depth = depth
        self.has_classes = not self._lexicon.continuations and engine.glossing.lemmas() is None
        """Is the order of the morphemes up to a word grammar?"""

    @cached_property
    def every(self) -> list[Morphemes]:
        """The shortest come first."""
        engine = self._engine
        found: Iterator[Morphemes]
        if (lemmas := engine.glossing.lemmas()) is not None:
            found = chain.from_iterable(map(self._paradigm, lemmas))
        elif self.has_classes:
            shares = (_some_of(shape, _MOST_WORDS // len(self._shapes)) for shape in self._shapes)
            found = chain.from_iterable(shares)
        else:
            found = self.continued([()], _MOST_WORDS)
        return sorted(filter(None, map(self._lexicon.filled, islice(found, 2 * _MOST_WORDS))), key=size)

    def _paradigm(self, lemma: str) -> Iterator[Morphemes]:
        with suppress(LimitError):
            yield from candidates(
                self._engine, paradigm_of(self._engine, lemma), BackOffLevel(), self._engine.begin("")
            )

    # ---- Where a word grammar orders the morphemes

    def typical(self) -> Iterator[Morphemes]:
        """A word or two for each sequence of classes, which is enough to tell two word grammars apart."""
        for shape in self._listed_shapes():
            chosen = [[e for e in entries if line_of(e) in self._focus][:3] or entries for entries in shape]
            yield from islice(filter(None, map(self._lexicon.filled, product(*chosen))), 2)

    @cached_property
    def _shapes(self) -> list[list[list[Entry]]]:
        return list(self._listed_shapes())

    def _listed_shapes(self) -> Iterator[list[list[Entry]]]:
        """For each sequence of classes that makes a word, the entries of each class."""
        engine, seen = self._engine, set[Morphemes]()
        sections = [self._listed(section) for section in self._lexicon.sections]
        lister = Lister(engine, sections, engine.grammar.patr.fallback_levels - 1, analysing=True)
        is_bounded = self.depth is not None
        with suppress(LimitError):
            for depth in range(1, (self.depth or _MOST_MORPHEMES) + 1):
                shapes = islice(lister.shapes(depth, engine.begin("")), 4 * _MOST_SHAPES)
                for shape in sorted(shapes, key=lambda shape: size(tuple(entries[0] for entries in shape))):
                    if (key := tuple(entries[0] for entries in shape)) not in seen:
                        seen.add(key)
                        # A mutant may have words that are one morpheme longer than any of these.
                        self.depth = self.depth if is_bounded else len(shape) + 1
                        yield shape
                if len(seen) > _MOST_SHAPES:
                    self.depth = self.depth if is_bounded else depth
                    return

    def _listed(self, section: Section) -> Section:
        """A section of few enough entries. A pattern gives way to some forms that match it."""
        if section.pattern is not None:
            entries = self._matches(section)
            listing = Listing([entry.symbols for entry in entries], entries.__getitem__)
            return replace(section, listing=listing, rows=list(range(len(entries))), pattern=None)
        rows = list(section.rows[:: len(section.rows) // _MOST_STEMS + 1])
        if len(rows) < len(section.rows):
            name = section.listing[rows[0]].source.name
            focused = {line - 1 for file, line in self._focus if file == name}
            rows += [row for row in section.rows if row in focused][:3]
        return replace(section, rows=rows)

    def _matches(self, section: Section) -> list[Entry]:
        """Made-up forms: a listed one, with each letter that the rules know at its start and at its end."""
        assert section.pattern is not None
        terms, alphabet = Terms(), self._engine.grammar.alphabet
        start = terms.of(section.pattern, lambda leaf: leaf.members)
        letters = sorted({pair.lexical for pair in alphabet.pairs if pair.lexical.isalpha()})
        listed = (
            other for other in self._lexicon.sections if other.name == section.name and not other.pattern
        )
        forms = [entry.lexical for other in listed for entry in islice(other, 20)]

        def fits(form: str) -> bool:
            return bool(form) and reduce(terms.derive, form, start).nullable

        shortest = terms.example(start, [*letters, *map(chr, range(0x21, 0x7F))]) or ()
        base = next(filter(fits, forms), "".join(shortest))
        made = [base + base[-2:], base, *(x + base[1:] for x in letters), *(base[:-1] + x for x in letters)]
        entry = section.listing[section.rows[0]]
        return [with_form(entry, form) for form in dict.fromkeys(made) if fits(form) and form not in forms]

    # ---- Where continuation classes do

    @cached_property
    def _flat(self) -> tuple[dict[str, list[Section]], dict[str, Iterable[str]]]:
        lexicon, sections = flattened(self._lexicon, self._engine.grammar.limits), dict[str, list[Section]]()
        for section in lexicon.sections:
            sections.setdefault(section.name, []).append(section)
        return sections, dict(lexicon.continuations or {})

    @cached_property
    def _known_steps(self) -> dict[str, tuple[list[Entry | None], list[float]]]:
        return {}

    def _steps(self, continuation: str) -> tuple[list[Entry | None], list[float]]:
        """The entries that may come next, with None for the end, and running weights for choosing a stem."""
        if continuation not in self._known_steps:
            sections, follow = self._flat
            steps: list[Entry | None] = []
            for name in follow.get(continuation, ()):
                steps += [None] * (name == END)
                for section in sections.get(name, ()):
                    steps += section if section.pattern is None else self._matches(section)

            def weight(entry: Entry | None) -> float:
                onward = follow.get(entry.continuation, ()) if entry and not entry.lexical else ()
                return float(1 + sum(len(s.rows) for name in onward for s in sections.get(name, ())) ** 0.5)

            self._known_steps[continuation] = steps, list(accumulate(map(weight, steps)))
        return self._known_steps[continuation]

    def continued(self, beginnings: list[Morphemes], count: int) -> Iterator[Morphemes]:
        """Up to `count` words that begin in some ways. If there are more, they are drawn at random."""
        waiting, found = list(beginnings), dict[Morphemes, None]()
        for path in waiting:
            if len(waiting) > count:
                break
            for entry in self._steps(path[-1].continuation if path else START)[0]:
                found.update({} if entry else {path: None})
                waiting += [(*path, entry)] if entry else []
        else:
            return filter(self._obeys_flags, found)
        random = Random(0)
        found.update((self._walk(random.choice(beginnings), random), None) for _ in range(count))
        return filter(self._obeys_flags, found)

    def _walk(self, path: Morphemes, random: Random) -> Morphemes:
        """Before its first letter a walk leans to the large lexicons, which would else be seldom met."""
        has_letters = any(entry.lexical for entry in path)
        while len(path) < _LONGEST_PATH:
            steps, weights = self._steps(path[-1].continuation if path else START)
            if not steps:
                break
            entry = random.choice(steps) if has_letters else random.choices(steps, cum_weights=weights)[0]
            if entry is None:
                return path
            path, has_letters = (*path, entry), has_letters or bool(entry.lexical)
        return ()

    def _obeys_flags(self, path: Morphemes) -> bool:
        flags = self._lexicon.flags
        settings: Settings | None = NO_SETTINGS
        for symbol in (
            (symbol for entry in path for symbol in entry.symbols if symbol in flags) if flags else ()
        ):
            settings = None if settings is None else flags[symbol].apply(settings)
        return bool(path) and settings is not None

    def through(self, lines: Lines, earlier: Iterable[Morphemes]) -> Iterator[Morphemes]:
        """Words that go through the entries at some lines, and up to there are like some `earlier` ones."""
        beginnings: dict[Morphemes, None] = {}
        for path in earlier:
            at = next(at for at, entry in enumerate(path) if line_of(entry) in lines)
            steps = self._steps(path[at - 1].continuation if at else START)[0]
            beginnings |= {(*path[:at], entry): None for entry in steps if entry and line_of(entry) in lines}
        return iter(sorted(self.continued(list(beginnings), 100), key=size) if beginnings else ())


def _some_of(shape: list[list[Entry]], count: int) -> Iterator[Morphemes]:
    """All the words of a sequence of classes, or if they are too many, enough to use each entry."""
    if prod(map(len, shape)) <= count:
        return product(*shape)
    random = Random(0)
    rows = zip_longest(*(random.sample(entries, min(count, len(entries))) for entries in shape))
    return (
        tuple(entry or random.choice(entries) for entry, entries in zip(row, shape, strict=True))
        for row in rows
    )
