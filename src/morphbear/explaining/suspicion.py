"""How much likelier a lexicon would be if one entry were mended, judged by its other entries.

The figures are costs in the units of weights, so one below zero says that the entry looks wrong as it is.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from math import log

from morphbear.lexicon.entries import Entry, Lexicon, Section
from morphbear.orthography.pairs import NULL

_SAMPLE = 2_000
_FORMS_SAMPLED = 30_000
_LEAST, _MOST = -4.0, 5.0
_NEVER_SEEN = 0.05
_TELLING = 4.0
_CLOSED_CLASS, _FEW = 1.5, 200
"""An entry among few, as an affix is, gets edited more often than one stem among thousands."""
_ANY_LETTER = 2.5
"""There is one way to leave a letter out, and there are many to put a wrong one in."""


class Suspicion:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._sections: dict[str, list[Section]] = {}
        for section in lexicon.sections:
            self._sections.setdefault(section.name, []).append(section)
        self._sizes = {name: sum(len(s.rows) for s in own) for name, own in self._sections.items()}
        self._continuations: dict[str, Counter[str]] = {}

    def rarity(self, entry: Entry) -> float:
        """How unlikely an entry is in a word: its weight, or else one chance in the size of its section."""
        return entry.weight or log(self._sizes.get(entry.section, 1)) * (1 if entry.lexical else 0.3)

    def continuations(self, entry: Entry) -> Counter[str]:
        """Where the entries of its section go on to, and how many to each."""
        name = entry.section
        if name not in self._continuations:
            stride = self._sizes.get(name, 0) // _SAMPLE + 1
            self._continuations[name] = Counter(
                section.listing[row].continuation
                for section in self._sections.get(name, ())
                for row in section.rows[::stride]
            )
        return self._continuations[name]

    def of_continuation(self, entry: Entry, meant: str | None) -> float:
        """`meant` is None for a continuation that no entry of the section has."""
        counts = self.continuations(entry)
        others = max(counts[entry.continuation] - 1, 0.3)
        return max(_LEAST, log(others / (_NEVER_SEEN if meant is None else counts[meant])))

    def of_spelling(self, entry: Entry, meant: Sequence[str]) -> float:
        """A mistyped form has rare runs of letters, and strays from its gloss and from alphabetical order."""
        form, mended = "".join(entry.symbols), "".join(meant)
        cost = max(_LEAST, min(_MOST, (self._surprise(meant, 0) - self._surprise(entry.symbols, 1)) / 2))
        cost -= _ANY_LETTER * (len(meant) > len(entry.symbols))
        cost -= _CLOSED_CLASS * (self._sizes.get(entry.section, 0) < _FEW)
        if mended and entry.gloss.startswith(mended) and not entry.gloss.startswith(form):
            cost -= _TELLING
        if len(form) > 1 and entry.gloss.startswith(form) and not entry.gloss.startswith(mended):
            cost += _TELLING / 2
        if around := self._neighbours(entry):
            before, after = around
            cost += _TELLING * ((before <= _filed(form) <= after) - (before <= _filed(mended) <= after)) / 2
        return cost

    def _neighbours(self, entry: Entry) -> tuple[str, str] | None:
        """The forms above and below an entry, where that part of its file is in alphabetical order."""
        for section in self._sections.get(entry.section, ()):
            listing, rows = section.listing, section.rows
            at = bisect_left(rows, entry.line, key=lambda row: listing[row].line)
            if at < len(rows) and listing[row := rows[at]] is entry:
                above, below = (
                    [_filed("".join(form)) for form in forms if form]
                    for forms in (listing.forms[max(0, row - 3) : row], listing.forms[row + 1 : row + 4])
                )
                is_sorted = len(above) > 1 and len(below) > 1 and above + below == sorted(above + below)
                return (above[-1], below[0]) if is_sorted else None
        return None

    @cached_property
    def _runs(self) -> Counter[tuple[str, ...]]:
        text: list[str] = []
        for listing in dict.fromkeys(section.listing for section in self._lexicon.sections):
            for form in filter(None, listing.forms[:: len(listing.forms) // _FORMS_SAMPLED + 1]):
                text += (NULL, NULL, *form)
        runs = Counter[tuple[str, ...]](zip(text, text[1:], text[2:], strict=False))
        for run, count in list(runs.items()):
            runs[run[:2]] += count
        return runs

    def _surprise(self, form: Sequence[str], own: int) -> float:
        """Of each symbol after the two before it. `own` is 1 if the form is itself among those counted."""
        text, runs = (NULL, NULL, *filter(None, form), NULL), self._runs
        return sum(
            log((runs[text[at : at + 2]] + 5) / (max(0, runs[text[at : at + 3]] - own) + 0.2))
            for at in range(len(text) - 2)
        )


def _filed(form: str) -> str:
    return "".join(filter(str.isalpha, form))
