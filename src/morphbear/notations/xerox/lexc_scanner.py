"""Dividing a lexc file into declarations and entries, with regular expressions,
since it can run to megabytes.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.notations.xerox.invisible import cure, first_invisible
from morphbear.notations.xerox.operators import unescaped
from morphbear.support.letters import named
from morphbear.support.source import Source

_GAP = r"[ \t\n]*+(?>![^\n]*+[ \t\n]*+)*+"
_PLAIN = r'[^ \t\n<>%!;:"]'
_STRING = rf"(?>{_PLAIN}|%[^\n]){_PLAIN}*+(?>%[^\n]{_PLAIN}*+)*+"
_EXPRESSION = r'(?>[^%">;!]++|%.|"(?>\\.|[^"\n])*+"|![^\n>]*+|(?<=\^)>)*+'
_HEADING = re.compile(
    rf"{_GAP}(?:(Multichar_Symbols|MULTICHAR_SYMBOLS|Alphabets|ALPHABETS)|(Definitions|DEFINITIONS|Declarations"
    rf"|DECLARATIONS)|(NOFLAGS|NoFlags)[^;]*+;|(?:LEXICON|Lexicon)[ \t]+({_STRING})|(END)|\Z)(?![^ \t\n!])"
)
_SYMBOL = rf"{_GAP}((?>\[[<>]\]|{_STRING})++)"
"""GiellaLT declares `[<]` and `[>]` with no `%`."""
_DEFINITION = rf'{_GAP}((?>[^\s<>%!;:"=]|%.)++)[ \t]*={_GAP}((?>{_EXPRESSION}>?)*+);'
_ENTRY = rf"""{_GAP} (?!(?:LEXICON|Lexicon)[ \t]+[^\s;:"]++\s*+[^\s;"]|END\s++[^;])
    (?: <({_EXPRESSION})> | ({_STRING})? (?:{_GAP}(:){_GAP}({_STRING})?)? )
    ({_GAP}) ({_STRING}) {_GAP} (?:"([^"\n]*+)"{_GAP})? ;"""
_TOKEN = rf'{_GAP}({_STRING}|<{_EXPRESSION}>|"[^"\n]*"|.|\Z)'

EXPRESSION, UPPER, COLON, LOWER, BEFORE_CONTINUATION, CONTINUATION, NOTE = range(1, 8)
"""The groups of an entry's match."""


class Dialect(NamedTuple):
    """The ways in which HFST's and foma's lexc differ. A pattern is compiled only if a file needs it."""

    symbol: str = _SYMBOL
    entry: str = _ENTRY
    """A verbose pattern."""
    as_symbol: Callable[[str], str] = unescaped
    dropped: str = "(?!)"
    """Matches a word that the dialect skips when no entry can be read there."""


HFST = Dialect()


@dataclass(eq=False, repr=False)
class Block:
    """The entries under one `LEXICON` heading, in one file."""

    name: str
    source: Source
    offset: int
    entries: list[re.Match[str]] = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Scanned:
    """The declarations and entries of some lexc files."""

    symbols: list[str] = field(default_factory=list)
    definitions: list[tuple[str, Source]] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    dropped: list[Origin] = field(default_factory=list)


def part_of(source: Source, match: re.Match[str], group: int) -> Source:
    origin = source.at_offset(match.start(group))
    return source.fragment(match[group], origin.line, origin.column)


def scan(sources: list[Source], dialect: Dialect = HFST) -> Scanned:
    """Read the files as one text, so a file that starts with no heading continues the previous lexicon."""
    scanned = Scanned()
    mode, match_symbol = "", re.compile(dialect.symbol).match
    for source in sources:
        text, position = source.text, 0
        if mode == "entries":
            scanned.blocks.append(Block(scanned.blocks[-1].name, source, -1))
        while True:
            if mode == "entries":
                entries = scanned.blocks[-1].entries
                entries.extend(_entries(dialect.entry, text, position))
                position = max(position, entries[-1].end()) if entries else position
            if heading := _HEADING.match(text, position):
                symbols, definitions, skipped, name, _ = heading.groups()
                if not (symbols or definitions or skipped or name):
                    break
                position, mode = heading.end(), "symbols" if symbols else "definitions" if definitions else ""
                if name:
                    mode = "entries"
                    scanned.blocks.append(Block(name, source, heading.start(4)))
            elif mode == "symbols" and (match := match_symbol(text, position)):
                position = match.end()
                scanned.symbols.append(dialect.as_symbol(match[1]))
            elif mode == "definitions" and (match := re.compile(_DEFINITION).match(text, position)):
                position = match.end()
                scanned.definitions.append((match[1], part_of(source, match, 2)))
            elif mode == "entries" and (match := re.compile(dialect.dropped).match(text, position)):
                position = match.end()
                scanned.dropped.append(source.at_offset(match.start(1), len(match[1])))
            else:
                raise _fault(source, position, mode)
    if not scanned.blocks:
        raise GrammarError(sources[0].at(1), 'there is no "LEXICON" in this file')
    return scanned


def _entries(entry: str, text: str, position: int) -> Iterator[re.Match[str]]:
    return iter(re.compile(entry, re.VERBOSE).scanner(text, position).match, None)  # type: ignore[attr-defined]


def _fault(source: Source, position: int, mode: str) -> GrammarError:
    """The error for text that its section cannot hold. The text is read token by token to find the cause."""
    found: list[re.Match[str]] = []
    while len(found) < 6 and (token := re.compile(_TOKEN).match(source.text, position)) and token[1]:
        found.append(token)
        position = token.end()
        if token[1] == ";":
            break

    def error(token: re.Match[str], cause: str) -> GrammarError:
        return GrammarError(source.at_offset(token.start(1), len(token[1].partition("\n")[0])), cause)

    first = found[0]
    if mode != "entries":
        if hidden := first_invisible(source.text, *first.span(1)):
            return GrammarError(
                source.at_offset(hidden.start()), f"unexpected {named(hidden[0])}; {cure(hidden[0])}"
            )
        expected = {
            "symbols": 'a symbol, with "%" before any of < > : ; "',
            "definitions": '"Name = expression ;"',
        }
        return error(
            first, f'unexpected "{first[1]}"; expected {expected.get(mode, "Multichar_Symbols or LEXICON")}'
        )
    line = [token for token in found if "\n" not in source.text[first.start(1) : token.start(1)]]
    if hidden := first_invisible(source.text, first.start(1), line[-1].end()):
        cause = f"this entry cannot be read, and has the invisible {named(hidden[0])}; {cure(hidden[0])}"
        return GrammarError(source.at_offset(hidden.start()), cause)
    for token in line:
        if token[1] == '"':
            return error(token, 'this quotation is not closed; write %" for the sign itself')
        if token[1] in ("<", ">", "%"):
            return error(token, f'a stray "{token[1]}"; write %{token[1]} for the sign itself')
    if line[-1][1] != ";" and len(line) < 6:
        return GrammarError(source.at_offset(line[-1].end()), 'a ";" is missing at the end of this entry')
    return error(
        first, 'an entry is "upper:lower Continuation ;", with "%" before a space, colon or quote in a form'
    )
