r"""Which files a script reads and saves, found without running it.

>>> mentions('read lexc n.lexc\nregex @"rules.fst" ; ! @"old.fst"\nsave stack all.fst')
[('lexc', 'n.lexc'), ('compiled', 'rules.fst'), ('save', 'all.fst')]
"""

import os
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from morphbear.errors import GrammarError, Origin
from morphbear.notations.readers import NOTATIONS, notation_of
from morphbear.notations.xfst.commands import command_at, file_in

_KINDS = {
    **dict.fromkeys(["load", "load defined", "@", "@bin"], "compiled"),
    **dict.fromkeys(["save", "save defined"], "save"),
    **dict.fromkeys(["text", "spaced-text", "att", "@txt", "@stxt", "@re"], "text"),
    "lexc": "lexc",
    "source": "source",
}
_IN_EXPRESSION = re.compile(r'(@\w*)"([^"]+)"|%.|"[^"]*"|\{[^}]*\}|\.#\.|[!#].*')
_MOST_FOLDERS = 200


def mentions(text: str) -> list[tuple[str, str]]:
    """Each file with how it is read ("compiled", "lexc", "text" or "source"), or else "save"."""
    found = []
    for line in map(str.strip, text.split("\n")):
        command, start = command_at(line, 0) or ("", 0)
        named = [(command, file_in(line[start:]))] if command in _KINDS else _IN_EXPRESSION.findall(line)
        found += [(_KINDS[kind], name) for kind, name in named if kind in _KINDS and name]
    return found


def script_that_saves(name: str, origin: Origin) -> Path | None:
    """The other script that saves a file. It is looked for below the reading script and below the file."""
    here = Path(origin.file)
    wanted = os.path.normpath(here.parent / name)
    tops = dict.fromkeys([os.path.normpath(here.parent), os.path.dirname(wanted) or "."])
    exact: dict[str, Path] = {}
    by_name: dict[str, Path] = {}
    for folder, below, names in (found for top in tops for found in islice(os.walk(top), _MOST_FOLDERS)):
        below[:] = sorted(other for other in below if other[0] != ".")
        for path in (Path(folder, other) for other in sorted(names)):
            is_script = notation_of(path.name) == NOTATIONS[".xfst"] and os.path.isfile(path)
            if not is_script or (real := os.path.realpath(path)) == os.path.realpath(here):
                continue
            with suppress(OSError):
                for kind, saved in mentions(path.read_text("utf-8-sig", "replace")):
                    if kind == "save" and os.path.basename(saved) == os.path.basename(name):
                        (exact if os.path.normpath(path.parent / saved) == wanted else by_name)[real] = path
    paths = list((exact or by_name).values())
    if len(paths) > 1:
        cause = f'"{name}" is saved by {" and by ".join(map(str, paths))}'
        raise GrammarError(origin, f'{cause}; say which is meant, under "built" in a grammar.toml')
    return paths[0] if paths else None
