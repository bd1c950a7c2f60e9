"""Reading a regular expression into a `Regex`, with foma's precedence."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.lexicon.entries import GREATEST_WEIGHT, TOO_HEAVY
from morphbear.limits import Limits
from morphbear.notations.readers import Reading
from morphbear.notations.xerox.calculus import operators
from morphbear.notations.xerox.calculus.lists import word_list
from morphbear.notations.xerox.calculus.rules import RuleReader
from morphbear.notations.xerox.calculus.tokens import FOMA, HFST, Token, tokens
from morphbear.notations.xerox.operators import powers, unescaped
from morphbear.relations.composition import Composition
from morphbear.relations.expressions import EDGE
from morphbear.relations.languages import ANY, EqualSubstrings, SymbolSet, literal
from morphbear.relations.rational import EMPTY, NOTHING, Concatenation, Weighted, optional, repeated
from morphbear.relations.regex import Regex
from morphbear.support.source import Loader, Source

_SPECIAL = {"@_EPSILON_SYMBOL_@": EMPTY, "@_IDENTITY_SYMBOL_@": ANY, ".#.": SymbolSet([EDGE])}
_CONSTANTS = {"[]": EMPTY, "∅": NOTHING, "?": ANY, ".#.": _SPECIAL[".#."]}
_OPERANDS = {
    *["symbol", "quoted", "spelt", "file", "call", "builtin", "[", "(", "`", "\\"],
    *_CONSTANTS,
    *operators.PREFIXES,
}


class Saved(NamedTuple):
    """What a compiled file would hold: the networks of `save stack`, top last, or those of `save defined`."""

    stack: list[Regex]
    defined: dict[str, Regex]


@dataclass(eq=False, repr=False)
class Scope:
    """What the expressions of one script share."""

    loader: Loader
    reading: Reading | None = None
    regexes: dict[str, Regex] = field(default_factory=dict)
    functions: dict[tuple[str, int], tuple[list[str], list[Token]]] = field(default_factory=dict)
    """The parameters and the body of each, by its name and how many it takes."""
    settings: dict[str, bool] = field(default_factory=dict)
    chain: list[Path] = field(default_factory=list)
    """The files that led to the one being read."""
    calls: int = 0

    saved: dict[str, Saved] = field(default_factory=dict)
    """The compiled files that the script has saved so far."""
    written: dict[str, tuple[Origin, str, Regex | None]] = field(default_factory=dict)
    """The other files that it has written: where, in which format, and the network in each."""

    def compiled(self, name: str, origin: Origin) -> Saved:
        """A compiled file is never opened. The sources that it is built from are read in its place."""
        saved: Saved | None = self.saved.get(os.path.normpath(name))
        if saved is None and self.reading:
            saved = self.reading.built_network(name, origin)
        if saved is None:
            cause = f'"{name}" is a compiled network, and no script or Makefile here builds it'
            raise GrammarError(
                origin, f'{cause}; name its source instead, or under "built" in a grammar.toml'
            )
        return saved

    def read_back(self, name: str, kind: str, origin: Origin) -> Regex | None:
        """The network in a file that the script itself has written. None if it has written no such file."""
        if os.path.normpath(name) not in self.written:
            return None
        place, written_as, regex = self.written[os.path.normpath(name)]
        if regex is None or written_as != kind:
            cause = f'"{name}" is written by {place.file}:{place.line}, and a script is never run'
            raise GrammarError(origin, f'{cause}; give the network a name with "define", and use that')
        return regex

    @contextmanager
    def opening(self, name: str, origin: Origin, keeps_marks: bool = False) -> Iterator[list[Source]]:
        """The text that a script names. It has several parts if a build joins it from several files."""
        before = self.chain
        sources = list(self.reading.built_text(name)) if self.reading else []
        if not sources:
            source, self.chain = self.loader.include(name, origin, before, keeps_marks)
            sources = [source]
        elif len(before) > self.loader.limits.nesting:
            raise GrammarError(origin, self.loader.limits.passed("nesting", "files are included too deeply"))
        else:
            self.chain = [*before, Path()]
        try:
            yield sources
        finally:
            self.chain = before


def joined(sources: list[Source]) -> Source:
    return sources[0] if len(sources) == 1 else Source(sources[0].name, "".join([s.text for s in sources]))


def read_expression(source: Source, scope: Scope, syntax: str = FOMA, name: str = "") -> Regex:
    """A source that is one expression, or several that end in semicolons, which stand for their union."""
    regexes: list[Regex] = []
    start = 0
    while (body := tokens(source, start, scope.loader, syntax))[0].kind != "end" or not regexes:
        regexes.append(Reader(body, scope, name, syntax).whole())
        if body[-1].kind == "end":
            break
        start = body[-1].start + 1
    return regexes[0] if len(regexes) == 1 else operators.union(regexes)


class Reader(RuleReader):
    def __init__(
        self,
        body: list[Token],
        scope: Scope,
        name: str = "",
        syntax: str = FOMA,
        arguments: Mapping[str, Regex] | None = None,
        depth: int = 0,
    ) -> None:
        super().__init__(body, name, scope.loader, scope.settings)
        self._scope, self._syntax, self._arguments, self._depth = scope, syntax, arguments or {}, depth

    def whole(self) -> Regex:
        try:
            regex = EMPTY if self.next.kind == "end" else self._network()
        except RecursionError:
            raise GrammarError(self.tokens[0].origin, "this expression nests too deeply") from None
        if self.next.kind not in (";", "end"):
            raise self.unexpected('an operator or ";"')
        return self._checked(regex, self.tokens[0])

    def _checked(self, regex: Regex, token: Token) -> Regex:
        return checked(regex, self.loader.limits, token.origin)

    def _network(self) -> Regex:
        self._depth += 1
        if self._depth > self.loader.limits.nesting:
            raise GrammarError(
                self.next.origin, self.loader.limits.passed("nesting", "this nests too deeply")
            )
        placed = [(self.next, self.rule())]
        while (operator := self.next).kind in (".o.", *operators.LOOSEST):
            self.at += 1
            if operator.kind == ".o.":
                placed.append((self.next, self.rule()))
                continue
            both = (placed[0][0], self._composed(placed)), (self.next, self.rule())
            regexes = [self._placed(*operand) if operator.kind == ".O." else operand[1] for operand in both]
            placed = [(operator, operators.LOOSEST[operator.kind](*regexes))]
        self._depth -= 1
        return self._composed(placed)

    def _composed(self, placed: list[tuple[Token, Regex]]) -> Regex:
        if len(placed) == 1:
            return placed[0][1]
        regexes = [self._placed(*operand) for operand in placed]
        regex = operators.composition(regexes, self.settings.get("flag-is-epsilon", False))
        return self._checked(regex, placed[0][0])

    def _placed(self, token: Token, regex: Regex) -> Regex:
        return placed(regex, self.name, token.origin) if regex.origin is None else regex

    def operand(self) -> Regex:
        return self._joined(self._boolean, operators.ORDERING)

    def has_operand(self) -> bool:
        return self.next.kind in _OPERANDS

    def _joined(
        self, part: Callable[[], Regex], table: Mapping[str, Callable[[Regex, Regex], Regex]]
    ) -> Regex:
        regex = part()
        while (kind := self.next.kind) in table:
            self.at += 1
            regex = table[kind](regex, part())
        return regex

    def _boolean(self) -> Regex:
        options = [self._concatenation()]
        while (kind := self.next.kind) == "|" or kind in operators.BOOLEAN:
            self.at += 1
            if kind == "|":
                options.append(self._concatenation())
            else:
                first = options[0] if len(options) == 1 else operators.union(options)
                options = [operators.BOOLEAN[kind](first, self._concatenation())]
        return options[0] if len(options) == 1 else operators.union(options)

    def _concatenation(self) -> Regex:
        parts = [self._joined(self._affixed, operators.IGNORING)]
        while self.has_operand():
            parts.append(self._joined(self._affixed, operators.IGNORING))
        return parts[0] if len(parts) == 1 else operators.concatenation(parts)

    def _affixed(self) -> Regex:
        prefixes = []
        while self.next.kind in operators.PREFIXES:
            prefixes.append(self.take().kind)
        regex = self._term()
        while (token := self.next).kind in (":", "power", "weight", *operators.SUFFIXES):
            self.at += 1
            if token.kind == ":":
                regex = operators.cross(regex, self._term())
            elif token.kind == "power":
                regex = self._checked(repeated(regex, *self._bounds(token)), token)
            elif token.kind != "weight":
                regex = operators.SUFFIXES[token.kind](regex)
            elif abs(float(token.text[2:])) > GREATEST_WEIGHT:
                raise GrammarError(token.origin, TOO_HEAVY)
            elif amount := float(token.text[2:]):
                regex = Weighted(regex, amount, token.origin)
        for kind in reversed(prefixes):
            regex = operators.PREFIXES[kind](regex)
        return regex

    def _bounds(self, token: Token) -> tuple[int, int | None]:
        numbers = powers(token.text, self.loader.limits, token.origin)
        if token.text[1] in "<>":
            return (0, numbers[0] - 1) if token.text[1] == "<" else (numbers[0] + 1, None)
        return numbers[0], numbers[-1]

    def _term(self) -> Regex:
        if not self.has_operand() or self.next.kind in operators.PREFIXES:
            raise self.unexpected("an expression")
        token = self.take()
        kind, text = token.kind, token.text
        if kind == "symbol":
            return self._named(text)
        if kind in "[(":
            regex = EMPTY if self.next.kind in ("]", ")") else self._network()
            self.expect("]" if kind == "[" else ")", token)
            return regex if kind == "[" else optional(regex)
        if kind == "quoted":
            return _SPECIAL.get(symbol := self._unquoted(text)) or SymbolSet([symbol])
        if kind == "spelt":
            return literal(unescaped(text[1:-1]) if self._syntax is HFST else text[1:-1])
        if kind == "\\":
            return operators.other_than(self._term())
        if kind == "`":
            return self._substitution(token)
        return _CONSTANTS.get(kind) or (self._file(token) if kind == "file" else self._call(token))

    def _named(self, text: str) -> Regex:
        name = unescaped(text)
        if regex := self._arguments.get(name):
            return regex
        if regex := self._scope.regexes.get(text if self._syntax is HFST else name):
            self.loader.used.add(("definition", name))
            return regex
        return {"0": EMPTY, "?": ANY, "@_EPSILON_SYMBOL_@": EMPTY}.get(text) or SymbolSet([name])

    def _unquoted(self, text: str) -> str:
        if self._syntax is HFST:
            return re.sub(r"\\(.)", r"\1", text[1:-1])
        return re.sub(
            r"\\u(?!000[0aA]|[dD][89a-fA-F])([0-9A-Fa-f]{4})", lambda m: chr(int(m[1], 16)), text[1:-1]
        )

    def _substitution(self, token: Token) -> Regex:
        self.expect("[", token)
        regex = self._network()
        self.expect(",", token)
        old = self._symbols(token)
        self.expect(",", token)
        new = self._symbols(token)
        self.expect("]", token)
        if len(old) != 1:
            raise GrammarError(token.origin, "a substitution is `[net, one symbol, its replacement]")
        return operators.substituted(regex, old[0], SymbolSet(new) if new else EMPTY)

    def _symbols(self, token: Token) -> list[str]:
        found = []
        while self.next.kind in ("symbol", "quoted", "[]"):
            if (given := self.take()).text not in ("0", "[]", '""'):
                found.append(unescaped(given.text) if given.kind == "symbol" else self._unquoted(given.text))
        return found

    def _file(self, token: Token) -> Regex:
        kind, name, _ = token.text.split('"')
        scope = self._scope
        if kind not in ("@txt", "@stxt", "@re"):
            if stack := scope.compiled(name, token.origin).stack:
                return stack[0]
            raise GrammarError(token.origin, f'"{name}" holds definitions; read it with "load defined"')
        if regex := scope.read_back(name, "text" if kind == "@txt" else kind, token.origin):
            return regex
        with scope.opening(name, token.origin) as sources:
            source = joined(sources)
            return read_expression(source, scope) if kind == "@re" else word_list(source, kind == "@stxt")

    def _call(self, token: Token) -> Regex:
        name, scope, limits = token.text[:-1], self._scope, self.loader.limits
        regexes = [self._network()]
        while self.next.kind == ",":
            self.at += 1
            regexes.append(self._network())
        self.expect(")", token)
        if (
            name == "_eq"
            and len(regexes) == 3
            and all(type(n) is SymbolSet and not n.but for n in regexes[1:])
        ):
            return Composition(
                regexes[0],
                placed(EqualSubstrings(regexes[1].symbols, regexes[2].symbols), name, token.origin),
            )
        if token.kind == "builtin":
            cause = "takes a net and two delimiters of one symbol each" if name == "_eq" else "is not covered"
            raise GrammarError(token.origin, f"the function {name} {cause}")
        if (name, len(regexes)) not in scope.functions:
            hint = suggestion(name, {defined for defined, _ in scope.functions} - {name})
            cause = f'no function "{name}" takes {len(regexes)} argument{"s" * (len(regexes) > 1)}'
            raise GrammarError(
                token.origin, cause + (hint or '; for an optional part, put a space before "("')
            )
        scope.calls += 1
        if scope.calls > limits.expansion:
            raise GrammarError(token.origin, limits.passed("expansion", "functions are called too often"))
        self.loader.used.add(("function", name))
        parameters, body = scope.functions[name, len(regexes)]
        return Reader(
            body, scope, name, FOMA, dict(zip(parameters, regexes, strict=True)), self._depth
        ).whole()


def checked(regex: Regex, limits: Limits, origin: Origin) -> Regex:
    """Refuse an expression that definitions or powers have made too large or too deep to run."""
    if regex.length > limits.expansion:
        raise GrammarError(origin, limits.passed("expansion", "this is too large when written out"))
    # One pair of brackets often holds two operators, as `[a b]*` does.
    if regex.height > 2 * limits.nesting:
        raise GrammarError(origin, limits.passed("nesting", "this nests too deeply when written out"))
    return regex


def placed(regex: Regex, name: str, origin: Origin) -> Regex:
    """Give an expression the name and line by which a derivation shows it. A shared constant is wrapped."""
    copy = Concatenation(regex) if regex in (*_CONSTANTS.values(), operators.SUFFIXES["*"](ANY)) else regex
    copy.name, copy.origin = name, origin
    return copy
