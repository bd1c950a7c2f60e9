"""Right-to-left scripts and combining marks, in pictures whose other text runs left to right.

The Unicode bidirectional algorithm joins neighbouring right-to-left words, and the signs between them, into
one run. That would show the two sides of a pair `a/b` swapped, so each phrase is isolated from the rest.

>>> is_right_to_left("كتب+PL"), is_right_to_left("katab")
(True, False)
>>> for_display("ت/ة") == "\u2067ت\u2069/\u2067ة\u2069"
True
"""

import regex

_RIGHT_TO_LEFT = r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]"
_PHRASE = regex.compile(rf"{_RIGHT_TO_LEFT}(?:[-+ ]*(?:{_RIGHT_TO_LEFT}|◌?\p{{M}}|[\u200c\u200d]))*")
_LONE_MARK = regex.compile(r"(?<![\p{L}\p{M}\p{N}\p{So}◌\u200c\u200d])(?=\p{M})")


def is_right_to_left(content: str) -> bool:
    """Whether a word has letters of such a script. It may have Latin tags or archiphonemes beside them."""
    return _PHRASE.search(content) is not None


def on_bases(content: str) -> str:
    """A combining mark that follows no letter is set on a dotted circle."""
    return _LONE_MARK.sub("◌", content)


def for_display(content: str) -> str:
    """The text with each right-to-left phrase between the characters that isolate it."""
    return content if _PHRASE.fullmatch(content) else _PHRASE.sub("\u2067\\g<0>\u2069", content)
