"""Telling whether one name is a mistyped form of another."""

from collections.abc import Iterable
from enum import IntEnum

from morphbear.errors import suggestion


class Edit(IntEnum):
    """What turns one name into another. The later kinds often tell two real names apart, too."""

    SLIP = 1
    """Two letters swapped, a letter doubled, or a capital."""
    LETTER = 2
    """A letter added or left out, but not the first."""
    OTHER = 3
    """A first letter added or left out, as in `obj` and `iobj`, or one changed, as in `inf` and `ind`."""


def edit_between(one: str, other: str) -> Edit | None:
    """None unless one edit is enough. Digits and signs are no letters: `arg1` is no slip for `arg2`.

    >>> [edit_between("nom", other).name for other in ("nmo", "nomm", "nm", "non")]
    ['SLIP', 'SLIP', 'LETTER', 'OTHER']
    """
    if one == other or abs(len(one) - len(other)) > 1:
        return None
    if one.casefold() == other.casefold():
        return Edit.SLIP
    short, long = sorted((one, other), key=len)
    at = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    if len(short) < len(long):
        if not short or short[at:] != long[at + 1 :] or long[at].isdigit():
            return None
        return Edit.SLIP if long[at] == long[at - 1] and at else Edit.LETTER if at else Edit.OTHER
    if short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]:
        return None if short[at : at + 2].isdigit() else Edit.SLIP
    is_changed = short[at + 1 :] == long[at + 1 :] and (short[at] + long[at]).isalpha() and len(short) > 1
    return Edit.OTHER if is_changed else None


def nearest(name: str, known: Iterable[str], most: Edit = Edit.OTHER) -> str | None:
    """The known name that is one edit away, of a kind up to `most`. Of equally near ones, the first."""
    near = [(edit, other) for other in known if (edit := edit_between(name, other)) and edit <= most]
    return min(near, key=lambda found: found[0])[1] if near else None


def likely(name: str, known: Iterable[str]) -> str:
    """As `suggestion`, but it also knows a slip in a name as short as `sg`."""
    others = [other for other in known if other != name and other.isprintable()]
    return f'; did you mean "{near}"?' if (near := nearest(name, others)) else suggestion(name, others)
