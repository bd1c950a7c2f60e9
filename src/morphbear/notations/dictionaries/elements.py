"""Parsing XML into elements that know their line numbers.

No entity is expanded, and no other file is opened.
"""

import re
from unicodedata import is_normalized, normalize
from xml.etree.ElementTree import Element
from xml.parsers import expat

from morphbear.errors import GrammarError
from morphbear.limits import Limits
from morphbear.support.source import Source

_PLAIN = str.maketrans("“”\xa0", '"" ')
_NOT_ASCII = re.compile(r"&#(?![xX][0-7]?[0-9A-Fa-f];|[0-9][0-9]?;)")
"""A character reference that could be an accent."""


class LocatedElement(Element):
    line = 1


def parsed(source: Source, limits: Limits) -> LocatedElement:
    """The root element. Only a <text> element keeps its text, which includes that of the spans in it.

    Text is normalised to NFC after parsing, since an accent may be a character reference or in a span of its
    own.
    """
    try:
        return _parsed(source, source.text.lstrip(), limits)
    except GrammarError:
        # A word processor may have curled the quotes in the tags.
        plain = re.sub(r"<[^<>]*>", lambda tag: tag[0].translate(_PLAIN), source.text.lstrip())
        return _parsed(source, plain, limits)


def _parsed(source: Source, text: str, limits: Limits) -> LocatedElement:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    above = source.text.count("\n", 0, len(source.text) - len(text))
    path, pieces = [LocatedElement("")], list[str]()
    is_composed = not _NOT_ASCII.search(text) and is_normalized("NFC", text)

    def refusal(cause: str) -> GrammarError:
        return GrammarError(
            source.at(above + parser.CurrentLineNumber, parser.CurrentColumnNumber + 1), cause
        )

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(path) > limits.nesting:
            raise refusal(limits.passed("nesting", "elements are nested too deeply"))
        if not is_composed:
            attributes = {key: normalize("NFC", value) for key, value in attributes.items()}
        element = LocatedElement(name, attributes)
        element.line = above + parser.CurrentLineNumber
        path[-1].append(element)
        path.append(element)
        if name == "text":
            pieces.clear()

    def end(name: str) -> None:
        element = path.pop()
        if name == "text":
            element.text = normalize("NFC", "".join(pieces))

    def entity(name: str, *_: object) -> None:
        raise refusal(f'entities such as "{name}" are not expanded; write their text in their places')

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        origin = source.at(min(above + error.lineno, len(source.lines)), error.offset + 1)
        raise GrammarError(origin, f"this is not well-formed XML: {expat.ErrorString(error.code)}") from None
    return children(path[0], "*")[0]


def children(element: LocatedElement, name: str) -> list[LocatedElement]:
    return element.findall(name)  # type: ignore[return-value]
