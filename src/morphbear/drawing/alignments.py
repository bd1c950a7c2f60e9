"""The levels of a word, pair by pair, with the rule behind each change."""

from collections.abc import Sequence
from itertools import accumulate
from os.path import basename
from textwrap import wrap

from morphbear.drawing.direction import is_right_to_left
from morphbear.drawing.figures import COLOURS, LINE, Figure, below, beside, stroke, text
from morphbear.explaining.explanation import Account, Column, Kind, Place, Reason

_ROW, _MARGIN, _GAP = 26, 66, 3
_MOST_PLACES, _MESSAGE_WIDTH = 4, 64


def runs_right_to_left(account: Account) -> bool:
    return is_right_to_left("".join(column.symbols[-1] for column in account.columns))


def alignment_figure(account: Account, notes: bool = True) -> Figure:
    """The table of pairs. With `notes`, a line leads from each pair that a reason is about to that reason."""
    columns = account.columns
    if not columns:
        return Figure()
    placed = [(min(r.column, len(columns) - 1), r) for r in account.reasons if r.column is not None]
    faulty = {at for at, reason in placed if reason.is_fault}
    cells = [_cell(column, at, at in faulty) for at, column in enumerate(columns)]
    if runs_right_to_left(account):
        cells.reverse()
        placed = [(len(cells) - 1 - at, reason) for at, reason in placed]
    depth = len(columns[0].symbols)
    names = ["lexical", *(f"level {level}" for level in range(1, depth - 1)), "surface"]
    parts = [text(name, "quiet", 11).at(0, level * _ROW + 3) for level, name in enumerate(names)]
    table = beside(cells, _GAP)
    parts.append(table.at(_MARGIN, 0))
    lefts = list(accumulate((cell.width + _GAP for cell in cells), initial=float(_MARGIN)))
    width, y = _MARGIN + table.width, table.height
    # The rightmost pair has the first note, so that no line crosses a note.
    for at, reason in sorted(placed if notes else [], key=lambda pair: -pair[0]):
        x, note = lefts[at] + cells[at].width / 2, reason_figure(reason)
        y += 6
        parts += [stroke(f"M{x:.1f} {table.height + 2:.1f}V{y + LINE / 2:.1f}h8", 0.4), note.at(x + 12, y)]
        width, y = max(width, x + 12 + note.width), y + note.height
    return Figure(width, y, "".join(parts))


def _cell(column: Column, at: int, faulty: bool) -> Figure:
    symbols = [text(symbol or "0", "plain" if symbol else "quiet", 16) for symbol in column.symbols]
    width, height = max(symbol.width for symbol in symbols) + 16, _ROW * len(symbols)
    colour = COLOURS["fault"] if faulty else COLOURS["change"] if len(set(column.symbols)) > 1 else None
    paint = f'fill="{colour}" fill-opacity="0.24"' if colour else 'fill-opacity="0.06"'
    letters = "".join(s.at((width - s.width) / 2, level * _ROW + 1) for level, s in enumerate(symbols))
    frame = f'<rect width="{width:.1f}" height="{height}" rx="5" {paint}/>'
    return Figure(width, height, f'<g data-column="{at}">{frame}{letters}</g>')


def reason_figure(reason: Reason) -> Figure:
    style = "fault" if reason.is_fault else "plain"
    lines = [text(line, style, 12) for line in wrap(reason.message, _MESSAGE_WIDTH)]
    return below([*lines, places_figure(reason.places, _MOST_PLACES)], -3)


def places_figure(places: Sequence[Place], most: int) -> Figure:
    lines = [
        beside(
            [
                text(place.name, "link", 12),
                text(f"{basename(place.origin.file)}:{place.origin.line}", "quiet", 11),
            ],
            8,
        ).linked(place.origin)
        for place in places[:most]
    ]
    if len(places) > most:
        lines.append(text(f"and {len(places) - most} more", "quiet", 11))
    return below(lines, -3)


def derivation_figure(account: Account) -> Figure:
    """Each form under the one before, beside the rules that made it."""
    forms = [text(line.form or "0", "plain", 14) for line in account.derivation]
    width = max((form.width for form in forms), default=0)
    if runs_right_to_left(account):
        forms = [Figure(width, form.height, form.at(width - form.width, 0)) for form in forms]
    makers = (
        text(line.title, "quiet", 11) if line.title else places_figure(line.places, _MOST_PLACES)
        for line in account.derivation
    )
    return below(
        [beside([form, maker], width + 20 - form.width) for form, maker in zip(forms, makers, strict=True)], 0
    )


def remarks_figure(account: Account) -> Figure:
    """The reasons that are not about a single pair, other than those that trace a feature."""
    loose = [
        r for r in account.reasons if (r.column is None or not account.columns) and r.kind is not Kind.FEATURE
    ]
    return below(map(reason_figure, loose), 6)
