"""Inferring the text of a `grammar.toml` for a checkout."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from morphbear.errors import GrammarError
from morphbear.notations.checkouts import apertium
from morphbear.notations.checkouts.layouts import giellalt_home
from morphbear.notations.checkouts.plan import Plan, planned
from morphbear.support.source import Loader


def plan_of(folder: Path, loader: Loader) -> Plan:
    if home := giellalt_home(folder):
        from morphbear.notations.checkouts import giellalt

        return giellalt.plan(folder, home, loader)
    return apertium.plan(folder, loader)


def inferred(folder: Path, loader: Loader) -> str:
    """Uses a separate loader, so that Makefiles and the like do not become files of the grammar."""
    plan = plan_of(folder, Loader(loader.limits, loader.encoding))
    loader.warnings += plan.warnings
    return _text(plan, f'"morphbear adopt {folder}" writes a grammar.toml without it, for you to correct')


def inferred_part(folder: Path, name: str, loader: Loader) -> str:
    """The same for one compiled file, or "" if no Makefile in the folder makes it."""
    traced = apertium.traced(folder, Loader(loader.limits, loader.encoding))
    product = traced[1].product(name) if traced else None
    if traced is None or product is None or not (product.links or product.unfollowed):
        return ""
    way_out = f'give the sources of "{name}" under "built" in a grammar.toml'
    return _text(planned(product, product, traced[1].built, is_part=True), way_out)


def _text(plan: Plan, way_out: str) -> str:
    """The manifest as the text that a grammar keeps of each of its files.

    It is never saved (`adopt` lays one out for people to edit), and a TOML library would delay the first
    answer. So values are written as JSON, which is valid TOML. Only expressions and scripts are kept
    verbatim, because messages quote them.
    """
    for first, *others in [plan.unfollowed] if plan.unfollowed else ():
        more = f" (nor can {'; '.join(other.cause for other in others[:5])})" if others else ""
        cause = (
            f"this step of the build could change the answers, and cannot be followed: {first.cause}{more}"
        )
        raise GrammarError(first.origin, f"{cause}. {way_out[0].upper()}{way_out[1:]}")

    def lines(table: dict[str, Any], prefix: str = "") -> Iterator[str]:
        for name, value in table.items():
            key = prefix + (json.dumps(name, ensure_ascii=False) if prefix else name)
            if isinstance(value, list) and isinstance(value[0], dict):
                yield from (line for step in value for line in (f"[[{key}]]", *lines(step)))
            elif isinstance(value, dict):
                yield from lines(value, f"{key}.")
            elif key in ("regex", "script") and "'''" not in f"{value}'":
                yield f"{key} = '''\n{value}'''"
            else:
                yield f"{key} = {json.dumps(value, ensure_ascii=False)}"

    return "\n".join(lines(plan.manifest())) + "\n"
