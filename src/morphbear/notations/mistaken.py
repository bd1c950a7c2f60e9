"""Guessing a file's real format from its first lines, to give a useful error when its extension is wrong."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from morphbear.errors import GrammarError
from morphbear.support.source import Loader, Source

_HEAD = 20_000


class Format(NamedTuple):
    name: str
    telltale: str
    """A regular expression for a line that no other format has."""
    extensions: tuple[str, ...] = ()
    advice: str = ""


TOOLBOX = Format(
    "a Toolbox dictionary", r"\\(?:_sh v|lx\s(?![\s\S]*^\\alt\s))", (".sfm", ".db", ".dic", ".txt")
)
_NOT_READ = "that notation is not read"
_CELL = r"[^\s,;\t%!]+"
_FORMATS = (
    Format("a LIFT dictionary", r"\A\s*<[\s\S]*<lift\b", (".lift",)),
    Format("an lttoolbox dictionary", r"\A\s*<[\s\S]*<(?:sdef|pardef|section id)\b", (".dix", ".metadix")),
    Format(
        "XML or HTML",
        r"\A\s*<(?:\?xml|!DOCTYPE|html|dictionary)",
        (".lift", ".dix", ".metadix", ".acx"),
        "of XML, only LIFT and lttoolbox's dictionaries are read",
    ),
    TOOLBOX,
    Format("a Hunspell affix file", r"[PS]FX \S+ +[YN] +\d+|SET (?:UTF-8|ISO8859-\d+)\s*$", advice=_NOT_READ),
    Format("a Hunspell dictionary", r"\A\d+[ \t]*\n(?:[^\s\\].*\n)*?[^\s\\/]+/\S", advice=_NOT_READ),
    Format("an SFST grammar", r'(?:\$\w+\$|#\w+#|ALPHABET)\s*=|#include "[^"]+\.fst"', advice=_NOT_READ),
    Format("a PC-KIMMO or PC-PATR lexicon", r"FIELDCODE\s|\\(?:lf|w)\s", (".lex",)),
    Format("PC-KIMMO rules", r"ALPHABET\s[\s\S]*^NULL\s", (".rul",)),
    Format("a lexd file", r"PATTERNS?\s*$|PATTERN \S+\s*$", (".lexd",)),
    Format("a lexc file", r"Multichar_Symbols\s|LEXICON Root\s[^;]*;", (".lexc",)),
    Format("twolc rules", r"Alphabet\s[\s\S]*^(?:Rules|Sets)\s", (".twolc", ".twol")),
    Format("an xfst or foma script", r"(?:def(?:ine)? \S+|(?:read )?regex)\s[^;]*;", (".xfst", ".foma")),
    Format("a word grammar", r"Rule[ {][^\n]*(?:->|→)|Let \S+ be\s", (".patr", ".grm")),
    Format(
        "CoNLL-U", r"1\t(?:[^\t\n]+\t){8}[^\t\n]+$", advice="it is a text to analyse, with --format conllu"
    ),
    Format(
        "a table",
        r'(?i:\A(?:.*\n){0,5}(?=[^\n%]*[,;\t])(?:[^\n,;\t%]*[,;\t])* ?"?form"? ?(?:[,;\t]|$))',
        (".csv", ".tsv", ".xlsx", ".txt"),
    ),
    Format(
        "a UniMorph table",
        r"\A(?:[^\t\n]+\t[^\t\n]+\t[A-Z.]+(?:;[A-Z0-9.+/]+)+\n+){2}",
        advice='it is a file of tests, for "morphbear test"',
    ),
    Format("a table", rf"\A(?:{_CELL}[,;][^\n%]*\n+){{2}}", (".csv", ".tsv", ".xlsx", ".txt")),
    Format(
        "spelling rules",
        r"set \S+ = \{|[^\n%!]* (?:dis)?allowed in context |[^\n%!]* (?:->|→) [^\n]* / [^\n]*_",
        (".rules", ".sl"),
    ),
    Format("a lexicon", r"[^\s,;]+ +(?:= \S+ +)?\[\w+: [^\n]*\]", (".lexicon",)),
)


def likely_formats(source: Source) -> list[Format]:
    head = "\n".join(line[:300] for line in source.text[:_HEAD].split("\n"))
    return [known for known in _FORMATS if re.search(rf"(?m)^(?:{known.telltale})", head)]


def mistake(source: Source) -> str:
    """Say what a file looks like and what to do about it. Returns "" if its extension already fits."""
    every = likely_formats(source)
    if not every or any(os.path.splitext(source.name)[1].lower() in likely.extensions for likely in every):
        return ""
    found = every[0]
    return f"this file looks like {found.name}: {found.advice or f'end its name in {found.extensions[0]}'}"


def unknown_extension(path: Path, loader: Loader) -> str:
    """The hint to append to the error about a file whose extension names no notation."""
    try:
        hint = mistake(loader.open(path))
    except GrammarError as error:
        hint = error.cause if "looks like" in error.cause else ""
    return f" ({hint})" if hint else ""


@contextmanager
def naming_the_format(sources: Iterable[Source], loader: Loader) -> Iterator[None]:
    """Wraps a reader, and adds to its error a hint about the file's real format.

    Nearly any line is a valid entry of a `.lexicon`, so such a file is checked even if it loads.
    """
    try:
        yield
    except GrammarError as error:
        named = [source for source in sources if source.name == error.origin.file]
        if named and (hint := mistake(named[0])):
            raise GrammarError(error.origin, f"{error.cause} ({hint})") from None
        raise
    for source in sources:
        is_lenient = source.name.lower().endswith(".lexicon")
        if (
            is_lenient
            and re.search(r"(?m)^[^\s%]*[,;<\\]\S*\n", source.text[:300])
            and (hint := mistake(source))
        ):
            loader.warn(source.at(1), f"{hint}; as it is, each line is read as one morpheme")
