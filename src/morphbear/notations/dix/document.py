"""Parsing the XML of a dictionary into its paradigms and sections, and that of an `.acx` file.

A dictionary has up to a million elements, so no tree of them is built. No entity is expanded, and no other
file is opened.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.parsers import expat

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.lexicon.entries import GREATEST_WEIGHT, TOO_HEAVY
from morphbear.limits import check_size
from morphbear.notations.dix import expressions
from morphbear.relations.expressions import Expression
from morphbear.support.source import Loader, Source

# XML cannot hold these two characters, so they clash with no text.
WAKE_UP = "\1"
"""Stands for `<a/>`, the mark that is written `~` and wakes up the post-generator."""
_PARAMETER = "\2"

STANDARD, INCONDITIONAL, POSTBLANK, PREBLANK = "standard", "inconditional", "postblank", "preblank"
SECTION_TYPES = (STANDARD, INCONDITIONAL, POSTBLANK, PREBLANK)

_SIGNS = {"b": " ", "j": "+", "g": "#", "a": WAKE_UP, "m": ""}
_SIDES = frozenset(["i", "l", "r", "ig", "re"])
_IN_TEXT = frozenset([*_SIGNS, "s", "prm", "sa"])
_CHILDREN: dict[str, frozenset[str]] = {
    **dict.fromkeys([*_IN_TEXT, "alphabet", "sdef", "par", "re"], frozenset()),
    **dict.fromkeys(["i", "l", "r", "ig"], _IN_TEXT),
    "": frozenset(["dictionary"]),
    "dictionary": frozenset(["alphabet", "sdefs", "sdef", "pardefs", "pardef", "section"]),
    "sdefs": frozenset(["sdef"]),
    "pardefs": frozenset(["pardef"]),
    "pardef": frozenset(["e"]),
    "section": frozenset(["e"]),
    "e": frozenset(["i", "p", "par", "re", "ig"]),
    "p": frozenset(["l", "r"]),
    "g": _IN_TEXT - {"g"},
}
_RESTRICTIONS = frozenset(["r", "i", "alt", "v", "vl", "vr"])

LEFT_TO_RIGHT, RIGHT_TO_LEFT = 1, 2
"""The bits for analysis and for generation."""


class Pair(NamedTuple):
    left: str
    right: str
    weight: float = 0.0


class Written(NamedTuple):
    """An `<e>` element."""

    line: int
    directions: int
    items: "tuple[Pair | Expression | Paradigm, ...]"


@dataclass(eq=False)
class Paradigm:
    name: str
    entries: list[Written]


class Selection(NamedTuple):
    """The options `-v` and `-a` of `lt-comp`, for one direction."""

    variant: str = ""
    alt: str = ""

    def admits(self, attributes: Mapping[str, str]) -> bool:
        """With no variant chosen, all variants are in. With no alternative chosen, none is."""
        variants, alts = attributes.get("v", "").split(), attributes.get("alt", "").split()
        return (not variants or not self.variant or self.variant in variants) and (
            not alts or self.alt in alts
        )


@dataclass
class Dictionary:
    source: Source
    alphabet: str = ""
    tags: dict[str, int] = field(default_factory=dict)
    """The line of each, by its name in angle brackets."""
    sections: list[tuple[str, Paradigm]] = field(default_factory=list)
    """Each with its type."""


def parse_dictionary(
    source: Source, loader: Loader, analysis: Selection, generation: Selection
) -> Dictionary:
    return _DictionaryParser(source, loader, analysis, generation).dictionary


def parse_equivalents(source: Source, loader: Loader) -> dict[str, list[str]]:
    """For each character of an `.acx` file, those that may stand for it in a word."""
    xml, found = _Xml(source), dict[str, list[str]]()
    latest: list[str] | None = None

    def character(attributes: dict[str, str]) -> str:
        if len(value := xml.required(attributes, "value")) > 1:
            loader.warn(xml.origin, f'"{value[:40]}" is {len(value)} characters, and only the first counts')
        return value[0]

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal latest
        if name == "char":
            latest = found.setdefault(character(attributes), [])
        elif name == "equiv-char" and latest is not None:
            latest.append(character(attributes))
        elif name != "analysis-chars":
            raise xml.error(f"<{name}> cannot stand here; an .acx file has <equiv-char> inside <char>")

    xml.parse(start)
    return found


class _Xml:
    """Runs expat, and gives its errors their places."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._entity

    def parse(self, start: Callable[[str, dict[str, str]], None]) -> None:
        self.parser.StartElementHandler = start
        try:
            self.parser.Parse(self.source.text, True)
        except expat.ExpatError as error:
            origin = self.source.at(min(error.lineno, len(self.source.lines) - 1), error.offset + 1)
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise GrammarError(origin, cause) from None

    @property
    def origin(self) -> Origin:
        return self.source.at(self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber + 1)

    def error(self, cause: str) -> GrammarError:
        return GrammarError(self.origin, cause)

    def required(self, attributes: Mapping[str, str], name: str) -> str:
        if not attributes.get(name):
            raise self.error(f'this element needs the attribute "{name}"')
        return attributes[name]

    def _entity(self, name: str, *_: object) -> None:
        raise self.error(f'entities such as "{name}" are not expanded; write their text in their places')


class _DictionaryParser(_Xml):
    def __init__(self, source: Source, loader: Loader, analysis: Selection, generation: Selection) -> None:
        super().__init__(source)
        self.dictionary = Dictionary(source)
        self._loader = loader
        self._selections = analysis, generation
        self._defined: dict[str, Paradigm] = {}
        """The paradigms as they are written, with places for their parameter."""
        self._instances: dict[str | tuple[str, str], Paradigm] = {}
        """The paradigms that entries have named so far, by name, or by name and parameter."""
        self._parameters: dict[str, str] = {}
        """For each paradigm that has a parameter, whether it is `prm` or `sa`."""
        self._path = [""]
        self._list = Paradigm("", [])
        """The paradigm or section that is being read."""
        # The entry that is being read, and the text in it. That of the open side starts at `_side`.
        self._line = self._directions = self._side = 0
        self._weight = 0.0
        self._items: list[Pair | Expression | Paradigm] = []
        self._sides: list[tuple[str, str]] = []
        self._text: list[str] = []
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parse(self._start)
        if not self.dictionary.sections:
            raise GrammarError(source.at(1), "this dictionary has no <section>, so it has no words")

    # The commonest elements come first in these two methods.

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name not in _CHILDREN[self._path[-1]]:
            raise self._misplaced(name)
        self._path.append(name)
        if name in _SIDES:
            self._side = len(self._text)
        elif name == "e":
            self._start_entry(attributes)
        elif name == "par":
            known = self._instances.get(attributes.get("n", "")) if len(attributes) == 1 else None
            self._items.append(known or self._paradigm(attributes))
        elif name == "s":
            tag = f"<{attributes.get('n')}>"
            self._text.append(
                tag if tag in self.dictionary.tags else self._tag(self.required(attributes, "n"))
            )
        elif name in _SIGNS:
            self._text.append(_SIGNS[name])
        elif name in ("prm", "sa") and "pardef" in self._path:
            self._text.append(_PARAMETER)
            self._parameters[self._list.name] = name
        elif name not in ("p", "prm", "sa"):
            self._start_definition(name, attributes)

    def _end(self, name: str) -> None:
        self._path.pop()
        if name in _SIDES:
            text = "".join(self._text[self._side :])
            del self._text[self._side :]
            if name == "i":
                self._items.append(Pair(text, text, self._weight if text else 0.0))
            elif name == "ig":
                self._items.append(Pair(text, f"#{text}", self._weight))
            elif name == "re":
                self._items.append(expression := expressions.parsed(text, self.error, self._loader.limits))
                check_size(expression, self._loader.limits, self.origin)
            else:
                self._sides.append((name, text))
        elif name == "e":
            if stray := "".join(self._text).strip():
                raise self.error(f'the text "{stray[:40]}" in this entry must be inside <i>, <l> or <r>')
            self._list.entries.append(Written(self._line, self._directions, tuple(self._items)))
        elif name == "p":
            if [side for side, _ in self._sides] != ["l", "r"]:
                raise self.error("a <p> must have one <l> and then one <r>")
            (_, left), (_, right) = self._sides
            self._items.append(Pair(left, right, self._weight if left or right else 0.0))
            self._sides.clear()
        elif name == "pardef":
            self._defined[self._list.name] = self._list
            self._instances.pop(self._list.name, None)
        elif name == "alphabet":
            letters = "".join(self._text)
            self.dictionary.alphabet = "" if letters.isspace() else letters

    def _misplaced(self, name: str) -> GrammarError:
        parent = self._path[-1]
        if not parent:
            return self.error(f"an lttoolbox dictionary begins with <dictionary>, and not with <{name}>")
        allowed = ", ".join(f"<{child}>" for child in sorted(_CHILDREN[parent])) or "no element"
        return self.error(f"<{name}> cannot stand inside <{parent}>, which may hold {allowed}")

    def _start_entry(self, attributes: dict[str, str]) -> None:
        self._line = self.parser.CurrentLineNumber
        self._items.clear()
        self._text.clear()
        is_plain = _RESTRICTIONS.isdisjoint(attributes)
        self._directions = LEFT_TO_RIGHT | RIGHT_TO_LEFT if is_plain else self._directions_of(attributes)
        if self._directions:
            self._weight = self._weight_of(attributes["w"]) if attributes.get("w") else 0.0
        else:
            # `lt-comp` does not look into such an entry, so it may name what is not defined.
            self.parser.StartElementHandler, self.parser.EndElementHandler = None, self._end_unread

    def _end_unread(self, name: str) -> None:
        if name == "e":
            self._path.pop()
            self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end

    def _directions_of(self, attributes: dict[str, str]) -> int:
        """`vl` and `vr` are the variants of a bilingual dictionary, of which none is ever chosen here."""
        only, (analysis, generation) = attributes.get("r", ""), self._selections
        if attributes.get("i") == "yes":
            return 0
        if only not in ("", "LR", "RL"):
            self._loader.warn(
                self.origin, f'r="{only}" is neither "LR" nor "RL", so this entry is never used'
            )
        analyses = only in ("", "LR") and not attributes.get("vr") and analysis.admits(attributes)
        generates = only in ("", "RL") and not attributes.get("vl") and generation.admits(attributes)
        return LEFT_TO_RIGHT * analyses | RIGHT_TO_LEFT * generates

    def _weight_of(self, written: str) -> float:
        try:
            weight = float(written)
        except ValueError:
            raise self.error(f'the weight "{written[:40]}" must be a number, such as 0.5') from None
        if not abs(weight) <= GREATEST_WEIGHT:
            raise self.error(TOO_HEAVY)
        return weight

    def _tag(self, name: str) -> str:
        if (tag := f"<{name}>") not in self.dictionary.tags:
            hint = suggestion(name, (known[1:-1] for known in self.dictionary.tags))
            raise self.error(f'no <sdef> above declares the tag "{name}"{hint}')
        return tag

    def _paradigm(self, attributes: dict[str, str]) -> Paradigm:
        """In a metadix, `prm` gives the text for each `<prm/>`, and `sa` the tag for each `<sa/>`.

        Apertium's stylesheets name the result `PARADIGM__VALUE`, and an entry may use that name itself.
        """
        name = self.required(attributes, "n")
        if name not in self._defined:
            base, _, value = name.rpartition("__")
            if base in self._parameters and base in self._defined:
                return self._paradigm({"n": base, self._parameters[base]: value})
            if self._path[-3] == "pardef" and name == self._list.name:
                raise self.error(f'the paradigm "{name}" cannot name itself')
            raise self.error(f'no <pardef> above is named "{name}"{suggestion(name, self._defined)}')
        for other in attributes:
            if other.startswith(("prm", "sa")) and other not in ("prm", "sa"):
                raise self.error(f'"{other}" is not read; a paradigm takes one parameter, "prm" or "sa"')
        value = self._tag(attributes["sa"]) if "sa" in attributes else attributes.get("prm", "")
        if (key := (name, value) if value else name) not in self._instances:
            self._instances[key] = Paradigm(name, [_with(value, e) for e in self._defined[name].entries])
            self._loader.used.add(("paradigm", name))
        return self._instances[key]

    def _start_definition(self, element: str, attributes: dict[str, str]) -> None:
        self._text.clear()
        if element == "dictionary" and attributes.get("type", STANDARD) != STANDARD:
            raise self.error("this dictionary is for apertium-separable, and analyses no words")
        if element == "sdef":
            name = self.required(attributes, "n")
            self.dictionary.tags[f"<{name}>"] = self.parser.CurrentLineNumber
            self._loader.name("tag", name, self._origin_of(name))
        elif element == "pardef":
            name = self.required(attributes, "n")
            if earlier := self._defined.get(name):
                self._loader.warn(
                    self.origin, f'the paradigm "{name}" is defined again; the two are read as one'
                )
            self._list = Paradigm(name, list(earlier.entries) if earlier else [])
            self._loader.defined.setdefault(("paradigm", name), self._origin_of(name))
        elif element == "section":
            name, kind = self.required(attributes, "id"), self.required(attributes, "type")
            if kind not in SECTION_TYPES:
                raise self.error(f'the type of a section is one of {", ".join(SECTION_TYPES)}, not "{kind}"')
            self._list = Paradigm(name, [])
            self.dictionary.sections.append((kind, self._list))
            self._loader.name("section", name, self._origin_of(name))

    def _origin_of(self, name: str) -> Origin:
        """The place of a name in the attributes of the element that is beginning."""
        origin = self.origin
        at = origin.text.find(f'"{name}"', origin.column - 1)
        return origin if at < 0 else self.source.at(origin.line, at + 2, len(name))


def _with(value: str, entry: Written) -> Written:
    """An entry with a value in the places of its paradigm's parameter."""
    if not any(isinstance(item, Pair) and _PARAMETER in item.left + item.right for item in entry.items):
        return entry
    items = (
        Pair(item.left.replace(_PARAMETER, value), item.right.replace(_PARAMETER, value), item.weight)
        if isinstance(item, Pair)
        else item
        for item in entry.items
    )
    return entry._replace(items=tuple(items))
