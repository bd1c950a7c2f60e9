"""The table from a file's extension to its reader, and the interface between readers and the loader.

A reader is a function that takes its files and a `Reading`. The table holds the readers' names rather than
the functions, so that start-up imports only the notations that a grammar uses.
"""

import os
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple, TypeVar, cast

from morphbear.errors import Origin
from morphbear.notations.manifest import Manifest
from morphbear.orthography.primitives import Switches
from morphbear.support.source import Loader, Source
from morphbear.support.symbols import Splitter

T = TypeVar("T")

Settings = tuple[tuple[str, object], ...]
"""The names and values of the settings that one step of a chain gives."""


class Gives(Enum):
    """What a reader returns."""

    RULES = "a RuleSet, from one file at a time"
    WORD_GRAMMAR = "a PatrReader"
    ENTRIES = "a Lexicon, which joins those of the other readers of entries"
    LEXICON = "a Lexicon, which is the only one"
    CONFUSIONS = "the Confusions, which only suggestions use"
    CUTS = "the CutWeights, which choose the parts of guessed stems"


class Notation(NamedTuple):
    gives: Gives
    reader: str
    verbatim: bool = False
    """Whether the notation's own tools take text as it is, with no Unicode normalisation or case folding."""
    literal: bool = False
    """Whether `+` is an ordinary letter, rather than a boundary, in a grammar with no spelling rules."""
    two_way: bool = False
    """Whether its reader asks for the setting `direction`, so that generation needs a grammar of its own."""


_HERE = "morphbear.notations"

NOTATIONS = {
    ".rules": Notation(Gives.RULES, f"{_HERE}.native.rules.read_rules"),
    ".sl": Notation(Gives.RULES, f"{_HERE}.native.sl.read_sl"),
    ".twol": Notation(Gives.RULES, f"{_HERE}.xerox.twolc.read_twolc", verbatim=True),
    ".twolc": Notation(Gives.RULES, f"{_HERE}.xerox.twolc.read_twolc", verbatim=True),
    ".rul": Notation(Gives.RULES, f"{_HERE}.kimmo.rules.read_kimmo_rules", verbatim=True),
    **dict.fromkeys(
        (".foma", ".xfst", ".xfscript", ".script"),
        Notation(Gives.RULES, f"{_HERE}.xfst.script.read_script", verbatim=True),
    ),
    ".regex": Notation(Gives.RULES, f"{_HERE}.xfst.script.read_regex", verbatim=True),
    ".patr": Notation(Gives.WORD_GRAMMAR, f"{_HERE}.patr.reader.read_patr"),
    ".grm": Notation(Gives.WORD_GRAMMAR, f"{_HERE}.patr.reader.read_patr", verbatim=True),
    ".lexicon": Notation(Gives.ENTRIES, f"{_HERE}.native.lexicon.read_lexicons"),
    ".paradigms": Notation(Gives.ENTRIES, f"{_HERE}.paradigms.closure_reader.read_paradigms"),
    ".classes": Notation(Gives.ENTRIES, f"{_HERE}.paradigms.classes_reader.read_classes"),
    **dict.fromkeys(
        (".csv", ".tsv", ".xlsx", ".lift", ".sfm", ".db", ".dic", ".txt"),
        Notation(Gives.ENTRIES, f"{_HERE}.dictionaries.reader.read_dictionaries"),
    ),
    ".lexc": Notation(Gives.LEXICON, f"{_HERE}.xerox.lexc.read_lexc", verbatim=True, literal=True),
    ".lexd": Notation(Gives.LEXICON, f"{_HERE}.lexd.reader.read_lexd", verbatim=True, literal=True),
    **dict.fromkeys(
        (".dix", ".metadix", ".acx"),
        Notation(Gives.LEXICON, f"{_HERE}.dix.reader.read_dix", verbatim=True, literal=True, two_way=True),
    ),
    ".lex": Notation(Gives.LEXICON, f"{_HERE}.kimmo.lexicon.read_lex", verbatim=True),
    ".crs": Notation(Gives.LEXICON, f"{_HERE}.paradigms.rewriting_reader.read_crs"),
    ".confusions": Notation(Gives.CONFUSIONS, f"{_HERE}.native.confusions.read_confusions"),
    ".cuts": Notation(Gives.CUTS, f"{_HERE}.native.cuts.read_cuts"),
}
"""Readers that return the same kind of thing are run in the order of this table."""


def notation_of(name: str) -> Notation | None:
    return NOTATIONS.get(os.path.splitext(name)[1].lower())


class Reading:
    """The questions that a reader may ask about the rest of the grammar.

    The answers are recorded. After an edit, a reader runs again only if its files or one of the answers
    changed.
    """

    def __init__(self, loader: Loader, answer: Callable[..., Any], boundary: str, settings: Settings) -> None:
        self.loader = loader
        self.of_step = dict(settings)
        """The settings of the step that is being read, which overrule the grammar's."""
        self.boundary = boundary
        """What `+` is spelt as by default: nothing, or `+` if a later level of a cascade must
        still see it.
        """
        self._answer = answer
        self.asked: dict[tuple[Any, ...], object] = {}
        self.declarations: list[object] = []

    def _ask(self, *question: Any) -> Any:
        self.asked[question] = self._answer(*question)
        return self.asked[question]

    def files(self, gives: Gives) -> tuple[Source, ...]:
        return cast(tuple[Source, ...], self._ask("files", gives))

    def made_by(self, reader: Callable[[list[Source], "Reading"], T]) -> T:
        """The result of another reader on the files in its notation. There may be no such files."""
        return cast(T, self._ask("made_by", f"{reader.__module__}.{reader.__name__}"))

    def declare(self, value: object) -> None:
        """Publish a value that the readers which run later can get with `declared`.

        If a lexicon's reader declares a `RuleSet`, it is added to the spelling rules.
        """
        self.declarations.append(value)

    def declared(self, kind: type[T]) -> T | None:
        """The value of this type that was declared last, if there is one."""
        return cast(T | None, self._ask("declared", kind))

    def setting(self, name: str) -> Any:
        """The value that the caller or a `grammar.toml` gives to a field of `Manifest`, or else None."""
        return self.of_step[name] if name in self.of_step else self._ask("setting", name)

    def built_text(self, name: str) -> tuple[Source, ...]:
        """The parts of a text that a build would make, if a `grammar.toml` names it under `built`."""
        return cast(tuple[Source, ...], self._ask("built_text", name))

    def built_network(self, name: str, origin: Origin) -> Any:
        """What a compiled file would hold, read from its sources. None if they are not to be found."""
        return self._ask("built_network", name, origin)

    def manifests(self) -> tuple[Manifest, ...]:
        """The grammar's `grammar.toml` files. One that includes another comes after it."""
        return cast(tuple[Manifest, ...], self._ask("manifests"))

    def rule_names(self) -> set[str]:
        return cast(set[str], self._ask("rule_names"))

    def sets(self) -> dict[str, list[str]]:
        """The sets of symbols that the rule files define."""
        return cast(dict[str, list[str]], self._ask("sets"))

    def spellings(self, forms: tuple[tuple[str, Switches], ...]) -> list[str]:
        """The surface forms that the spelling rules give to a sequence of morphemes."""
        return cast(list[str], self._ask("spellings", forms))

    def lexical_symbols(self) -> frozenset[str]:
        """The lexical symbols that have a feasible pair."""
        return cast(frozenset[str], self._ask("lexical_symbols"))

    def splitter(self) -> Splitter:
        """Cuts a lexical form into the symbols of the spelling rules."""
        return Splitter(self._ask("long_symbols"))
