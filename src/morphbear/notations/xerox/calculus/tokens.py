"""Cutting a regular expression into tokens. What a token is depends on the tool, so this is not lark."""

import re
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.notations.keeping import Passage, kept
from morphbear.support.source import Loader, Source


class Token(NamedTuple):
    kind: str
    """An operator is its own kind, in its usual spelling."""
    text: str
    source: Source
    start: int

    @property
    def origin(self) -> Origin:
        return self.source.at_offset(self.start, len(self.text))


_SPELLINGS = {
    **dict(
        zip(
            "¬∘×∥∪∨∩∧≺≻₁₂Σε",
            ["~", ".o.", ".x.", "<>", "|", "|", "&", "&", "<", ">", ".u", ".l", "?", "[]"],
            strict=True,
        )
    ),
    **{"⁻¹": ".i", ".1": ".u", ".2": ".l", '""': "[]"},
}
_ARROW = r"<->|@->|->@|<-@|@<-|->|<-|@>|>@|<@|@<"
_WORD = r"(?:[0-9A-Za-z?'=]|[^\x00-\x7f¬×Σε⁻₁₂→↔∀∃∅∈∘∥∧∨∩∪≠≤≥≺≻]|%[^\n])+"
_BUILT_IN = """S|eq|lm|is(?:unambiguous|identity|functional)|notid|loweruniq(?:eps)?|allfinal|(?:un)?ambpart
    |ambdom|marktail|add(?:(?:non)?final)?loop|addsink|leftrewr|flatten|sublabel|closeu?"""
_COMMON = r"""
    | (?P<file> @(?:txt|stxt|re|bin|pl)?"[^"\n]+" ) | (?P<weight> ::-?\d+(?:\.\d+)? )
    | (?P<power> \^(?:\d+|[<>]\d+|\{\d+\ *,\ *\d+\}) )
"""
FOMA = rf"""(?>[ \t\n\r]+|[!\#][^\n]*)*+ (?: (?P<arrow> \((?:{_ARROW})\) | {_ARROW} ) {_COMMON}
    | (?P<spelt> \{{[^}}\n]+\}} ) | (?P<quoted> "[^"\n]+" ) | (?P<builtin> _(?:{_BUILT_IN})\( )
    | (?P<operator> => | \.[oOPpx\#/]\. | \.\.\. | \.[ul12irf] | \[\.(?!\#) | \.\] | \[\] | "" | <> | ,,
        | \|\| | /// | \\\\\\ | /\\/ | // | \\\\ | \\/ | \$[.?] | ⁻¹
        | [][()|&\-~$*+/\\:,_;<>`¬×Σε₁₂→↔∅∘∥∧∨∩∪≺≻] )
    | (?P<call> {_WORD}\((?!{_ARROW}) ) | (?P<symbol> {_WORD} ) | (?P<stray> . ) | \Z )"""
HFST = rf"""(?>\s+|![^\n]*)*+ (?: (?P<spelt> \{{(?:%.|[^}}\n])+\}} ) {_COMMON}
    | (?P<quoted> "(?:\\.|[^"\\\n])+" )
    | (?P<operator> \.[oOPx]\. | \.[ulir12](?![\w.]) | \$[.?] | [][()|&\-~$*+/\\:?] )
    | (?P<symbol> (?:%[^\n]|[^\s!"$%&()*+\-/:;<>?[\\\]^{{|}}~.]|\.(?![oOPx]\.|[ulir12](?![\w.])))+ )
    | (?P<unexpected> . ) | \Z )"""
"""In a lexc file that no script reads, a symbol may have `_`, `#`, a comma or a full stop in it."""

_CURLY = re.compile(r"“[^\s”|]+”")
_FAULTS = {
    '"': 'this quotation is not closed on its line; write %" for the sign itself',
    "{": "this brace is not closed on its line; write %{ for the sign itself",
    **dict.fromkeys("∀∃∈≠≤≥", "foma's first-order logic is not covered"),
}


def tokens(source: Source, start: int, loader: Loader, syntax: str = FOMA) -> list[Token]:
    """Those up to a semicolon, or to a last one of the kind "end"."""
    return kept(Passage("xfst", source, start), lambda: _tokens(source, start, loader, syntax))


def _tokens(source: Source, start: int, loader: Loader, syntax: str) -> list[Token]:
    # A pattern is slow to compile, and most grammars need only one of the two.
    match_token = re.compile(syntax, re.VERBOSE).match
    found: list[Token] = []
    while not found or found[-1].kind not in (";", "end"):
        match = match_token(source.text, start)
        assert match is not None
        kind, start = match.lastgroup or "end", match.end()
        text = match[kind] if match.lastgroup else ""
        if kind == "operator":
            kind = _SPELLINGS.get(text, text)
        if text:
            token = Token(kind, text, source, start - len(text))
        else:
            token = Token(kind, text, source, found[-1].start + len(found[-1].text) if found else 0)
        if kind == "unexpected" or (kind == "stray" and text in _FAULTS):
            raise GrammarError(
                token.origin, _FAULTS.get(text, f'unexpected "{text}"; write %{text} for the sign')
            )
        if text == "→":
            loader.warn(token.origin, 'as in foma, "→" means "implies"; the arrow of a rule is "->"')
        elif text[:1] == "“" and _CURLY.match(source.text, token.start):
            loader.warn(token.origin, 'as in foma, curly quotes are letters; a symbol is quoted with "')
        if kind == "stray":
            loader.warn(
                token.origin, f'"{text}" is passed over, as in foma; write %{text} for the sign itself'
            )
        else:
            found.append(token)
    return found
