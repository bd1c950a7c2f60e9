"""Turning the paradigms of a dictionary into continuation classes.

A paradigm is like a subroutine: after it, the entry that named it goes on. A continuation class does not
return, so a paradigm has one class for each thing that may follow it. No paradigm can name itself, so there
are only so many. Most entries end with their paradigm, and share one class.

First each entry is cut into its first pair and the paradigms that follow, its *calls*. Whatever comes after
those is made into one more paradigm. Entries that differ only there share it, as *take off* and *take up* do.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import itemgetter

from morphbear.errors import GrammarError
from morphbear.lexicon.entries import END, START, Entry, Listing, Section
from morphbear.lexicon.patterns import ITS_FORM, Symbols
from morphbear.limits import Limits
from morphbear.notations.dix.document import SECTION_TYPES, WAKE_UP, Dictionary, Pair, Paradigm, Written
from morphbear.relations.expressions import Expression, leaves
from morphbear.relations.terms import Terms
from morphbear.support.source import Source

ENDS = {kind: f"the end of the word\n{kind}" for kind in SECTION_TYPES}
"""The continuation of a word's last entry, by the type of the section that the word is in."""

_EMPTY = Pair("", "")
_CLASSES_PER_EXPANSION = 20
"""The `expansion` limit allows this many classes for each of its units."""

_Calls = tuple[Paradigm, ...]


@dataclass
class _Body:
    """What all the classes of one paradigm share. Each row and pattern has the line of its entry."""

    rows: list[tuple[int, Pair, _Calls]] = field(default_factory=list)
    patterns: list[tuple[int, Expression, _Calls]] = field(default_factory=list)
    leading: list[_Calls] = field(default_factory=list)
    """Those of the entries that begin with a paradigm, and have a row only after it."""
    calls: dict[_Calls, None] = field(default_factory=dict)
    """All of them, each once."""
    forms: list[Sequence[str]] = field(default_factory=list)
    glosses: Callable[[], list[Sequence[str]]] = list


class Lowering:
    def __init__(
        self,
        direction: int,
        form: Callable[[Pair], Sequence[str]],
        gloss: Callable[[str], Sequence[str]],
        limits: Limits,
    ) -> None:
        """`form` gives the lexical symbols of a pair, and `gloss` cuts its right side into symbols."""
        self._direction = direction
        self._form, self._gloss = form, gloss
        self._limits = limits
        self._bodies: dict[Paradigm, _Body] = {}
        self._classes: dict[tuple[Paradigm, str], str] = {}
        self.sections: list[Section] = []
        self.follow: dict[str, list[str]] = {START: [], **{name: [END] for name in ENDS.values()}}
        self.letters: set[str] = set()
        """All the characters of the left sides."""

    def add(self, dictionary: Dictionary) -> None:
        for kind, section in dictionary.sections:
            self.follow[START] += self.follow[self._class(dictionary.source, section, ENDS[kind], 0)]

    def _body(self, paradigm: Paradigm) -> _Body:
        body, direction = _Body(), self._direction
        rows, rests = body.rows, dict[tuple[Pair | Expression, _Calls], list[Written]]()

        def add(line: int, first: Pair | Expression, calls: _Calls) -> None:
            body.calls[calls] = None
            if isinstance(first, Pair):
                rows.append((line, first, calls))
                return
            body.patterns.append((line, first, calls))
            self.letters.update(*(leaf.members for leaf in leaves(first) if isinstance(leaf, Symbols)))
            if Terms().of(first, lambda leaf: leaf.members).nullable:
                rows.append((line, _EMPTY, calls))

        for line, directions, items in paradigm.entries:
            if directions & direction:
                first, calls, rest = _cut(items)
                if not rest:
                    add(line, first, calls)
                elif calls:
                    rests.setdefault((first, calls), []).append(Written(line, directions, rest))
                else:
                    add(line, first, (Paradigm(paradigm.name, [Written(line, directions, rest)]),))
        for (first, calls), entries in rests.items():
            calls = (*calls, Paradigm(paradigm.name, entries))
            if first == _EMPTY:
                body.calls[calls] = None
                body.leading.append(calls)
            else:
                add(entries[0].line, first, calls)
        rows.sort(key=itemgetter(0))
        pairs, split = list(map(itemgetter(1), rows)), self._gloss
        body.forms = list(map(self._form, pairs))
        body.glosses = cache(
            lambda: [split(_shown(text)) if "<" in text or WAKE_UP in text else text for _, text, _ in pairs]
        )
        self.letters.update("".join(map(itemgetter(0), pairs)))
        return body

    def _class(self, source: Source, paradigm: Paradigm, after: str, depth: int) -> str:
        """The name of a continuation class that has the entries of a paradigm and then goes on to `after`."""
        if known := self._classes.get((paradigm, after)):
            return known
        self._check_size(source, paradigm, depth)
        body = self._bodies.get(paradigm) or self._bodies.setdefault(paradigm, self._body(paradigm))
        follow = self.follow
        # All that follows a newline in a name is hidden from the writer.
        name = paradigm.name if paradigm.name not in follow else f"{paradigm.name}\n{len(follow)}"
        self._classes[paradigm, after], follow[name] = name, []
        onward, dead = dict[_Calls, str](), set[_Calls]()
        for calls in body.calls:
            continuation = after
            for called in reversed(calls):
                continuation = self._class(source, called, continuation, depth + 1)
                if not follow[continuation]:
                    dead.add(calls)
                    break
            onward[calls] = continuation
        sections = _sections(body, name, source, onward, dead)
        self.sections += sections
        follow[name] += [name] * bool(sections) + [s for calls in body.leading for s in follow[onward[calls]]]
        return name

    def _check_size(self, source: Source, paradigm: Paradigm, depth: int) -> None:
        """A few paradigms that each name the last one twice would have more classes than memory can hold."""
        if paradigm.entries and depth > self._limits.nesting:
            cause = self._limits.passed("nesting", "too many paradigms and pairs lead to this entry")
        elif paradigm.entries and len(self.follow) > self._limits.expansion * _CLASSES_PER_EXPANSION:
            cause = self._limits.passed("expansion", "the paradigms are too large when written out")
        else:
            return
        raise GrammarError(source.at(paradigm.entries[0].line), cause)


_Items = tuple[Pair | Expression | Paradigm, ...]


def _cut(items: _Items) -> tuple[Pair | Expression, _Calls, _Items]:
    """The first pair or expression of an entry, the paradigms that come next, and the rest."""
    if not items or isinstance(first := items[0], Paradigm):
        return _cut((_EMPTY, *items))
    calls: _Calls = ()
    for item in items[1:]:
        if not isinstance(item, Paradigm):
            break
        calls += (item,)
    return first, calls, items[1 + len(calls) :]


def _sections(
    body: _Body, name: str, source: Source, onward: dict[_Calls, str], dead: set[_Calls]
) -> list[Section]:
    """`dead` are the calls of a paradigm that has no entry for this direction, which make no word."""

    def entry(row: int) -> Entry:
        line, (left, right, weight), calls = body.rows[row]
        lexical, symbols, gloss = _shown(left), body.forms[row], _shown(right)
        return Entry(lexical, symbols, onward[calls], source, line, gloss, weight=weight, section=name)

    def pattern(line: int, expression: Expression, calls: _Calls) -> Section:
        entries = [Entry("", "", onward[calls], source, line, ITS_FORM, section=name)]
        return Section(
            name, Listing([""], entries.__getitem__, glosses=lambda: [""]), [0], pattern=expression
        )

    rows = list(range(len(body.rows)))
    if dead:
        rows = [row for row in rows if body.rows[row][2] not in dead]
    listed = [Section(name, Listing(body.forms, entry, glosses=body.glosses), rows)] if rows else []
    return listed + [pattern(*written) for written in body.patterns if written[2] not in dead]


def _shown(text: str) -> str:
    return text.replace(WAKE_UP, "~")
