"""The `Tag` and `Clitic` statements. All that comes before the description of each is one token."""

import re
from collections.abc import Callable

from morphbear.features import EMPTY, Dag, either
from morphbear.notations.parsing import Parsed, Token, place, tokens, trees
from morphbear.notations.patr.descriptions import Describer
from morphbear.support.source import Source
from morphbear.wordgrammar.tags import Clitic, TagMeaning

_NAME = r'"((?:[^"\\]|\\.)*)"|“([^”]*)”|(\S+)'
_TAG = r"(?i)tag\s+(?P<names>.*?)(\s+after\b\s*(?P<after>.*?))?\s+is"
_CLITIC = r"(?i)clitic\s(?P<forms>[^<]*)\sat\s*<(?P<path>.*)>.*"
_SEVERAL = re.compile(r"(<[^<>]+>){2,}|(\+[^+]+){2,}")


def tag_meaning(describer: Describer, node: Parsed, structure: Callable[[Source], Dag]) -> TagMeaning:
    head, meant = tokens(node)[0], trees(node)[0]
    parts = re.fullmatch(_TAG, head)
    assert parts
    names, after = _names(describer, head, parts["names"]), EMPTY
    for name in filter(_SEVERAL.fullmatch, names):
        cause = f'"{name}" is several tags; give each a line, with "after" where one depends on another'
        raise describer.error(head, cause)
    if not meant.children:
        raise describer.error(head, 'nothing follows "is"; write [] for a tag that adds no feature')
    if parts["after"] is not None:
        if not parts["after"].startswith(("[", "{")):
            raise describer.error(head, '"after" takes the features so far, as in: after [cat: verb]')
        text = describer.source.fragment(parts["after"], head.line, head.column + parts.start("after"))
        after = structure(text)
    return TagMeaning(names, after, _dag(describer, head, meant), place(describer.source, head))


def clitic(describer: Describer, node: Parsed) -> Clitic:
    head = tokens(node)[0]
    parts = re.fullmatch(_CLITIC, head)
    assert parts
    forms, path = _names(describer, head, parts["forms"]), tuple(parts["path"].split())
    if not forms or not path:
        raise describer.error(head, "this needs the clitic's forms, and the path at which a word shows it")
    return Clitic(forms, path, _dag(describer, head, trees(node)[0]))


def _names(describer: Describer, head: Token, text: str) -> tuple[str, ...]:
    names = tuple(
        re.sub(r"\\(.)", r"\1", quoted) + "".join(rest) for quoted, *rest in re.findall(_NAME, text)
    )
    if "" in names:
        raise describer.error(head, "there is nothing between these quotes")
    return names


def _dag(describer: Describer, head: Token, node: Parsed) -> Dag:
    dag = either(describer.dags(node))
    if dag is None:
        raise describer.error(head, "these features contradict each other")
    return dag
