"""The `chain` setting of a `grammar.toml`: lexicons, two-level rules and scripts that are composed in order.

The first step is on the side of the analyses, and the last on the side of the words. A step can be limited to
one direction, as spelling relaxation is:

>>> read_chain(["nouns.lexc", {"files": ["relax.twol"], "only": "analysis"}], Origin)[1].serves("generation")
False

The `built` setting gives a chain for each file that a build would make, so that a script can name that file.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from morphbear.errors import GrammarError, Origin, suggestion
from morphbear.support.source import Source

ANALYSIS, GENERATION = DIRECTIONS = ("analysis", "generation")


@dataclass(repr=False)
class Step:
    """One step of a chain, as a `grammar.toml` writes it."""

    files: list[str] = field(default_factory=list)
    """The files of one lexicon, or rule files that apply in parallel."""
    regex: str = ""
    script: str = ""
    notation: str = ""
    """The extension that names the files' notation, if their own extension does not."""
    only: str = ""
    """The one direction that the step is for, or "" for both."""
    skip: dict[str, list[str]] | list[str] = field(default_factory=list)
    """Markers such as `Dir/LR`, for both directions or for each. A line that contains one is left out."""
    sed: dict[str, list[str]] = field(default_factory=dict)
    """For some of the files, the commands that edit their lines."""
    inverted: bool = False
    settings: dict[str, object] = field(default_factory=dict)
    """Those of `_SETTINGS` that it gives, which are for its reader."""

    @property
    def is_two_way(self) -> bool:
        return bool(self.only) or (isinstance(self.skip, dict) and bool(self.skip))

    def serves(self, direction: str) -> bool:
        return self.only in ("", direction)

    def lines_for(self, direction: str, name: str, source: Source) -> Source:
        """A file as one direction sees it. Skipped lines are blanked, so that line numbers stay the same."""
        marks = self.skip.get(direction, []) if isinstance(self.skip, dict) else self.skip
        if texts := [text for text in marks if text in source.text]:
            is_marked = re.compile("|".join(map(re.escape, texts))).search
            source = Source(
                source.name, "\n".join(["" if is_marked(line) else line for line in source.lines])
            )
        if name in self.sed:
            from morphbear.notations.sed import edited

            source = Source(source.name, edited(source.text, self.sed[name]))
        return source

    def table(self) -> dict[str, Any]:
        """The step as TOML would give it."""
        return {
            name: value for name, value in vars(self).items() if value and name != "settings"
        } | self.settings


def _are_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(text, str) and text for text in value)


def _are_edits(value: Any) -> bool:
    from morphbear.notations.sed import is_command

    return isinstance(value, dict) and all(_are_texts(c) and all(map(is_command, c)) for c in value.values())


_Check = tuple[Callable[[Any], bool], str]
_SWITCH: _Check = (lambda value: isinstance(value, bool), "true or false")
_SETTINGS: dict[str, _Check] = {
    "network": (
        lambda value: isinstance(value, str),
        "a name that the script defines, or a file that it saves",
    ),
    "dialect": (lambda value: value in ("foma", "hfst"), '"foma" or "hfst"'),
    "sees_flags": _SWITCH,
    "resolve": _SWITCH,
    "resolve_right": _SWITCH,
}
_KEYS: dict[str, _Check] = {
    "files": (_are_texts, "a list of files"),
    "regex": (lambda value: isinstance(value, str), "a regular expression in quotes"),
    "script": (lambda value: isinstance(value, str), "the commands of a script, in quotes"),
    "notation": (
        lambda value: isinstance(value, str),
        'the extension of a notation, such as "twolc" or "regex"',
    ),
    "only": (lambda value: value in DIRECTIONS, '"analysis" or "generation"'),
    "skip": (
        lambda value: (
            _are_texts(value)
            or (isinstance(value, dict) and all(k in DIRECTIONS and _are_texts(v) for k, v in value.items()))
        ),
        'a list of texts, or a table such as {analysis = ["Dir/RL"], generation = ["Dir/LR"]}',
    ),
    "sed": (_are_edits, 'a table such as {"a.lexc" = ["s/OLD/NEW/g", "/PATTERN/d"]}, with no repeated group'),
    "inverted": _SWITCH,
    **_SETTINGS,
}


def read_chain(written: list[Any], place: Callable[[str], Origin]) -> list[Step]:
    """Check the steps as TOML gave them. A step is a table, or just the name or names of its files.

    `place` finds where a piece of text is in the manifest, for error messages.
    """
    steps: list[Step] = []
    for given in written:
        table = given if isinstance(given, dict) else {"files": given}
        if isinstance(table.get("files"), str):
            table = table | {"files": [table["files"]]}
        for name, value in table.items():
            if name not in _KEYS:
                raise GrammarError(place(name), f'a step has no setting "{name}"{suggestion(name, _KEYS)}')
            if not _KEYS[name][0](value):
                origin = place(
                    value if isinstance(value, str) and value else name if given is table else "chain"
                )
                raise GrammarError(origin, f'"{name}" of a step must be {_KEYS[name][1]}')
        settings = {name: value for name, value in table.items() if name in _SETTINGS}
        step = Step(
            **{name: value for name, value in table.items() if name not in settings}, settings=settings
        )
        if sum(map(bool, (step.files, step.regex, step.script))) != 1:
            cause = f'step {len(steps) + 1} needs either "files" or "regex" or "script"'
            raise GrammarError(place("chain"), cause)
        for name in sorted(step.sed.keys() - step.files):
            raise GrammarError(place(name), f'"sed" edits "{name}", which is not among the files of its step')
        steps.append(step)
    return steps
