"""The text of a PATR file before its meaning: comments, and the syntax that lark reads."""

import re
from dataclasses import dataclass
from functools import partial

from morphbear.notations.parsing import Syntax
from morphbear.support.caching import noted
from morphbear.support.source import Source

SYNTAX = Syntax(
    "patr/patr",
    {
        "WORD": "a name or an atom",
        "SYMBOL": "a category",
        "OBLIGATORY": '"(obligatory)"',
        "KEY": 'a feature such as "cat:"',
        "PATH": "a path in <>",
        "RULE": '"Rule"',
        "RULE_NAME": "a rule's name in {}",
        "CONDITION_NAME": "a constraint's name",
        "_LET": '"Let ... be"',
        "_ARROW": '"->"',
    },
    ("start", "description"),
)

_QUOTED = r'(?<![^\s=:{\[!,(~/])"(?:[^"\\\n]|\\.)*"'
_KEYWORD = r"(?<!\S)\\?(?:rule|let|parameter|define|constraint|lexicon|word|end)(?![^\s:.{])"
_COMMENT_FIELD = rf"(?is)(?:(?<![^\n])comment|(?<!\S)\\(?:comment|co))(?!\S)[^\n]*.*?(?={_KEYWORD}|\Z)"
_END = r"(?ims)(?<![=:\s])\s*?^(?=[ \t]*\\?end\.?[ \t]*$)(?P<rest>.*)"


@dataclass(repr=False)
class Signs:
    """The characters that a PC-KIMMO rules file declares, which hold in its lexicon and grammar too."""

    comment: str | None = None
    null: str = "0"
    any: str = "@"
    boundary: str = "#"


def blanked(match: re.Match[str]) -> str:
    """As much white space as was matched, so that what follows keeps its line and column."""
    return "\n".join(" " * len(line) for line in match[0].split("\n"))


def comment_marks(text: str) -> str:
    """`;` starts a comment. So does `|`, in a file where one stands free outside the other comments."""
    return ";|" if "|" in text and re.search(r"(?m)^[^;%\n|]*(?<!\S)\|", text) else ";"


def without_comments(source: Source, native: bool, declared: str | None) -> str:
    """In a `.patr` file `%` starts a comment too. The `Comment` and `End` keywords count as comments."""
    text: str = noted(
        f"uncommented {native} {declared} {source.text}", partial(_uncommented, source, native, declared)
    )
    return text


def _uncommented(source: Source, native: bool, declared: str | None) -> str:
    marks = re.escape((declared or comment_marks(source.text)) + ("%" if native else ""))
    text = re.sub(rf"({_QUOTED})|[{marks}].*", lambda match: match[1] or blanked(match), source.text)
    text = re.sub(_COMMENT_FIELD, blanked, text)
    end = re.search(_END, text)
    return separated(text[: end.start("rest")] if end else text, native)


def separated(text: str, native: bool) -> str:
    """In morphbear's own files a comma always separates. In PC-PATR's it may be part of a name."""
    if not native or "," not in text:
        return text
    return re.sub(
        rf"({_QUOTED}|(?im:^(?:reading|request)\s.*?\sis\b))|,(?=\S)", lambda match: match[1] or " ", text
    )
