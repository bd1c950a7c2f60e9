"""An explanation as text."""

from itertools import groupby
from os.path import basename
from textwrap import indent

from morphbear.explaining.explanation import Account, Explanation, Place, Reason

PLACES_SHOWN = 4
_MARGIN = len("lexical  ")


def laid_out(explanation: Explanation, steps: bool) -> str:
    word, parts = explanation.word, []
    for account in explanation.accounts:
        head = f"{word} is {account.lexical}" + (f"  ({account.gloss})" if account.gloss else "")
        parts.append(f"{head}\n{_account(account, steps)}")
    if not explanation.accounts and explanation.lexical is None:
        parts.append(
            f"{word} has no analysis." + (" The nearest misses, best first:" if explanation.misses else "")
        )
    for number, miss in enumerate(explanation.misses, 1):
        text = _account(miss, steps)
        parts.append(text if explanation.lexical else f"{number}. {miss.lexical}\n{indent(text, '   ')}")
    text = "\n\n".join(parts)
    if explanation.spellings is not None:
        text += (
            f"\nThe rules spell {explanation.lexical} as: {', '.join(explanation.spellings) or '(nothing)'}"
        )
    return text + (f"\nThis is cut short: {explanation.cut_short}" if explanation.cut_short else "")


def _where(place: Place) -> str:
    return f"{place.name} ({basename(place.origin.file)}:{place.origin.line})"


def _cited(reason: Reason) -> list[str]:
    lines = [
        f"{'by' if at == 0 else '  '} {_where(p)}:  {p.origin.text.strip()[:120]}"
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
            lines.append(f"  {_where(Place(''.join(names), origin))}:  {' '.join(origin.text.split())[:120]}")
    return lines


def _account(account: Account, steps: bool) -> str:
    columns = account.columns
    widths = [max(1, *map(len, column.symbols)) for column in columns]
    depth = len(columns[0].symbols) if columns else 0
    names = ["lexical", *(f"level {level}" for level in range(1, depth - 1)), "surface"][:depth]
    lines = [
        (
            name.ljust(_MARGIN)
            + " ".join((c.symbols[level] or "0").ljust(w) for c, w in zip(columns, widths, strict=True))
        ).rstrip()
        for level, name in enumerate(names)
    ]
    for reason in account.reasons:
        if reason.column is not None:
            margin = " " * (_MARGIN + sum(widths[: reason.column]) + reason.column)
            lines += [f"{margin}^ {reason.message}", *(f"{margin}  {line}" for line in _cited(reason))]
    for reason in account.reasons:
        if reason.column is None and reason.kind != "feature":
            lines += [
                reason.message[0].upper() + reason.message[1:],
                *(f"  {line}" for line in _cited(reason)),
            ]
    if entries := _entries(account):
        lines += ["entries", *entries]
    if account.analysis and (tree := account.analysis.tree):
        lines += ["tree", indent(str(tree), "  ")]
    if features := [reason for reason in account.reasons if reason.kind == "feature"]:
        lines += [
            "features",
            *(f"  {r.message}  from {', '.join(dict.fromkeys(map(_where, r.places)))}" for r in features),
        ]
    for column in columns if steps else ():
        lines.append(f"step {column.symbols[0] or '0'}/{column.symbols[-1] or '0'}")
        for title, reasons in (("left context matched", column.matched), ("on hold", column.held)):
            lines += [f"  {title}: {_where(reason.places[0])}  {reason.message}" for reason in reasons]
    return "\n".join(lines)
