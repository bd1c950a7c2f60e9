"""The `adopt` command, which writes the `grammar.toml` that a checkout is read as."""

import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Item

from morphbear.cli.streams import note
from morphbear.errors import MorphbearError
from morphbear.notations.checkouts.inferring import plan_of
from morphbear.notations.checkouts.layouts import is_checkout
from morphbear.notations.checkouts.plan import Plan
from morphbear.notations.files import MANIFEST
from morphbear.support.saving import write_whole
from morphbear.support.source import Loader


def adopt(options: Namespace) -> int:
    folder = Path(options.folder)
    if not is_checkout(folder):
        raise MorphbearError(f"{folder} is no checkout of an Apertium or GiellaLT language")
    plan = plan_of(folder, Loader())
    text, path = _manifest_text(plan), folder / MANIFEST
    for step in plan.unfollowed:
        note(f"{step.origin}: warning: this step is left out, and could change the answers: {step.cause}")
    if options.print:
        print(text, end="")
    elif os.path.lexists(path):
        raise MorphbearError(f"{path} is already there, so nothing was written; --print shows a new one")
    else:
        write_whole(path, [text.encode()])
        print(f"Wrote {path}. From now on it is read in place of the Makefiles.")
    return 0


def _manifest_text(plan: Plan) -> str:
    """The plan as TOML that is laid out for a person to edit."""
    document, settings = tomlkit.document(), plan.manifest()
    head = ["The chain leads from the analyses to the words. Correct it where it differs from the build."]
    for title, notes in [
        (
            "These steps of the build are left out, and could change the answers:",
            (s.cause for s in plan.unfollowed),
        ),
        ("Words are missing:", (warning.cause for warning in plan.warnings)),
        ("These are no part of the morphology:", plan.others),
    ]:
        lines = [f"  {note}" for note in notes]
        head += [title, *lines] if lines else []
    for line in head:
        document.add(tomlkit.comment(line))
    chain, built = settings.pop("chain", []), tomlkit.table(is_super_table=True)
    for name, steps in settings.pop("built", {}).items():
        built.add(name, _steps(steps))
    for name, value in settings.items():
        document.add(name, _item(value))
    document.add("chain", _steps(chain))
    if built:
        document.add("built", built)
    return tomlkit.dumps(document)


def _steps(steps: Iterable[dict[str, Any]]) -> AoT:
    chain = tomlkit.aot()
    for step in steps:
        chain.append(table := tomlkit.table())
        for name, value in step.items():
            if isinstance(value, dict):
                for key, texts in value.items():
                    table.add(tomlkit.key([name, key]), _item(texts))
            else:
                table.add(name, _item(value))
    return chain


def _item(value: Any) -> Item:
    """A long list gets a line for each member. Text with quotes in it is written without escapes."""
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(value)
        return array.multiline(sum(map(len, value)) > 70)
    if isinstance(value, str) and ('"' in value or "\n" in value) and "'" not in value:
        return tomlkit.string(value, literal=True, multiline="\n" in value)
    item: Item = tomlkit.item(value)
    return item
