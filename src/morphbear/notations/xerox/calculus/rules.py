"""Reading replace rules and restrictions, whose operands are regular expressions."""

from collections.abc import Iterator, Mapping

from morphbear.errors import GrammarError
from morphbear.notations.xerox.calculus.tokens import Token
from morphbear.orthography.levels import RuleLevel
from morphbear.orthography.primitives import RuleLabel
from morphbear.orthography.replacements import Arrow, Operand, Replacement, restricting
from morphbear.relations.languages import Projection
from morphbear.relations.paths import Intersection
from morphbear.relations.rational import EMPTY, Concatenation, CrossProduct
from morphbear.relations.regex import LOWER, UPPER, Regex
from morphbear.support.source import Loader

_DIRECTIONS = {"||": (UPPER, UPPER), "//": (LOWER, UPPER), "\\\\": (UPPER, LOWER), "\\/": (LOWER, LOWER)}
_NONE = Operand(EMPTY, "")
_FROM_RIGHT = ("->@", ">@", "@<-", "@<")

AS_HFST = "\nhfst"
"""The setting that is on while reading what a build compiles with HFST."""


class RuleReader:
    def __init__(self, tokens: list[Token], name: str, loader: Loader, settings: Mapping[str, bool]) -> None:
        """`name` is that of the definition being read."""
        self.tokens, self.at = tokens, 0
        self.name, self.loader, self.settings = name, loader, settings

    def operand(self) -> Regex:
        raise NotImplementedError

    def has_operand(self) -> bool:
        raise NotImplementedError

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def expect(self, kind: str, opener: Token) -> None:
        if self.next.kind != kind:
            raise self.unexpected(f'"{kind}", for the "{opener.text}" in line {opener.origin.line}')
        self.at += 1

    def unexpected(self, wanted: str) -> GrammarError:
        token, before = self.next, self.tokens[self.at - 1]
        if wanted == "an expression" and self.at and before.kind not in ("[", "(", "call"):
            cause = (
                f'"{before.text}" needs an expression after it; write %{before.text[0]} for the sign itself'
            )
            return GrammarError(before.origin, cause)
        found = f'"{token.text}"' if token.text else "end"
        return GrammarError(token.origin, f"unexpected {found}; expected {wanted}")

    def warn_once(self, token: Token, cause: str) -> None:
        if not any(
            warning.cause == cause and warning.origin.file == token.source.name
            for warning in self.loader.warnings
        ):
            self.loader.warn(token.origin, cause)

    def rule(self) -> Regex:
        """A rule, several in parallel, or else a plain expression."""
        first, start = self.next, self.at
        left = None if first.kind == "[." else self.operand()
        if left is not None and self.next.kind not in ("arrow", "=>"):
            return left
        label = RuleLabel(self.name, first.origin)
        written = None if left is None else Operand(left, self._text(start))
        if written and self.next.kind == "=>":
            self.at += 1
            contexts = self._contexts()
            parts = [written.regex, *(side.regex for context in contexts for side in context)]
            return RuleLevel(restricting(written, contexts, label), parts)
        is_inverse = self._is_inverse()
        rules = self._with_contexts(written, label, is_inverse)
        while self.next.kind == ",,":
            self.at += 1
            rules += self._with_contexts(None, RuleLabel(self.name, self.next.origin), is_inverse)
        return RuleLevel.of(rules).inverse() if is_inverse else RuleLevel.of(rules)

    def _is_inverse(self) -> bool:
        """To HFST, `A <- B` is the inverse of `B -> A`, so that `||` puts its contexts on the lower side.

        foma puts them on the upper side. It cannot read `A <- [..]` at all, so that is always HFST's.
        """
        at = next((at for at in range(self.at, len(self.tokens)) if self.tokens[at].kind == "arrow"), None)
        if at is None or ">" in self.tokens[at].text:
            return False
        return bool(self.settings.get(AS_HFST)) or self.tokens[at + 1].kind == "[."

    def _with_contexts(self, first: Operand | None, label: RuleLabel, is_inverse: bool) -> list[Replacement]:
        """As in foma, replacements and contexts may take turns after commas, and all share the contexts."""
        rules = list(self._replacements(first, label, is_inverse))
        contexts: list[tuple[Operand, Operand]] = []
        directions = set()
        while True:
            if self._comma_before("arrow"):
                rules += self._replacements(None, label, is_inverse)
            elif self.next.kind in _DIRECTIONS:
                directions.add(_DIRECTIONS[(token := self.take()).kind])
                if len(directions) > 1:
                    raise GrammarError(token.origin, 'write ",," between rules whose contexts differ in kind')
                contexts += self._contexts()
            else:
                break
        for sides in directions:
            return [rule._replace(contexts=tuple(contexts), context_sides=sides) for rule in rules]
        return rules

    def _side(self, may_be_missing: bool) -> tuple[Operand, bool]:
        """One side of an arrow, and whether it is in dotted brackets."""
        if self.next.kind != "[.":
            return self._optional() if may_be_missing else self._written(), False
        opener, operand = self.take(), self._optional()
        self.expect(".]", opener)
        return operand, True

    def _replacements(
        self, first: Operand | None, label: RuleLabel, is_inverse: bool
    ) -> Iterator[Replacement]:
        upper, dotted = self._side(False) if first is None else (first, False)
        if self.next.kind != "arrow":
            raise self.unexpected('an arrow such as "->"')
        arrow, after = self._arrow(token := self.take()), None
        if not is_inverse:
            lower = self._optional()
        elif arrow.replaces == (LOWER,):
            lower, arrow = upper._replace(text=upper.text or "0"), arrow._replace(replaces=(UPPER,))
            upper, dotted = self._side(False)
        else:
            raise GrammarError(token.origin, "parallel rules must all point the same way here")
        if self.next.kind == "...":
            self.at += 1
            after = self._optional()
        has_centre = lower is _NONE and after is None

        def made(replaced: Operand, once: bool) -> Replacement:
            centre: Regex = replaced.regex if has_centre else CrossProduct(replaced.regex, lower.regex)
            new = lower
            if after is not None:
                centre = Concatenation(
                    CrossProduct(EMPTY, lower.regex), replaced.regex, CrossProduct(EMPTY, after.regex)
                )
                new = Operand(lower.regex, f"{lower.text} ... {after.text}".strip())
            elif has_centre:
                replaced, new = (
                    Operand(Projection(centre, s), f"[{replaced.text}].{'ul'[s]}") for s in (UPPER, LOWER)
                )
            return Replacement(replaced, new, centre, arrow, label, ((_NONE, _NONE),), once=once)

        if not dotted:
            yield made(upper, False)
        elif upper is _NONE:
            yield made(upper, True)
        else:
            yield made(Operand(Intersection(upper.regex, EMPTY, without=True), upper.text), False)
            yield made(Operand(Intersection(upper.regex, EMPTY), ""), True)

    def _arrow(self, token: Token) -> Arrow:
        text = token.text.strip("()")
        from_right = text in _FROM_RIGHT
        if from_right and not self.settings.get("right-to-left"):
            from_right = False
            if "right-to-left" not in self.settings:
                cause = 'foma matches from the left even so; say "set right-to-left ON" to match as xfst does'
                self.warn_once(token, cause)
        sides = tuple(side for side, head in ((UPPER, ">"), (LOWER, "<")) if head in text)
        match = "" if "@" not in text else "longest" if "-" in text else "shortest"
        return Arrow(sides, token.text[0] == "(", match, from_right)

    def _contexts(self) -> list[tuple[Operand, Operand]]:
        contexts: list[tuple[Operand, Operand]] = []
        while not contexts or self._comma_before("_"):
            left = self._optional()
            if self.next.kind != "_":
                raise self.unexpected('"_", which stands for what is replaced')
            self.at += 1
            contexts.append((left, self._optional()))
        return contexts

    def _comma_before(self, kind: str) -> bool:
        """Take a comma that goes on with this rule, and leave one that ends a function's argument."""
        goes_on = self.next.kind == "," and self._is_ahead(kind)
        self.at += goes_on
        return goes_on

    def _is_ahead(self, kind: str) -> bool:
        depth = 0
        for at in range(self.at + 1, len(self.tokens)):
            ahead = self.tokens[at].kind
            depth += (ahead in ("[", "[.", "(", "call", "builtin")) - (ahead in ("]", ".]", ")"))
            if depth < 0 or (not depth and ahead in ("arrow", "_", ",", ",,", ".o.", ".O.", ".x.")):
                return ahead == kind
        return False

    def _optional(self) -> Operand:
        return self._written() if self.has_operand() else _NONE

    def _written(self) -> Operand:
        start = self.at
        return Operand(self.operand(), self._text(start))

    def _text(self, start: int) -> str:
        """What was read since a token, with one space for each gap."""
        read, text, end = self.tokens[start : self.at], "", -1
        for token in read:
            text += " " * (0 <= end < token.start) + token.text
            end = token.start + len(token.text)
        return text
