"""Regular expressions as written. A notation supplies its own kind of `Leaf`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

# A newline cannot be part of a symbol in any notation, so no writer's symbol can clash with these.
EDGE = "\nedge"
OTHER = "\nother"


class Expression:
    __slots__ = ()

    @property
    def operands(self) -> tuple["Expression", ...]:
        return ()


@dataclass(frozen=True, slots=True)
class Leaf(Expression):
    """One letter out of some class of letters."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True)
class Compound(Expression):
    """An operator, which is its class, applied to some expressions."""

    parts: tuple[Expression, ...]

    @property
    def operands(self) -> tuple[Expression, ...]:
        return self.parts


class Sequence(Compound):
    def __str__(self) -> str:
        return " ".join(map(str, self.parts))


class Union(Compound):
    def __str__(self) -> str:
        return "{" + " | ".join(map(str, self.parts)) + "}"


class Intersection(Compound):
    def __str__(self) -> str:
        return "{" + " & ".join(map(str, self.parts)) + "}"


class Difference(Compound):
    def __str__(self) -> str:
        return "{" + " - ".join(map(str, self.parts)) + "}"


class Ignoring(Compound):
    """The first part, with any number of the second put in anywhere, the ends included."""

    def __str__(self) -> str:
        return "{" + " ignoring ".join(map(_tight, self.parts)) + "}"


class Optional(Compound):
    def __str__(self) -> str:
        return f"({self.parts[0]})"


class Star(Compound):
    def __str__(self) -> str:
        return f"{_tight(self.parts[0])}*"


class Complement(Compound):
    def __str__(self) -> str:
        return f"~{_tight(self.parts[0])}"


EMPTY = Sequence(())
"""The empty string."""

NOTHING = Union(())
"""No string at all."""

ANYTHING = Complement((NOTHING,))


def _tight(expression: Expression) -> str:
    return f"{{{expression}}}" if isinstance(expression, Sequence) else str(expression)


def sequence(parts: Iterable[Expression]) -> Expression:
    flat = [inner for part in parts for inner in (part.parts if isinstance(part, Sequence) else (part,))]
    return flat[0] if len(flat) == 1 else Sequence(tuple(flat))


def union(parts: Iterable[Expression]) -> Expression:
    flat = [inner for part in parts for inner in (part.parts if isinstance(part, Union) else (part,))]
    return flat[0] if len(flat) == 1 else Union(tuple(flat))


def repeated(part: Expression, least: int, most: int | None) -> Expression:
    """From `least` to `most` of `part` in a row. With no `most`, there is no upper bound."""
    rest = [Star((part,))] if most is None else [Optional((part,))] * (most - least)
    return sequence([part] * least + rest)


def containing(part: Expression) -> Expression:
    return sequence([ANYTHING, part, ANYTHING])


def containing_once(part: Expression) -> Expression:
    return Difference((containing(part), containing(sequence([part, ANYTHING, part]))))


def with_leaves(expression: Expression, change: Callable[[Leaf], Expression]) -> Expression:
    if isinstance(expression, Compound):
        return type(expression)(tuple(with_leaves(part, change) for part in expression.parts))
    assert isinstance(expression, Leaf)
    return change(expression)


def mirrored(expression: Expression) -> Expression:
    """The expression for the same strings read backwards."""
    if not isinstance(expression, Compound):
        return expression
    parts = tuple(map(mirrored, expression.parts))
    return type(expression)(parts[::-1] if isinstance(expression, Sequence) else parts)


def leaves(expression: Expression) -> Iterator[Leaf]:
    """Every leaf, looking only once into a part that stands in several places."""
    seen: set[int] = set()
    waiting = [expression]
    while waiting:
        part = waiting.pop()
        if id(part) not in seen:
            seen.add(id(part))
            if isinstance(part, Leaf):
                yield part
            waiting.extend(reversed(part.operands))
