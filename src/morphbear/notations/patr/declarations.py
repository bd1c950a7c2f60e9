"""The `Category` and `Feature` statements. Each is one token, and goes on over the lines that are indented.

Category NP VP has agr case.
Feature agr has nbr pers.
Feature nbr is sg pl.
"""

import re
from collections.abc import Iterable

from morphbear.errors import GrammarError
from morphbear.notations.parsing import Parsed, place, tokens
from morphbear.notations.patr.descriptions import Describer
from morphbear.wordgrammar.declarations import Declarations

_QUOTED = r'"(?:[^"\\\n]|\\.)*"|“[^”\n]*”'
_NAME = re.compile(rf"{_QUOTED}|[^\s{{}},]+")
_MISPLACED = re.compile(rf"{_QUOTED}|(?P<sign>[][<>=:()]|\.(?=\s))")
_FORMS = '"Category NP has agr case", "Feature agr has nbr pers" or "Feature nbr is sg pl"'


def declarations(fields: Iterable[tuple[Describer, Parsed]]) -> Declarations:
    """Statements about one name add up, so that a file can extend a grammar that it is loaded with."""
    declared = Declarations({}, {}, {}, [])
    for describer, node in fields:
        (token,) = tokens(node)
        text, origin = token.rstrip().removesuffix("."), place(describer.source, token)
        for found in (found for found in _MISPLACED.finditer(text) if found["sign"]):
            above, _, before = text[: found.start()].rpartition("\n")
            line = token.line + above.count("\n") + bool(above)
            cause = f"a declaration lists bare names, as in {_FORMS}"
            if found["sign"] == ".":
                cause = "this list goes on after a full stop; start each statement on a new line, unindented"
            raise GrammarError(describer.source.at(line, len(before) + 1), cause)
        keyword, *words = _NAME.findall(text)
        at = next((at for at, word in enumerate(words) if at and word.lower() in ("is", "has")), len(words))
        names, verb, listed = words[:at], "".join(words[at : at + 1]).lower(), words[at + 1 :]
        is_category = keyword.lower() == "category"
        if not names or (verb and not listed) or verb == ("is" if is_category else ""):
            raise GrammarError(origin, f"a declaration is written {_FORMS}")
        table = declared.categories if is_category else declared.atoms if verb == "is" else declared.features
        for name in names:
            table.setdefault(_unquoted(name), []).extend(map(_unquoted, listed))
        declared.origins.append(origin)
    return declared


def _unquoted(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name[1:-1]) if name[0] + name[-1] in ('""', "“”") and name[1:] else name
