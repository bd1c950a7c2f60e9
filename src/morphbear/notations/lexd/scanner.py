"""Dividing `.lexd` files into their blocks.

They run to megabytes, so they are scanned by lines, without lark.
"""

import re
from dataclasses import replace

from morphbear.errors import Origin, suggestion
from morphbear.notations.lexd.patterns import LineReader, Pattern
from morphbear.notations.lexd.segments import BLANK, NAME, NO_TAGS, Line, Symbols, is_mark, read_tags
from morphbear.notations.lexd.tables import Row, SegmentReader, Table, skipped
from morphbear.support.letters import characters_in
from morphbear.support.source import Loader, Name, Source

_GAP = f"[{BLANK}]+"
_UNCOMMENTED = re.compile(r"(?>[^\\#]++|\\.?)*+")
_KEYWORD = re.compile(rf"[{BLANK}]*(PATTERNS(?=[{BLANK}]*$)|(?:PATTERN|LEXICON|ALIAS)(?={_GAP}[^{BLANK}]))")
_NAME = re.compile(NAME)
_WIDTH = re.compile(r"\((\d{1,9})\)")


class Scanner:
    """Several files are read as if they were one."""

    def __init__(self, sources: list[Source], loader: Loader, marks: str) -> None:
        """`marks` is the setting `combining_marks`."""
        self._loader = loader
        characters = "".join(characters_in(source.text for source in sources))
        hiding = "".join(filter(is_mark, characters)) if marks == "separate" else ""
        self._hidden = hiding and re.compile(rf"([:\\])(?=[{hiding}])|\\.")
        self._has_warned = False
        self.segments = SegmentReader(Symbols(characters, marks == "joined"), loader.limits)
        self.root = Pattern("PATTERNS")
        self.patterns: dict[str, Pattern] = {}
        self.tables: dict[str, Table] = {}
        self.origins: dict[str, Origin] = {}
        self.aliased: dict[str, str] = {}
        self._block: Pattern | Table | None = None
        self._rows: list[Row] = []
        self._defaults = NO_TAGS
        for source in sources:
            for number, text in enumerate(source.lines, 1):
                is_plain = isinstance(self._block, Table) and self._block.width == 1 and not self._hidden
                if is_plain and (segment := self.segments.plain(text, self._defaults)):
                    self._rows.append(Row(Line(source, number, text), [segment]))
                    continue
                if "#" in text and (kept := _UNCOMMENTED.match(text)):
                    text = kept[0]
                line = Line(source, number, text)
                if skipped(line, 0) < len(text):
                    self._read(self._unhidden(line, self._hidden) if self._hidden else line)
        self._close()

    def _unhidden(self, line: Line, hidden: re.Pattern[str]) -> Line:
        """Escape each colon or backslash that a combining mark follows,
        since `lexd -U` 1.3.1 reads it as a letter.
        """
        if not self._has_warned and (found := next((m for m in hidden.finditer(line.text) if m[1]), None)):
            self._has_warned = True
            cause = (
                f'as in lexd 1.3.1, a "{found[1]}" with a combining mark after it is a letter; '
                'to keep the meaning of each, set combining_marks = "detached"'
            )
            self._loader.warn(line.source.at(line.number, found.start() + 1), cause)
        return line._replace(text=hidden.sub(lambda match: "\\" * bool(match[1]) + match[0], line.text))

    def _read(self, line: Line) -> None:
        if keyword := _KEYWORD.match(line.text):
            self._close()
            at = getattr(self, f"_{keyword[1].lower()}")(line, skipped(line, keyword.end()))
            if (at := skipped(line, at)) < len(line.text):
                raise line.error(at, f'"{line.text[at]}" cannot be part of a name, or follow one here')
        elif isinstance(self._block, Table):
            self._rows.append(self.segments.row(line, self._block, self._defaults))
        elif self._block:
            self._block.lines.append((line, LineReader(line, self.segments, self._loader.limits).slots))
        else:
            word = line.text.split()[0] if line.text.split() else ""
            hint = suggestion(word, ["PATTERNS", "PATTERN", "LEXICON", "ALIAS"])
            cause = f'"PATTERNS", "PATTERN name" or "LEXICON name" is wanted before this{hint}'
            raise line.error(skipped(line, 0), cause, len(word))

    def _close(self) -> None:
        """End a block.

        As in lexd, its rows go before earlier ones, which matters when lexicons are paired by row.
        """
        if isinstance(self._block, Table):
            self._block.rows = self._rows + self._block.rows
        self._block, self._rows = None, []

    def _name(self, line: Line, at: int, kind: str | None) -> tuple[str, int]:
        if (found := _NAME.match(line.text, at)) is None:
            raise line.error(at, "a name is wanted here")
        if kind:
            origin = line.source.at(line.number, at + 1, len(found[0]))
            self._loader.names.append(Name(kind, found[0], origin))
            self.origins.setdefault(found[0], origin)
        return found[0], found.end()

    def _patterns(self, line: Line, at: int) -> int:
        self._block = self.root
        return at

    def _pattern(self, line: Line, at: int) -> int:
        name, at = self._name(line, at, "pattern")
        self._block = self.patterns.setdefault(name, Pattern(name))
        return at

    def _lexicon(self, line: Line, at: int) -> int:
        name, end = self._name(line, at, "lexicon")
        width = 1
        if found := _WIDTH.match(line.text, end):
            width, end = int(found[1]), found.end()
        table = self._block = self.tables.setdefault(name, Table(name, width))
        if not width or table.width != width:
            cause = f"it has {table.width} on line {self.origins[name].line}" if width else "it needs one"
            raise line.error(at, f'"{name}" cannot have {width} columns, since {cause}', end - at)
        self._defaults = NO_TAGS
        if line.text.startswith("[", skipped(line, end)):
            self._defaults, end = read_tags(line, skipped(line, end), NO_TAGS)
            if line.text.startswith(":[", end):
                self._defaults, end = read_tags(line, end + 1, self._defaults)
        return end

    def _alias(self, line: Line, at: int) -> int:
        """An alias is a copy of its lexicon as it stands at this line."""
        name, end = self._name(line, at, None)
        if name not in self.tables:
            cause = f'no lexicon is named "{name}" above this line{suggestion(name, self.tables)}'
            raise line.error(at, cause, len(name))
        alias, end = self._name(line, skipped(line, end), "alias")
        self.tables[alias] = replace(self.tables[name], name=alias)
        self.aliased[alias] = name
        return end
