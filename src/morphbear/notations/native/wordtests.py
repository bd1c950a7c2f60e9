"""The reader for `test_*.words` files, which say what words are analysed as, and what glosses generate."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.features import Dag
from morphbear.support.source import Source

FIELD = r'"(?:[^"\\]|\\.)*"|“[^”\s][^”]*”|[^\s\[<{%]\S*'
_LINE = re.compile(rf'\s*(\*)?\s*({FIELD})?\s*({FIELD})?\s*((?:[^%"]|"[^"]*")*?)\s*(?:%.*)?')
_LISTING = re.compile(rf"\s*(\*)?\s*((?>{FIELD}))\s+(=|->|→)\s+(?=[^\s%])")
_LISTED = re.compile(rf'\s*(?!\|\s)((?>{FIELD}))?\s*((?:[^%"|]|"[^"]*")*?)\s*(\||%.*|$)')
_BARE = re.compile(r'(?!(?:=|->|→|\|)$)[^\s\[<{%*"“]\S*')


@dataclass(frozen=True, slots=True)
class WordTest:
    """A word that must have an analysis with this lexical form and these features, or if starred,
    must not.
    """

    origin: Origin
    word: str
    starred: bool
    lexical: str | None
    features: Dag | None


class Listed(NamedTuple):
    """One of the analyses that a test lists. Its `name` is a lexical form or a gloss."""

    name: str | None
    features: Dag | None

    def __str__(self) -> str:
        return " ".join(filter(None, (self.name, repr(self.features) if self.features else "")))


@dataclass(frozen=True, slots=True)
class AllAnalyses:
    """`word = analysis | analysis`: the word has these, and no others."""

    origin: Origin
    word: str
    analyses: tuple[Listed, ...]


@dataclass(frozen=True, slots=True)
class AllForms:
    """`gloss -> form | form`: the gloss generates these, and no others."""

    origin: Origin
    gloss: str
    forms: tuple[str, ...]


def unquoted(field: str) -> str:
    is_quoted = len(field) > 1 and field[0] + field[-1] in ('""', "“”")
    return re.sub(r"\\(.)", r"\1", field[1:-1]) if is_quoted else field


def as_field(text: str) -> str:
    """A word, a lexical form or a gloss as a test must write it."""
    return text if _BARE.fullmatch(text) else '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def read_word_tests(
    source: Source, structure: Callable[[Source], Dag]
) -> list[WordTest | AllAnalyses | AllForms]:
    tests: list[WordTest | AllAnalyses | AllForms] = []
    for number, line in enumerate(source.lines, 1):
        # A sign may be a word too, and is then its own lexical form.
        if (head := _LISTING.match(line)) and head[2] != head[3]:
            tests.append(_listing(source, number, head, structure))
            continue
        match = _LINE.fullmatch(line)
        if match is None:
            raise GrammarError(source.at_word(number, '"'), "this quotation is not closed")
        star, word, lexical, features = match.groups()
        if word:
            dag = structure(source.fragment(features, number, match.start(4) + 1)) if features else None
            tests.append(
                WordTest(source.at(number), unquoted(word), bool(star), lexical and unquoted(lexical), dag)
            )
        elif star or features:
            raise GrammarError(source.at(number), "a test starts with its word")
    return tests


def _listing(
    source: Source, number: int, head: re.Match[str], structure: Callable[[Source], Dag]
) -> AllAnalyses | AllForms:
    if head[1]:
        cause = f'a test with "{head[3]}" lists all that is right, so it takes no star'
        raise GrammarError(source.at(number, head.start(1) + 1), cause)
    items = list(_items(source, number, head.end()))
    if head[3] == "=":
        analyses = (
            Listed(
                item[1] and unquoted(item[1]),
                structure(source.fragment(item[2], number, item.start(2) + 1)) if item[2] else None,
            )
            for item in items
        )
        return AllAnalyses(source.at(number), unquoted(head[2]), tuple(analyses))
    for item in (item for item in items if item[2]):
        cause = 'put " | " between the forms of a gloss, and quotes around one that has a space'
        raise GrammarError(source.at(number, item.start(2) + 1, len(item[2])), cause)
    return AllForms(source.at(number), unquoted(head[2]), tuple(unquoted(item[1]) for item in items))


def _items(source: Source, number: int, at: int) -> Iterator[re.Match[str]]:
    while True:
        item = _LISTED.match(source.lines[number - 1], at)
        if item is None and '"' in source.lines[number - 1][at:]:
            raise GrammarError(source.at(number, at + 1), "a quotation after this is not closed")
        if item is None or not (item[1] or item[2]):
            raise GrammarError(source.at(number, at + 1), 'each "|" needs something on both its sides')
        yield item
        if item[3] != "|":
            return
        at = item.end()
