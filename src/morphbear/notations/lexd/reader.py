"""The reader for `.lexd` files. Several files make one lexicon."""

from collections.abc import Iterable, Iterator, Sequence

from morphbear.lexicon.entries import START, Morphemes, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.rtn_search import RTN_START, TransitionNetwork, unpacked
from morphbear.limits import Budget
from morphbear.notations.glossings import refuse_word_grammar
from morphbear.notations.keeping import Passage, kept
from morphbear.notations.lexd.lowering import Lowering
from morphbear.notations.lexd.names import Names
from morphbear.notations.lexd.scanner import Scanner
from morphbear.notations.lexd.segments import is_mark
from morphbear.notations.readers import Reading
from morphbear.notations.xerox.glossing import TagGlossing
from morphbear.support.source import Loader, Source


class PatternGlossing(TagGlossing):
    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> Iterator[Morphemes]:
        """Of the sequences that have the same gloss, form and weight, the first stands for all."""
        seen: set[object] = set()
        for morphemes in (morphemes for path in paths for morphemes in unpacked(path, budget)):
            symbols = tuple([symbol for entry in morphemes for symbol in entry.symbols])
            key = (self.gloss(morphemes, str), symbols, sum([entry.weight for entry in morphemes]))
            if key not in seen:
                if len(seen) > budget.limits.analyses:
                    budget.cut(budget.limits.passed("analyses", "there are too many analyses"))
                    return
                seen.add(key)
                yield morphemes


def read_lexd(sources: list[Source], reading: Reading) -> Lexicon:
    refuse_word_grammar(sources, reading)
    loader = reading.loader
    marks = reading.setting("combining_marks") or _marks(reading)
    scanner = kept(Passage("lexd", sources[0]), lambda: Scanner(sources, loader, marks))
    names = Names(scanner, loader.limits)
    lowering = Lowering(names, loader)
    start = lowering.pattern(scanner.root)
    _check(scanner, names, sources[0], loader)
    mentions = [*lowering.mentions, *scanner.segments.mentions]
    listings = {mention.listing: mention.name for mention in mentions}
    return Lexicon(
        [Section(name, listing, list(range(len(listing.forms)))) for listing, name in listings.items()],
        {START: [RTN_START]},
        PatternGlossing(_long(text for listing in listings for text in listing.glosses), ()),
        long_symbols=_long(text for listing in listings for text in listing.forms),
        subnetwork=TransitionNetwork(start, mentions),
    )


def _marks(reading: Reading) -> str:
    """Guess the `combining_marks` setting from the spelling rules.

    A combining mark is a symbol of its own if the rules have some alone and none attached to a letter.
    """
    marked = [symbol for symbol in reading.lexical_symbols() if any(map(is_mark, symbol))]
    return "separate" if marked and not any(symbol[0].isalpha() for symbol in marked) else "joined"


def _long(texts: Iterable[Sequence[str]]) -> frozenset[str]:
    """The symbols of several characters in some texts."""
    symbols = frozenset[str]().union(*(text for text in texts if not isinstance(text, str)))
    return frozenset(symbol for symbol in symbols if len(symbol) > 1)


def _check(scanner: Scanner, names: Names, first: Source, loader: Loader) -> None:
    if not scanner.root.lines:
        loader.warn(first.at(1), 'there is no line under "PATTERNS", so there are no words')
    for alias, name in reversed(scanner.aliased.items()):
        names.used.update([name] * (alias in names.used))
    for name, origin in scanner.origins.items():
        kind = "lexicon" if name in scanner.tables else "pattern"
        loader.defined[kind, name] = origin
        if name in scanner.tables and name in scanner.patterns:
            loader.warn(origin, f'"{name}" names a lexicon and a pattern, and the pattern is never used')
        if name in names.used:
            loader.used.add((kind, name))
