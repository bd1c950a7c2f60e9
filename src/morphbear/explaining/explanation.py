"""An explanation as data, and how it is shown as JSON and as text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import groupby
from os.path import basename
from textwrap import indent
from typing import Any

from morphbear.analysis import Analysis
from morphbear.errors import Origin
from morphbear.lexicon.entries import Entry
from morphbear.orthography.primitives import RuleLabel
from morphbear.support.pictures import Pictured
from morphbear.widths import padded, width

PLACES_SHOWN = 4
_MARGIN = len("lexical  ")


class Kind(StrEnum):
    """What a reason is about. JSON shows the values, which `docs/reference/debugging.md` explains."""

    # Faults, which stand against a word.
    BLOCKED = "blocked"
    UNLICENSED = "unlicensed"
    SPELLING = "spelling"
    FILTER = "filter"
    CONTINUATION = "continuation"
    PATTERN = "pattern"
    FLAG = "flag"
    EQUATION = "equation"
    STRUCTURE = "structure"
    LISTED = "listed"
    MORPHEME = "morpheme"
    # Grounds, which say why an analysis stands.
    LICENSED = "licensed"
    FREE = "free"
    SWITCHED = "switched"
    LAPSED = "lapsed"
    OPTIONAL = "optional"
    FEATURE = "feature"
    PARTS = "parts"
    # The state of a rule's contexts at one pair.
    MATCHED = "matched"
    HELD = "held"


_FAULTS = frozenset(list(Kind)[: list(Kind).index(Kind.LICENSED)])


@dataclass(frozen=True, slots=True)
class Place:
    """A rule or an entry, by the writer's name for it, its file and its line."""

    name: str
    origin: Origin

    @classmethod
    def of(cls, named: RuleLabel | Entry) -> "Place":
        return cls(str(named) if isinstance(named, RuleLabel) else named.name, named.origin)

    def cited(self) -> str:
        return f"{self.name} ({basename(self.origin.file)}:{self.origin.line})"

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.origin.file,
            "line": self.origin.line,
            "text": self.origin.text.strip(),
        }


@dataclass(frozen=True, slots=True)
class Reason:
    """One thing that a rule or an entry did. `column` is its place in the alignment, if it has one."""

    kind: Kind
    message: str
    places: tuple[Place, ...] = ()
    column: int | None = None

    @property
    def is_fault(self) -> bool:
        return self.kind in _FAULTS

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": str(self.kind),
            "message": self.message,
            "column": self.column,
            "places": [p.to_json() for p in self.places],
        }


@dataclass(frozen=True, slots=True)
class Column:
    """One pair of an alignment, and where the rules stand as it is read."""

    symbols: tuple[str, ...]
    """From the lexical level to the surface. "" is nothing."""
    matched: tuple[Reason, ...] = ()
    """The left contexts that end just before it."""
    held: tuple[Reason, ...] = ()
    """The right contexts that are on hold once it is read."""

    def to_json(self) -> dict[str, Any]:
        matched, held = ([reason.to_json() for reason in reasons] for reasons in (self.matched, self.held))
        return {
            "lexical": self.symbols[0],
            "surface": self.symbols[-1],
            "levels": list(self.symbols),
            "matched": matched,
            "held": held,
        }


@dataclass(frozen=True, slots=True)
class Line:
    """One form of a derivation, with the rules that made it. A starting form has a `title` instead."""

    form: str
    places: tuple[Place, ...] = ()
    title: str = ""

    def to_json(self) -> dict[str, Any]:
        return {"form": self.form, "title": self.title, "places": [place.to_json() for place in self.places]}


@dataclass(frozen=True)
class Account:
    """A morpheme sequence compared with a word: either one of its analyses or a near miss."""

    lexical: str
    columns: tuple[Column, ...]
    reasons: tuple[Reason, ...]
    entries: tuple[Place, ...] = ()
    gloss: str = ""
    analysis: Analysis | None = None
    derivation: tuple[Line, ...] = ()
    """Only where the rules are ordered, as a script's are."""
    _missed: Analysis | None = field(default=None, compare=False, repr=False)
    """For a near miss that the word grammar accepts, the analysis that the word would have had."""

    def to_json(self) -> dict[str, Any]:
        tree = self.analysis and self.analysis.tree
        return (
            (self.analysis.to_json() if self.analysis else {"lexical": self.lexical, "gloss": self.gloss})
            | {
                "alignment": [column.to_json() for column in self.columns],
                "entries": [entry.to_json() for entry in self.entries],
                "reasons": [reason.to_json() for reason in self.reasons],
                "tree": tree.to_json() if tree else None,
            }
            | ({"derivation": [line.to_json() for line in self.derivation]} if self.derivation else {})
        )


@dataclass
class Explanation(Pictured):
    word: str
    lexical: str | None = None
    accounts: list[Account] = field(default_factory=list)
    """How the word is made, if it is."""
    misses: list[Account] = field(default_factory=list)
    """If it is not, or only with a guessed stem, the nearest misses, best first."""
    spellings: list[str] | None = None
    """What the rules do spell `lexical` as."""
    cut_short: str | None = None

    @property
    def reasons(self) -> list[Reason]:
        """What stands against the word, likeliest first. A guessed word's unlisted stems come last."""
        first: dict[object, Reason] = {}
        for reason in (reason for miss in self.misses for reason in miss.reasons):
            first.setdefault((reason.message, reason.places[:1]), reason)
        for reason in (reason for account in self.accounts for reason in account.reasons if reason.is_fault):
            first.setdefault(reason.message, reason)
        return list(first.values())

    def to_json(self) -> dict[str, Any]:
        record = {
            "word": self.word,
            "analyses": [account.to_json() for account in self.accounts],
            "misses": [miss.to_json() for miss in self.misses],
            "reasons": [reason.to_json() for reason in self.reasons],
        }
        extra = {"lexical": self.lexical, "spellings": self.spellings, "cut_short": self.cut_short}
        return record | {name: value for name, value in extra.items() if value is not None}

    def __str__(self) -> str:
        return laid_out(self, steps=False)


def laid_out(explanation: Explanation, steps: bool) -> str:
    """A guessed word's near misses come before its analyses, since a guess often hides a faulty rule."""
    word, parts = explanation.word, []
    if explanation.lexical is None and explanation.accounts and explanation.misses:
        parts.append(
            f"{word} is analysed only by guessing. The nearest misses with listed stems, best first:"
        )
    elif explanation.lexical is None and not explanation.accounts:
        parts.append(
            f"{word} has no analysis." + " The nearest misses, best first:" * bool(explanation.misses)
        )
    for number, miss in enumerate(explanation.misses, 1):
        text = _account(miss, steps)
        parts.append(text if explanation.lexical else f"{number}. {miss.lexical}\n{indent(text, '   ')}")
    for account in explanation.accounts:
        head = f"{word} is {account.lexical}" + (f"  ({account.gloss})" if account.gloss else "")
        head += "  (guessed)" if account.analysis and account.analysis.guessed else ""
        parts.append(f"{head}\n{_account(account, steps)}")
    text = "\n\n".join(parts)
    if explanation.spellings is not None:
        text += (
            f"\nThe rules spell {explanation.lexical} as: {', '.join(explanation.spellings) or '(nothing)'}"
        )
    return text + (f"\nThis is cut short: {explanation.cut_short}" if explanation.cut_short else "")


def _cited(reason: Reason) -> list[str]:
    lines = [
        f"{'by' if at == 0 else '  '} {p.cited()}:  {p.origin.text.strip()[:120]}"
        for at, p in enumerate(reason.places[:PLACES_SHOWN])
    ]
    more = len(reason.places) - PLACES_SHOWN
    return lines + [f"   and {more} more"] * (more > 0)


def _entries(account: Account) -> list[str]:
    """Empty entries that only lead on are left out. A pattern, which is read letter by letter, comes once."""
    lines = []
    for origin, same in groupby(account.entries, lambda entry: entry.origin):
        names = [entry.name for entry in same if entry.name != "0"]
        if names:
            lines.append(f"  {Place(''.join(names), origin).cited()}:  {' '.join(origin.text.split())[:120]}")
    return lines


def _derivation(lines: Sequence[Line]) -> Iterator[str]:
    columns = max((width(line.form) for line in lines), default=0)
    for line in lines:
        cited = ", ".join(place.cited() for place in line.places[:PLACES_SHOWN])
        yield f"{line.title:{_MARGIN}}{padded(line.form or '0', columns)}  {cited}".rstrip()


def _visible(symbol: str) -> str:
    """A combining mark alone would join the space before it, so it is shown on a dotted circle."""
    return symbol if width(symbol) else f"◌{symbol}" if symbol else "0"


def _account(account: Account, steps: bool) -> str:
    columns = () if account.derivation else account.columns
    widths = [max(width(_visible(symbol)) for symbol in column.symbols) for column in columns]
    depth = len(columns[0].symbols) if columns else 0
    names = ["lexical", *(f"level {level}" for level in range(1, depth - 1)), "surface"][:depth]
    lines = [
        (
            name.ljust(_MARGIN)
            + " ".join(padded(_visible(c.symbols[level]), w) for c, w in zip(columns, widths, strict=True))
        ).rstrip()
        for level, name in enumerate(names)
    ]
    lines += _derivation(account.derivation)
    for reason in account.reasons:
        if reason.column is not None:
            margin = " " * (_MARGIN + sum(widths[: reason.column]) + reason.column)
            lines += [f"{margin}^ {reason.message}", *(f"{margin}  {line}" for line in _cited(reason))]
    for reason in account.reasons:
        if reason.column is None and reason.kind is not Kind.FEATURE:
            lines += [
                reason.message if account.derivation else reason.message[0].upper() + reason.message[1:],
                *(f"  {line}" for line in _cited(reason)),
            ]
    if entries := _entries(account):
        lines += ["entries", *entries]
    if account.analysis and (tree := account.analysis.tree):
        lines += ["tree", indent(str(tree), "  ")]
    if features := [reason for reason in account.reasons if reason.kind is Kind.FEATURE]:
        lines += [
            "features",
            *(
                f"  {r.message}  from {', '.join(dict.fromkeys(map(Place.cited, r.places)))}"
                for r in features
            ),
        ]
    for column in columns if steps else ():
        lines.append(f"step {column.symbols[0] or '0'}/{column.symbols[-1] or '0'}")
        for title, reasons in (("left context matched", column.matched), ("on hold", column.held)):
            lines += [f"  {title}: {reason.places[0].cited()}  {reason.message}" for reason in reasons]
    return "\n".join(lines)
