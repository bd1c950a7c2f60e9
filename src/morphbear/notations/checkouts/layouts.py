"""Recognising a checkout by the names of its files. This runs for any folder, so it opens no file."""

import os
import re
from pathlib import Path

from morphbear.notations.readers import Gives, notation_of

_GIELLALT_HOMES = ("src/fst/morphology", "src/fst", "src/morphology")


def giellalt_home(folder: Path) -> Path | None:
    """The folder of `root.lexc`, which has moved twice over the years."""
    return next(
        (folder / home for home in _GIELLALT_HOMES if os.path.isfile(folder / home / "root.lexc")), None
    )


def is_checkout(folder: Path) -> bool:
    """A folder also counts as Apertium's if it has just one lexc or lexd file, and at most its twol file."""
    names = os.listdir(folder) if os.access(folder, os.R_OK) and os.path.isdir(folder) else []
    if giellalt_home(folder) or any(
        re.fullmatch(r"apertium-.+\.(lex[cd]|twol|dix|metadix)", name) for name in names
    ):
        return True
    lexicons = [name for name in names if name.endswith((".lexc", ".lexd"))]
    rules = [name for name in names if (kind := notation_of(name)) and kind.gives is Gives.RULES]
    stem = "".join(lexicons)[:-5]
    return len(lexicons) == 1 and stem != "root" and rules in ([], [f"{stem}.twol"], [f"{stem}.twolc"])
