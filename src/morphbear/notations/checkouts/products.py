"""What a file of a build would hold, said in terms of the source files that it is made from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from morphbear.errors import Diagnostic
from morphbear.notations.readers import Settings

_MOST_PARTS = 1000


class Piece(NamedTuple):
    """A part of a text: a source file with some lines skipped and then edited, or what a recipe prints."""

    file: str = ""
    skip: tuple[str, ...] = ()
    sed: tuple[str, ...] = ()
    printed: str = ""


@dataclass(frozen=True)
class Link:
    """A text that has been compiled, as one step of a chain."""

    notation: str
    text: tuple[Piece, ...]
    inverted: bool = False
    settings: Settings = ()
    uses: tuple[str, ...] = ()
    """The files of the build that it names, if it is a script or an expression."""

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(piece.file for piece in self.text if piece.file)

    @property
    def is_lexicon(self) -> bool:
        return self.notation in ("lexc", "lexd")

    def setting(self, name: str, value: object) -> "Link":
        return replace(self, settings=tuple({**dict(self.settings), name: value}.items()))


@dataclass(frozen=True)
class Product:
    """A text, or a network that is the composition of some links.

    If any step on the way could not be followed, it is only as much as could be.
    """

    text: tuple[Piece, ...] = ()
    links: tuple[Link, ...] = ()
    unfollowed: tuple[Diagnostic, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.text or self.links)

    @property
    def has_lexicon(self) -> bool:
        return any(link.is_lexicon for link in self.links)

    def inverted(self) -> "Product":
        return replace(
            self, links=tuple(replace(link, inverted=not link.inverted) for link in self.links[::-1])
        )

    def upright(self) -> "Product":
        """Turned so that its lexicon, or else the script that may hold one, has the analyses on top."""
        lexicons = [link for link in self.links if link.is_lexicon] or [
            link for link in self.links if link.uses
        ]
        return self.inverted() if all(link.inverted for link in lexicons or self.links) else self

    def without(self, *steps: Diagnostic) -> "Product":
        return replace(self, unfollowed=tuple(dict.fromkeys(self.unfollowed + steps)))


def joined(parts: Iterable[Product]) -> Product:
    """The concatenation of some texts, or the composition of some networks."""
    parts = list(parts)
    text = tuple(piece for part in parts for piece in part.text)
    links = tuple(link for part in parts for link in part.links)
    if len(text) + len(links) > _MOST_PARTS:
        raise OverflowError
    return Product(text, links).without(*(step for part in parts for step in part.unfollowed))
