"""The reader for PC-KIMMO's `.rul` files.

No fixed grammar can describe them: a file chooses its own comment character, and each table says how many
numbers follow. So this reader takes one token at a time.
"""

import re
from dataclasses import replace

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.notations.patr.text import Signs, comment_marks
from morphbear.notations.readers import Reading
from morphbear.orthography.pairs import EDGE_PAIR, NULL, WORD_EDGE, Alphabet, Pair, Pairs
from morphbear.orthography.primitives import RuleLabel
from morphbear.orthography.ruleset import RuleSet
from morphbear.orthography.tables import Table
from morphbear.support.source import Loader, Source

_KEYWORDS = ("COMMENT", "ALPHABET", "NULL", "ANY", "BOUNDARY", "SUBSET", "RULE", "END")


class Tokens:
    """The words of a file, without its comments."""

    def __init__(self, source: Source, comment: str) -> None:
        self.source = source
        self.comment = comment
        self.position = 0
        self._last = (0, 0)

    def match(self, pattern: str) -> re.Match[str] | None:
        gap = rf"(?>\s++|[{re.escape(self.comment)}].*+)*+"
        return re.compile(f"{gap}({pattern})").match(self.source.text, self.position)

    def peek(self) -> str:
        found = self.match(rf"[^\s{re.escape(self.comment)}]+")
        return found[1] if found else ""

    def take(self, what: str, pattern: str = "") -> str:
        found = self.match(pattern or rf"[^\s{re.escape(self.comment)}]+")
        if found is None:
            word = self.peek() and self.take(what)
            raise self.error(f'expected {what}, not "{word}"' if word else f"expected {what} before the end")
        self._last, self.position = found.span(1), found.end()
        return found[1]

    @property
    def origin(self) -> Origin:
        return self.source.at_offset(self._last[0], self._last[1] - self._last[0])

    def error(self, cause: str) -> GrammarError:
        return GrammarError(self.origin, cause)


def read_kimmo_rules(sources: list[Source], reading: Reading) -> RuleSet:
    reading.declare(signs := replace(reading.declared(Signs) or Signs()))
    return _Reader(sources[0], signs, reading.loader).read()


class _Reader:
    def __init__(self, source: Source, signs: Signs, loader: Loader) -> None:
        declares = re.search(r"(?m)^[^\S\n]*COMMENT\s", source.text)
        self._tokens = Tokens(source, ";" if declares else comment_marks(source.text))
        self._signs = signs
        self._loader = loader
        self._alphabet: set[str] = set()
        self._subsets: dict[str, frozenset[str]] = {}
        self._pairs: list[Pair] = []
        self._tables: list[Table] = []

    def read(self) -> RuleSet:
        tokens = self._tokens
        while tokens.peek() and (keyword := tokens.take("a keyword")) != "END":
            self._declaration(keyword)
        if tokens.peek() == "AUTOMATA":
            tokens.take("AUTOMATA")
            raise tokens.error(
                "these tables were compiled from a twolc file; give morphbear that file instead"
            )
        if not self._pairs:
            raise tokens.error("no table has a column of two plain symbols, so there is no feasible pair")
        sees_edges = any(WORD_EDGE in table.columns for table in self._tables)
        tables = [replace(table, sees_edges=sees_edges) for table in self._tables]
        rules = RuleSet(pairs=self._pairs, tables=tables, closed=True)
        unchanging = {pair.lexical for pair in self._pairs if pair.lexical in (pair.surface, NULL)}
        rules.defaults = {
            lexical: surface for lexical, surface in reversed(self._pairs) if lexical not in unchanging
        }
        alphabet = rules.alphabet()
        for table in tables:
            self._check(table, alphabet)
        return rules

    def _declaration(self, keyword: str) -> None:
        tokens = self._tokens
        if keyword == "COMMENT":
            tokens.comment = self._signs.comment = tokens.take("a character", r"\S")
        elif keyword in ("NULL", "ANY", "BOUNDARY"):
            setattr(self._signs, keyword.lower(), tokens.take("one character", r"\S(?!\w)"))
        elif keyword == "ALPHABET":
            while tokens.peek() not in ("", *_KEYWORDS):
                self._alphabet.add(tokens.take("a symbol"))
        elif keyword == "SUBSET":
            name, members = tokens.take("the subset's name"), []
            if name in self._alphabet or name in self._subsets:
                raise tokens.error(f'"{name}" is already a symbol or a subset')
            self._loader.name("set", name, tokens.origin)
            while tokens.peek() not in ("", *_KEYWORDS):
                members.append(self._symbol(tokens.take("a symbol")))
            self._subsets[name] = frozenset(members)
        elif keyword == "RULE":
            self._tables.append(self._table())
        else:
            hint = (
                "; has the table above too many numbers?"
                if keyword[0].isdigit()
                else suggestion(keyword, _KEYWORDS)
            )
            raise tokens.error(f'expected a keyword such as RULE, not "{keyword}"{hint}')

    def _symbol(self, word: str) -> str:
        if word != self._signs.null and word not in self._alphabet:
            raise self._tokens.error(
                f'"{word}" is not in the ALPHABET or a SUBSET{suggestion(word, self._subsets)}'
            )
        return NULL if word == self._signs.null else word

    def _number(self, what: str) -> int:
        return int(self._tokens.take(what, r"\d{1,9}(?![\d:.])"))

    def _table(self) -> Table:
        tokens = self._tokens
        name = tokens.take("the rule's name, between two like marks on one line", r"(?P<mark>\S).*?(?P=mark)")
        label = RuleLabel(name[1:-1].strip(), tokens.origin)
        height, width = self._number("the number of states"), self._number("the number of columns")
        if not height or not width:
            raise tokens.error("a table has at least one state and one column")
        lexical = [self._header() for _ in range(width)]
        columns = tuple(self._column(above, self._header()) for above in lexical)
        rows, final = [], set()
        for state in range(1, height + 1):
            if tokens.take(f'"{state}:" or "{state}." to start the next row', rf"{state}\s*[:.]").endswith(
                ":"
            ):
                final.add(state)
            rows.append(tuple(self._cell(state, height, width) for _ in range(width)))
        return Table(label, columns, tuple(rows), frozenset(final))

    def _cell(self, state: int, height: int, width: int) -> int:
        following = self._number(f"{width} states in row {state}")
        if following > height:
            raise self._tokens.error(f"there is no state {following}, for this table has {height}")
        return following

    def _header(self) -> tuple[str, frozenset[str] | None]:
        word = self._tokens.take("a column's symbol")
        if word in (self._signs.any, self._signs.boundary):
            return word, None
        return word, self._subsets[word] if word in self._subsets else frozenset([self._symbol(word)])

    def _column(
        self, above: tuple[str, frozenset[str] | None], below: tuple[str, frozenset[str] | None]
    ) -> Pairs:
        signs, words = self._signs, (above[0], below[0])
        if signs.boundary in words:
            if words != (signs.boundary, signs.boundary):
                raise self._tokens.error("the BOUNDARY can be paired only with itself")
            return WORD_EDGE
        if words == (signs.null, signs.null):
            raise self._tokens.error("NULL cannot be paired with itself")
        if signs.any not in words and self._subsets.keys().isdisjoint(words):
            self._pairs.append(Pair(*map(self._symbol, words)))
        return Pairs(":".join(words), above[1], below[1], edge=words == (signs.any, signs.any))

    def _check(self, table: Table, alphabet: Alphabet) -> None:
        fitting = table.claims(alphabet)
        missing = [
            p
            for n, p in enumerate(alphabet.pairs)
            if n not in fitting and (table.sees_edges or p != EDGE_PAIR)
        ]
        if missing:
            self._loader.warn(
                table.label.origin, f"no column fits {missing[0]}, so this table always refuses it"
            )
        for pair, columns in fitting.items():
            if len({tuple(row[column] for row in table.rows) for column in columns}) > 1:
                names = " and ".join(table.columns[column].text for column in columns)
                cause = f"the columns {names} fit {alphabet.pairs[pair]} equally well, and the first is used"
                self._loader.warn(table.label.origin, cause)
                break
