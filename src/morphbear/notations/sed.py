r"""The two commands of sed with which builds edit their sources: `s/OLD/NEW/` and `/PATTERN/d`.

Patterns are extended regular expressions. A deleted line is left blank, so the others keep their numbers.

>>> edited("cat N ;\nox N ; ! rare\n", ["s/(.) N/\\1& +N/g", "/! *rare/d"])
'catt N +N ;\n\n'
"""

import re
import warnings
from collections.abc import Callable, Iterable

_COMMAND = re.compile(
    r"s([^\w\s\\])((?:\\.|(?!\1)[^\\\n])+)\1((?:\\.|(?!\1)[^\\\n])*)\1(g?)|/((?:\\.|[^\\/\n])+)/d"
)
_TOKEN = re.compile(r"\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\{\d*,?\d*\}|.")
_CLASSES = {"[:space:]": r"\s", "[:blank:]": r" \t", "[:digit:]": "0-9"}
_MOST_REPEATS = 3
"""With this limit, and no repeated group, no pattern can take long over a line."""


def edited(text: str, commands: Iterable[str]) -> str:
    for command in commands:
        edit = _edit(command)
        assert edit is not None
        text = edit(text)
    return text


def is_command(command: str) -> bool:
    return _edit(command) is not None


def extended(basic: str) -> str:
    r"""A basic regular expression, as grep and sed take by default, written as an extended one.

    >>> extended(r"\(a\|b\)+")
    '(a|b)\\+'
    """
    swapped = {sign: f"\\{sign}" for sign in "(){}|+?"} | {f"\\{sign}": sign for sign in "(){}|+?"}
    return re.sub(
        r"\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|.", lambda token: swapped.get(token[0], token[0]), basic
    )


def commands_in(script: str, is_extended: bool) -> list[str] | None:
    """The commands of an argument of sed, or None if it has any other kind."""
    commands, rest = [], script.strip("; \t\n")
    while match := _COMMAND.match(rest):
        start, end = match.span(2 if match[1] else 5)
        pattern = rest[start:end] if is_extended else extended(rest[start:end])
        if not is_extended and match[1] and match[1] in "|+?":
            pattern = pattern.replace(match[1], f"[{match[1]}]") if match[1] in pattern else pattern
        commands.append(rest[:start] + pattern + rest[end : match.end()])
        rest = rest[match.end() :].lstrip("; \t\n")
    return commands if not rest and all(map(is_command, commands)) else None


def _edit(command: str) -> Callable[[str], str] | None:
    match = _COMMAND.fullmatch(command)
    if match is None or (pattern := _compiled(match[2] or match[5])) is None:
        return None
    parts = re.findall(r"\\.|&|[^\\&]+", match[3] or "")
    groups = {"&": 0} | {f"\\{number}": number for number in range(1, min(pattern.groups, 9) + 1)}
    if any(re.fullmatch(r"\\[^\Wt]", part) for part in parts if part not in groups):
        return None
    texts = [{"\\t": "\t"}.get(part, part.removeprefix("\\")) for part in parts]

    def new(found: re.Match[str]) -> str:
        return "".join(
            [found[groups[p]] or "" if p in groups else t for p, t in zip(parts, texts, strict=True)]
        )

    def on_line(line: str) -> str:
        if match[5]:
            return "" if pattern.search(line) else line
        return pattern.sub(new, line, count=0 if match[4] else 1)

    def on_text(text: str) -> str:
        """A lexicon has very many lines, so only those in which a match begins are looked at."""
        kept, at = [], 0
        while at < len(text) and (found := pattern.search(text, at)) and found.start() < len(text):
            start, end = (
                text.rfind("\n", 0, found.start()) + 1,
                text.find("\n", found.start()) % (len(text) + 1),
            )
            kept += [text[at:start], on_line(text[start:end]), text[end : end + 1]]
            at = end + 1
        return "".join([*kept, text[at:]])

    return on_text


def _compiled(written: str) -> re.Pattern[str] | None:
    tokens: list[str] = []
    repeats = 0
    for token in _TOKEN.findall(written):
        if token in "*+?" or (token[0] == "{" and len(token) > 1):
            repeats += 1
            if repeats > _MOST_REPEATS or (tokens[-1:] == [")"] and token != "?"):
                return None
        elif token[0] == "[":
            token = re.sub(r"\[:\w+:\]", lambda named: _CLASSES.get(named[0], "\n"), token)
            if "\n" in token:
                return None
            token = f"{token[:-1]}\\n]" if token[1:2] == "^" else token
        tokens.append({r"\<": r"\b(?=\w)", r"\>": r"\b(?<=\w)", r"\s": r"[^\S\n]"}.get(token, token))
    try:
        with warnings.catch_warnings(action="ignore"):
            return re.compile("".join(tokens), re.MULTILINE)
    except (re.error, OverflowError, RecursionError):
        return None
