"""foma's dialect of lexc, which is used for a file that a script loads with `read lexc`.

It differs from HFST's in three ways. The two sides of an entry form one word, so there can be no space around
the colon, and a second colon is a letter. If an entry has more than two words, only the last two count. And
`0` is epsilon even in the middle of a declared symbol.
"""

import re

from morphbear.notations.xerox import lexc_scanner
from morphbear.notations.xerox.operators import unescaped
from morphbear.support.source import Loader, Source

_GAP = r"(?>[ \t\n\f]++|![^\n]*+)*+"
_WORD = r'(?>[^ \t\n\f<>%!;"]++|%[^\n])++'
_UPPER = r'(?>[^ \t\n\f<>%!;:"]++|%[^\n])++'
_EXPRESSION = r'(?>[^%">;{@=^-]++|%.|"[^"\n]*+"|\{[^}\n]*+\}|[@=^-]>?|>@)*+'
_NO_HEADING = r"(?!(?:LEXICON|Lexicon)[ \t]|Multichar_Symbols\s|Definitions\s|END\s*+(?:\Z|!))"
_ENTRY = rf"""{_GAP} {_NO_HEADING} (?: <({_EXPRESSION})> | ({_UPPER})? (?:(:)(?>({_WORD})?))? )
    ({_GAP}) (?<![^\s;>]) ({_WORD}) {_GAP} (?:"([^"\n]*+)"{_GAP})? ;"""


def scanned(sources: list[Source], loader: Loader) -> "lexc_scanner.Scanned":
    def as_symbol(written: str) -> str:
        symbol = "".join(parts := between_zeros(written))
        if len(parts) > 1:
            cause = f'foma takes each 0 for nothing, so this symbol is "{symbol}"; write %0 for the digit'
            loader.warn(sources[0].at_offset(max(0, sources[0].text.find(written)), len(written)), cause)
        return symbol or "0"

    dropped = rf"{_GAP}({_WORD})(?={_GAP}[^;\s\"!])"
    dialect = lexc_scanner.Dialect(rf"{_GAP}({_WORD})", _ENTRY, as_symbol, dropped)
    found = lexc_scanner.scan(sources, dialect)
    for origin in found.dropped:
        loader.warn(
            origin, 'foma reads the last two words of an entry, so this is lost; is a ";" or "%" missing?'
        )
    return found


def between_zeros(written: str) -> list[str]:
    """The parts of a text between its unescaped zeros."""
    parts = [""]
    for character in re.findall("%?.", written):
        if character == "0":
            parts.append("")
        else:
            parts[-1] += unescaped(character)
    return parts
