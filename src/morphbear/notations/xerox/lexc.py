"""The reader for `.lexc` files. Several files make one lexicon."""

import re
from array import array
from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING

from morphbear.errors import GrammarError, suggestion
from morphbear.lexicon.entries import END, GREATEST_WEIGHT, START, TOO_HEAVY, Entry, Listing, Section
from morphbear.lexicon.flags import Flag
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.patterns import ITS_FORM, AllBut, Symbols
from morphbear.notations.glossings import refuse_word_grammar
from morphbear.notations.readers import Reading
from morphbear.notations.xerox import foma_lexc
from morphbear.notations.xerox.glossing import TagGlossing
from morphbear.notations.xerox.invisible import warn_of_invisible
from morphbear.notations.xerox.lexc_scanner import (
    BEFORE_CONTINUATION,
    COLON,
    CONTINUATION,
    EXPRESSION,
    LOWER,
    NOTE,
    UPPER,
    Block,
    part_of,
    scan,
)
from morphbear.notations.xerox.operators import unescaped
from morphbear.relations.expressions import EDGE
from morphbear.support.source import Loader, Source
from morphbear.support.symbols import Splitter

if TYPE_CHECKING:
    from morphbear.notations.xerox.calculus.expressions import Scope

_EPSILONS = ("@_EPSILON_SYMBOL_@", "@0@")
_WEIGHT = re.compile(r"weight:\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")
_FLAG_LIKE = re.compile(r"@[PNRDCU]\.[^@\s]+@")


def read_lexc(sources: list[Source], reading: Reading) -> Lexicon:
    refuse_word_grammar(sources, reading)
    return lexicon_of(sources, reading.loader)


def lexicon_of(sources: list[Source], loader: Loader, scope: "Scope | None" = None) -> Lexicon:
    """If a script reads the files, `scope` holds its definitions, and the files are in foma's dialect."""
    return _Reader(sources, loader, scope).lexicon


class _Reader:
    def __init__(self, sources: list[Source], loader: Loader, scope: "Scope | None") -> None:
        self._loader = loader
        self._scope = scope
        scanned = foma_lexc.scanned(sources, loader) if scope else scan(sources)
        for source in sources:
            warn_of_invisible(source, loader, scanned.symbols.__contains__)
        self._split = Splitter([*scanned.symbols, *_EPSILONS])
        self._is_special = re.compile(f"0|%|{self._split.beginning}").search
        self._symbols = cache(self._cut)
        self._long = set(scanned.symbols)
        self._long_lower: set[str] = set()
        self._in_expressions: set[str] = set()
        self._definitions = scanned.definitions
        self._expressions: list[tuple[Block, re.Match[str]]] = []
        names = dict.fromkeys(block.name for block in scanned.blocks)
        root = "Root" if "Root" in names else scanned.blocks[0].name
        self._follow: dict[str, Sequence[str]] = {name: [name] for name in names} | {
            START: [root],
            "#": [END],
        }
        self.lexicon = lexicon = Lexicon(continuations=self._follow)
        lexicon.sections += map(self._section, scanned.blocks)
        if self._definitions or self._expressions:
            self._lower_expressions()
        lexicon.flags.update((symbol, flag) for symbol in self._long if (flag := Flag.of(symbol)))
        lexicon.long_symbols = frozenset(self._long_lower - lexicon.flags.keys())
        lexicon.glossing = TagGlossing(self._used(scanned.blocks) if scope else self._long, lexicon.flags)
        self._check(scanned.blocks, root)

    def _used(self, blocks: list[Block]) -> set[str]:
        """The declared symbols that some entry has.

        foma forgets the others, and does not split words by them.
        """
        uppers = {m[UPPER] for block in blocks for m in block.entries if m[COLON]}
        sides = (side for upper in uppers if not isinstance(side := self._side(upper), str))
        return self._long & self._long_lower.union(self._in_expressions, *sides)

    def _cut(self, written: str) -> Sequence[str]:
        """Split one side of an entry into symbols, without its epsilons.

        `0` is epsilon unless it is escaped or, in HFST's dialect, is part of a longer symbol.
        """
        if self._scope and "0" in written:
            return [symbol for part in foma_lexc.between_zeros(written) for symbol in self._split(part)]
        text = unescaped(written)
        symbols = self._split(text)
        if "0" not in text and _EPSILONS[0] not in text:
            return symbols
        zeros = {at for at, character in enumerate(re.findall("%?.", written)) if character == "0"}
        kept, at = [], 0
        for symbol in symbols:
            if symbol not in _EPSILONS and not (symbol == "0" and at in zeros):
                kept.append(symbol)
            at += len(symbol)
        return kept

    def _side(self, written: str | None) -> Sequence[str]:
        return "" if written is None else self._symbols(written) if self._is_special(written) else written

    def _gloss(self, written: str) -> str:
        """An entry's upper side as text. It is split only if it may have an epsilon or a flag."""
        if "0" in written or "@" in written:
            return _visible(self._side(written), self.lexicon.flags)
        return unescaped(written)

    def _section(self, block: Block) -> Section:
        matches, flags = block.entries, self.lexicon.flags
        written = [m[LOWER] or ("" if m[COLON] else m[UPPER] or "") for m in matches]
        special = {form: self._symbols(form) for form in filter(self._is_special, written)}
        forms = list(map(special.get, written, written))
        self._long_lower.update(symbol for form in special.values() for symbol in form if len(symbol) > 1)
        self._expressions += [(block, match) for match in matches if match[EXPRESSION] is not None]
        weights = {match: _weight(block, match) for match in filter(itemgetter(NOTE), matches)}

        def continuation(row: int) -> str:
            match = matches[row]
            return match[CONTINUATION] if match[EXPRESSION] is None else _state(block, match, 0)

        def entry(row: int) -> Entry:
            match, form = matches[row], forms[row]
            return Entry(
                _visible(form, flags),
                form,
                continuation(row),
                block.source,
                block.source.line_of(match.start(CONTINUATION)),
                self._gloss(match[UPPER] or ""),
                weight=weights.get(match, 0.0),
                section=block.name,
            )

        def glosses() -> list[Sequence[str]]:
            return [self._side(match[UPPER]) for match in matches]

        listing = Listing(
            forms, entry, glosses, continuation=continuation, is_unweighted=not any(weights.values())
        )
        return Section(block.name, listing, array("i", range(len(matches))))

    def _lower_expressions(self) -> None:
        """Turn each entry that is a regular expression into continuation classes,
        one for each of its states.
        """
        from morphbear.notations.xerox.xre import UNNAMED, XreReader

        reader = XreReader(self._loader, self._scope)
        for name, text in self._definitions:
            reader.define(name, text)
        for block, match in self._expressions:
            text = part_of(block.source, match, EXPRESSION)
            arcs, named = reader.network(text)
            self._long |= {symbol for symbol in named if len(symbol) > 1}
            self._in_expressions |= named
            self._long_lower |= {s for _, step, _ in arcs for s in step.lower if len(s) > 1}
            flags = {symbol for symbol in named if Flag.of(symbol)}
            entries: list[Entry] = []
            listing = Listing(
                [step.lower for _, step, _ in arcs],
                entries.__getitem__,
                glosses=[step.upper for _, step, _ in arcs].copy,
            )
            rows: dict[str, list[int]] = {}
            line = text.at(1).line
            for row, (start, step, end) in enumerate(arcs):
                name = _state(block, match, start)
                self._follow[name] = [name]
                after = match[CONTINUATION] if end is None else _state(block, match, end)
                lexical, gloss = (_visible(side, flags) for side in (step.lower, step.upper))
                entries.append(
                    Entry(
                        lexical,
                        listing.forms[row],
                        after,
                        block.source,
                        line,
                        gloss,
                        weight=step.weight,
                        section=name,
                    )
                )
                if UNNAMED in step.lower:
                    entries[-1].gloss = ITS_FORM if UNNAMED in step.upper else gloss
                    others = Symbols("?", AllBut([*named, *self._long, EDGE]))
                    self.lexicon.sections.append(Section(name, listing, [row], pattern=others))
                else:
                    rows.setdefault(name, []).append(row)
            self.lexicon.sections += [Section(name, listing, numbers) for name, numbers in rows.items()]

    def _check(self, blocks: list[Block], root: str) -> None:
        """Warn of lexicons that are undefined, defined twice or unreachable, and of undeclared flags."""
        warn = self._loader.warn
        leads_to: dict[str, set[str]] = {}
        ending: list[str] = []
        for block in blocks:
            source = block.source
            if block.offset >= 0:
                self._loader.name("lexicon", block.name, source.at_offset(block.offset, len(block.name)))
            if block.name in leads_to and block.offset >= 0:
                origin = source.at_offset(block.offset, len(block.name))
                warn(origin, f'the lexicon "{block.name}" is defined again; the two are read as one')
            continuations = list(map(itemgetter(CONTINUATION), block.entries))
            leads_to.setdefault(block.name, set()).update(names := dict.fromkeys(continuations))
            for name in names:
                if name not in self._follow:
                    match = block.entries[continuations.index(name)]
                    hint = suggestion(name, (other.name for other in blocks))
                    fate = "end a word, as in foma" if self._scope else "make no words"
                    cause = f'no lexicon is named "{name}", so the entries that go on to it {fate}{hint}'
                    warn(source.at_offset(match.start(CONTINUATION), len(name)), cause)
                    ending += [name] if self._scope else []
            for match in [match for match in block.entries if "\n" in match[BEFORE_CONTINUATION]]:
                if (match[LOWER] or match[UPPER]) in self._follow:
                    cause = (
                        "this entry runs on to the next line, so a lexicon's name is read as its form; "
                        'is a ";" missing?'
                    )
                    warn(source.at_offset(match.start(BEFORE_CONTINUATION)), cause)
        self._follow.update(dict.fromkeys(ending, (END,)))
        reached = [root]
        for name in reached:
            reached += leads_to.pop(name, ())
        for block in blocks:
            if leads_to.pop(block.name, None) is not None:
                origin = block.source.at_offset(block.offset, len(block.name))
                warn(origin, f'no path from "{root}" reaches the lexicon "{block.name}"')
        for source in dict.fromkeys(block.source for block in blocks):
            for flag in sorted(set(_FLAG_LIKE.findall(source.text))):
                used = unescaped(flag) not in self._long and re.search(
                    rf"(?m)^[^!\n]*?({re.escape(flag)})", source.text
                )
                if used:
                    cause = f"{flag} is not in Multichar_Symbols, so it is read as letters, not as a flag"
                    warn(source.at_offset(used.start(1), len(flag)), cause)


def _state(block: Block, match: re.Match[str], number: int) -> str:
    """The name of the continuation class for one state of a regular expression."""
    return f"{block.name}\n{block.source.name}:{match.start()}:{number}"


def _visible(symbols: Sequence[str], flags: "set[str] | dict[str, Flag]") -> str:
    """Some symbols as text, without the flag diacritics."""
    return symbols if isinstance(symbols, str) else "".join([s for s in symbols if s not in flags])


def _weight(block: Block, entry: re.Match[str]) -> float:
    written = _WEIGHT.search(entry[NOTE])
    if written and abs(float(written[1])) > GREATEST_WEIGHT:
        origin = block.source.at_offset(entry.start(NOTE) + written.start(1), len(written[1]))
        raise GrammarError(origin, TOO_HEAVY)
    return float(written[1]) if written else 0.0
