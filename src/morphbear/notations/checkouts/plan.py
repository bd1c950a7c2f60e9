"""The steps and settings that were inferred from a checkout, and the `grammar.toml` that states them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import Any

from morphbear.errors import Diagnostic
from morphbear.notations.chain import ANALYSIS, GENERATION, Step
from morphbear.notations.checkouts.products import Link, Product
from morphbear.notations.checkouts.programs import deleting
from morphbear.notations.readers import NOTATIONS, notation_of

_FOR_ALL = {"resolve": "twolc", "resolve_right": "twolc", "combining_marks": "lexd"}
"""The settings that are the grammar's own if all its steps in a notation agree on them."""


@dataclass
class Plan:
    steps: list[Step] = field(default_factory=list)
    built: dict[str, list[Step]] = field(default_factory=dict)
    settings: dict[str, object] = field(default_factory=dict)
    tests: list[str] = field(default_factory=list)
    unfollowed: list[Diagnostic] = field(default_factory=list)
    """Steps that could change an analysis or a form. With any of these the checkout is refused."""
    warnings: list[Diagnostic] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """Parts of the project that are no part of its morphology."""

    @property
    def files(self) -> list[str]:
        chains = (self.steps, *self.built.values())
        return list(dict.fromkeys(name for chain in chains for step in chain for name in step.files))

    def manifest(self) -> dict[str, Any]:
        """The content of the `grammar.toml`, as `tomllib` would read it."""
        built = {name: [step.table() for step in steps] for name, steps in self.built.items()}
        parts = {"tests": self.tests, "chain": [step.table() for step in self.steps], "built": built}
        return self.settings | {name: value for name, value in parts.items() if value}


def planned(
    analyser: Product, generator: Product, built: Mapping[str, Product], is_part: bool = False
) -> Plan:
    """Both networks have the analyses on their upper side. `built` has the files that their links may use.

    A part of a grammar has no settings but those of its steps.
    """
    used: dict[str, tuple[Link, ...]] = {}
    links = [*analyser.links, *generator.links]
    for name in (name for link in links for name in link.uses if name not in used):
        text = tuple(piece for piece in built[name].text if piece.file)
        used[name] = built[name].links or ((Link(_notation_of_text(name), text),) if text else ())
        links += used[name]
    settings: dict[str, object] = {}
    for setting, notation in _FOR_ALL.items():
        values = [dict(link.settings).get(setting) for link in links if link.notation == notation]
        if (
            values
            and values[0] is not None
            and (notation == "lexd" or (len(set(values)) == 1 and not is_part))
        ):
            settings[setting] = values[0]

    def steps(analysis: Iterable[Link], generation: Iterable[Link]) -> list[Step]:
        both = (
            [
                replace(link, settings=tuple(s for s in link.settings if s[0] not in settings))
                for link in links
            ]
            for links in (analysis, generation)
        )
        return _merged(*both)

    return Plan(
        steps(analyser.links, generator.links),
        {name: steps(chain, chain) for name, chain in used.items() if chain},
        settings,
        unfollowed=list(analyser.without(*generator.unfollowed).unfollowed),
    )


def _notation_of_text(name: str) -> str:
    """The command that reads a text says what it is, so any notation that takes text as it is will do."""
    return "lexc" if name.endswith(".lexc") else "xfst"


def _merged(analysis: list[Link], generation: list[Link]) -> list[Step]:
    """Merge the chains of the two directions into one, in which a step that they share appears once."""
    one, other = ([_without_skips(link) for link in links] for links in (analysis, generation))
    steps = []
    for kind, *places in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
        analysing, generating = analysis[slice(*places[:2])], generation[slice(*places[2:])]
        if kind == "equal":
            steps += [_step({ANALYSIS: a, GENERATION: g}) for a, g in zip(analysing, generating, strict=True)]
        else:
            steps += [_step({ANALYSIS: link}) for link in analysing]
            steps += [_step({GENERATION: link}) for link in generating]
    return steps


def _skips(link: Link) -> list[str]:
    """The markers that are skipped in all its files."""
    return [text for text in link.text[0].skip if all(text in piece.skip for piece in link.text)]


def _without_skips(link: Link) -> Link:
    """A marker that is skipped in only some files becomes an edit of those."""
    common = _skips(link)
    edits = ([deleting(re.escape(text)) for text in piece.skip if text not in common] for piece in link.text)
    return replace(
        link,
        text=tuple(
            p._replace(skip=(), sed=(*more, *p.sed)) for p, more in zip(link.text, edits, strict=True)
        ),
    )


def _step(links: dict[str, Link]) -> Step:
    direction, link = next(iter(links.items()))
    is_implied = all(notation_of(name) == NOTATIONS.get(f".{link.notation}") for name in link.files)
    skips = {way: _skips(link) for way, link in links.items()}
    printed = "".join(piece.printed for piece in link.text)
    return Step(
        files=list(link.files),
        regex=printed.strip() if link.notation == "regex" else "",
        script=printed if link.notation == "xfst" else "",
        notation="" if is_implied else link.notation,
        only=direction if len(links) == 1 else "",
        skip=skips[direction]
        if all(texts == skips[direction] for texts in skips.values())
        else {way: texts for way, texts in skips.items() if texts},
        sed={piece.file: list(piece.sed) for piece in _without_skips(link).text if piece.sed},
        inverted=link.inverted,
        settings=dict(link.settings),
    )
