"""Splitting a line of a Makefile's recipe into pipelines of commands, and a command into its options."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

_QUOTED = r"""\\.|'[^']*'|"(?>\\.|[^"\\])*+\""""
_TOKEN = re.compile(rf"""\#.*|(&&|\|\||[\d&]?>>?&?|[|;<()])|((?>[^\s|;&<>()'"\\]|{_QUOTED})++)""")


@dataclass
class Command:
    words: list[str] = field(default_factory=list)
    reads: str = ""
    writes: str = ""
    appends: bool = False

    @property
    def program(self) -> str:
        return "".join(self.words[:1]).rpartition("/")[2]

    def arguments(self, valued: Collection[str]) -> tuple[list[str], list[tuple[str, str]]]:
        """The operands, and the options with their values. Those that are `valued` take one.

        >>> Command("grep -vE --regexp=a -eb in".split()).arguments({"-e", "--regexp"})
        (['in'], [('-v', ''), ('-E', ''), ('--regexp', 'a'), ('-e', 'b')])
        """
        operands, options, words = [], [], iter(self.words[1:])
        for word in words:
            if word == "-" or not word.startswith("-"):
                operands.append(word)
            elif word.startswith("--"):
                name, sign, value = word.partition("=")
                options.append((name, next(words, "") if name in valued and not sign else value))
            else:
                for at, letter in enumerate(word[1:], 2):
                    takes_value = f"-{letter}" in valued
                    options.append((f"-{letter}", word[at:] or next(words, "") if takes_value else ""))
                    if takes_value:
                        break
        return operands, options


def pipelines(line: str) -> Iterator[list[Command]]:
    """The pipelines of a line, with quoting and redirection resolved.

    Whether a command after `||` would run is not known, so it keeps that sign for its first word, as one in a
    loop or a conditional keeps its `do` or `then`.

    >>> [[(c.words, c.writes) for c in pipeline] for pipeline in pipelines("cat a | grep -v 'x y' > b; ls")]
    [[(['cat', 'a'], ''), (['grep', '-v', 'x y'], 'b')], [(['ls'], '')]]
    """
    pipeline, redirection = [Command()], ""
    for operator, word in [*_TOKEN.findall(re.sub(r"`echo ([^`|]*)`", r"\1", line)), (";", "")]:
        command = pipeline[-1]
        if word:
            word = re.sub(_QUOTED, _unquoted, word)
            if redirection == "<":
                command.reads = word
            elif redirection in (">", ">>", "1>", "&>"):
                command.writes, command.appends = word, redirection == ">>"
            elif not redirection and (command.words or not re.match(r"(?:LC_\w+|LANG)=", word)):
                command.words.append(word)
            redirection = ""
        elif operator == "|":
            pipeline.append(Command())
        elif "<" in operator or ">" in operator:
            redirection = operator
        elif operator:
            if operator == "(" and redirection:
                command.reads = "<(...)"
            if command.words or command.writes:
                yield pipeline
            pipeline, redirection = [Command(["||"] * (operator == "||"))], ""


def _unquoted(part: re.Match[str]) -> str:
    text = part[0]
    return (
        text[1]
        if text[0] == "\\"
        else text[1:-1]
        if text[0] == "'"
        else re.sub(r'\\([$`"\\])', r"\1", text[1:-1])
    )
