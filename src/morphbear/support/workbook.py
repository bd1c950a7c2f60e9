"""Decoding an Excel workbook into text, with a line for each row and tabs between the cells.

Treating a workbook as just another encoding means that snapshots, reloading and error messages, which all
work on a grammar's text, need no special case for it.
"""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import TYPE_CHECKING, Any, NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.limits import Limits

if TYPE_CHECKING:
    from zipfile import ZipFile

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose value was not saved."""
MERGED = " "
"""Appended to every cell of a merged range but the first. Cells directly below the first repeat its text."""
_END = " ---- end of the sheet "
"""Starts the line that follows each sheet and gives its name. No cell can start with a space.

The name comes after the sheet so that, in the first sheet, line numbers equal row numbers.
"""
_STRICT = rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/(main|relationships)"
_TO_BE_CALCULATED = rb"""fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false)"""
_OTHERS = {
    b"\xd0\xcf\x11\xe0": "an older Excel file, or one with a password: save it as .xlsx, with none",
    b"SQLite format 3": "an SQLite database: export its table as .csv",
    b"\x1f\x8b": "compressed with gzip: unpack it",
    b"%PDF-": "a PDF document",
    b"HFST": "a compiled HFST transducer: name its source files",
}


class _Range(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


def is_workbook(name: str) -> bool:
    return name.lower().endswith(".xlsx")


def binary_format(data: bytes) -> str:
    """What kind of binary file this seems to be and what to do about it, or "" if it is not a known kind."""
    if not data.startswith(b"PK\x03\x04"):
        return next((said for mark, said in _OTHERS.items() if data.startswith(mark) and b"\0" in data), "")
    if b"opendocument.spreadsheet" in data[:200]:
        return "an OpenDocument spreadsheet: save it as .xlsx or .csv"
    return "an Excel workbook: end its name in .xlsx" if b"xl/workbook.xml" in data else "a zip archive"


def sheets(lines: list[str]) -> Iterator[tuple[str, int, list[str]]]:
    """For each sheet: its name, the number of lines before it, and its lines. An only sheet has no name."""
    above = 0
    for number, line in enumerate(lines):
        if line.startswith(_END):
            yield line.removeprefix(_END), above, lines[above:number]
            above = number + 1
    if above < len(lines):
        yield "", above, lines[above:]


def workbook_text(data: bytes, name: str, limits: Limits) -> str:
    from morphbear.support.caching import digest, remembered

    if not data.startswith(b"PK") or b"xl/workbook.xml" not in data:
        likely = binary_format(data) or (
            "damaged, or cut short" if data.startswith(b"PK") else "text: end its name in .csv"
        )
        cause = f"this is not an Excel workbook; it looks like it is {likely if data else 'empty'}"
        raise GrammarError(Origin(name, 1), cause)
    if len(data) < 100_000:
        return _text(data, name, limits)
    return str(remembered(f"cells {limits.line_length} {digest(data)}", lambda: _text(data, name, limits)))


def _text(data: bytes, name: str, limits: Limits) -> str:
    import warnings
    from zipfile import ZipFile

    try:
        import openpyxl
    except ImportError:
        cause = "reading .xlsx needs openpyxl; in a clone of morphbear, run: pip install '.[xlsx]'"
        raise GrammarError(Origin(name), cause) from None
    too_large = GrammarError(Origin(name, 1), limits.passed("line_length", "this workbook is too large"))
    try:
        archive = ZipFile(BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > limits.line_length * 30:
            raise too_large
        index = archive.read("xl/workbook.xml")
        file = _transitional(archive) if re.search(_STRICT, index) else BytesIO(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            if len(book.sheetnames) < len(re.findall(rb"<(?:\w+:)?sheet\s", index)):
                raise ValueError("one of the sheets that it lists is missing")
            lines, size = [], 0
            for sheet in book.worksheets:
                for line in _lines(sheet, is_calculated=not re.search(_TO_BE_CALCULATED, index)):
                    if (size := size + len(line) + 1) > limits.line_length * 3:
                        raise too_large
                    lines.append(line)
                lines += [_END + " ".join(sheet.title.split())] * (len(book.worksheets) > 1)
    except (GrammarError, MemoryError):
        raise
    except Exception as error:
        # A damaged part fails in whichever of zipfile, zlib, expat and openpyxl meets it first.
        raise GrammarError(Origin(name, 1), f"this workbook is damaged: {error}") from None
    return "\n".join(lines)


def _transitional(archive: "ZipFile") -> BytesIO:
    """A Strict Open XML workbook with the namespaces of an ordinary one, which openpyxl needs."""
    from zipfile import ZipFile

    with ZipFile(file := BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, re.sub(_STRICT, rb"http://schemas.openxmlformats.org/\1/2006/\2", archive.read(name))
            )
    return file


def _lines(sheet: Any, is_calculated: bool) -> Iterable[str]:
    """The rows of a sheet.

    If the workbook was never calculated, a formula's saved 0 is only a placeholder.
    """
    merged, formulas = _merges_and_formulas(sheet)
    merges: list[tuple[_Range, str]] = []
    calculations: list[tuple[_Range, bool]] = []
    # Some programs state a sheet's size wrongly.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = {column: _shown(value) for column, value in enumerate(values, 1) if value is not None}
        calculations = [(area, saved) for area, saved in calculations if area.bottom >= number]
        calculations += formulas.get(number, ())
        for area, is_saved in calculations:
            for column in range(area.left, area.right + 1):
                if not is_saved or (not is_calculated and cells.get(column, "0") == "0"):
                    cells[column] = UNCALCULATED
        merges = [(area, text) for area, text in merges if area.bottom >= number]
        cells |= {area.left: text + MERGED for area, text in merges}
        merges += [(area, cells.get(area.left, "")) for area in merged.get(number, ())]
        for area, _ in merges:
            cells |= dict.fromkeys(range(area.left + 1, area.right + 1), MERGED)
        yield "\t".join([cells.get(column, "") for column in range(1, max(cells, default=0) + 1)])


def _merges_and_formulas(sheet: Any) -> tuple[dict[int, list[_Range]], dict[int, list[tuple[_Range, bool]]]]:
    """The merged ranges and the formulas, by first row. Each formula says whether its value was saved.

    These are read from the XML, since openpyxl reports neither when it streams a sheet.
    """
    from openpyxl.utils import range_boundaries
    from openpyxl.xml.functions import iterparse

    merged: dict[int, list[_Range]] = {}
    formulas: dict[int, list[tuple[_Range, bool]]] = {}
    with sheet._get_source() as part:
        xml = part.read()
    row = width = 0
    for _, element in iterparse(BytesIO(xml)) if re.search(rb"[<:](?:f|mergeCell)\b", xml) else ():
        if element.tag.endswith("}mergeCell"):
            # A title is often merged across all 16,384 columns, and only those that hold something matter.
            area = _Range(*range_boundaries(element.get("ref")))
            merged.setdefault(area.top, []).append(area._replace(right=min(area.right, width)))
        elif element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            for column, cell in enumerate(element, 1):
                if (formula := cell.find("{*}f")) is not None:
                    place = formula.get("ref") if formula.get("t") == "array" else cell.get("r")
                    area = _Range(*range_boundaries(place)) if place else _Range(column, row, column, row)
                    is_saved = bool(cell.findtext("{*}v")) or cell.get("t") in ("str", "inlineStr")
                    formulas.setdefault(row, []).append((area, is_saved))
            for column, cell in [numbered for numbered in enumerate(element, 1) if len(numbered[1])][-1:]:
                width = max(width, _Range(*range_boundaries(cell.get("r"))).left if cell.get("r") else column)
            element.clear()
    return merged, formulas


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    # This is how Excel escapes a control character.
    text = re.sub(r"_x00[01][0-9A-F]_", " ", str(value))
    return " ".join(text.split()).removesuffix(" 00:00:00")
