"""From a grammar's tags to the category labels of the Leipzig Glossing Rules."""

import tomllib
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from morphbear.engine.gloss_side import PathValues
from morphbear.engine.tag_choice import path_values
from morphbear.features import Dag, admits
from morphbear.wordgrammar.readings import ReadingRule

_path_values = lru_cache(maxsize=4096)(path_values)


class Label(NamedTuple):
    text: str
    is_category: bool = True
    """Whether it is a grammatical category, which is set in small capitals, rather than a lexical meaning."""


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("leipzig.toml").read_text("utf-8"))


def _bare(tag: str) -> str:
    return tag.strip("<>[]+^#@=-. ")


def _labels(text: str) -> list[Label]:
    return [Label(part) for part in text.split(".") if part]


def by_name(tag: str) -> list[Label]:
    """The labels for a tag, judged by its name alone.

    >>> [label.text for label in by_name("<px1sg>") + by_name("+Past") + by_name("+Abe")]
    ['1SG', 'POSS', 'PST', 'ABE']
    """
    return _labels(_table()["tags"].get(_bare(tag).lower(), _bare(tag).upper().replace("_", ".")))


def only_classifies(tag: str) -> bool:
    """Whether a tag only names a class, such as a part of speech, and so is not glossed."""
    return _bare(tag).lower() in _table()["unglossed"]


def is_unknown(gloss: str) -> bool:
    return gloss.endswith(tuple(_table()["unknown"]))


def for_stem(tag: str) -> list[Label]:
    return _labels(_table()["stems"].get(_bare(tag).lower(), ""))


def by_meaning(meant: Dag, so_far: Dag, rules: Sequence[ReadingRule]) -> list[Label]:
    """The labels for the UD features that a tag expresses. A feature that gets several values is left out."""
    stated, settled = _path_values(meant), so_far.settled()
    values: dict[str, set[str]] = {}
    for rule in rules:
        is_touched = rule.tags is None and _path_values(rule.pattern) & stated
        if is_touched and _distinctive(rule, rules) & stated and admits(settled, rule.pattern):
            for name, _, value in (feature.partition("=") for feature in rule.feats):
                values.setdefault(name, set()).add(value)
    labels = []
    for layer, after in [("", ""), *((f"[{name}]", label) for name, label in _table()["layers"].items())]:
        found = [
            names.get(value, value.upper())
            for feature, names in _table()["features"].items()
            if len(values.get(feature + layer, ())) == 1
            for value in values[feature + layer]
        ]
        labels += _labels(".".join([*found, after])) if any(found) else []
    return labels


def _distinctive(rule: ReadingRule, rules: Sequence[ReadingRule]) -> PathValues:
    """The conditions of a rule that are not shared by the rules for other values of its feature."""
    names = {feature.partition("=")[0] for feature in rule.feats}
    rivals = [
        _path_values(other.pattern)
        for other in rules
        if other.feats != rule.feats and any(feature.partition("=")[0] in names for feature in other.feats)
    ]
    return _path_values(rule.pattern).difference(*rivals)


def of_gloss(gloss: str, is_affix: bool) -> list[Label]:
    """The labels of a gloss in a lexicon, such as `go out`, `PL` or `mouse.PL`.

    The stem `I` is not a category.
    """
    parts = gloss.replace(".", " ").split() if any(map(str.isalnum, gloss)) else [gloss]
    labels = []
    for part in parts:
        if (part.isupper() or part.isdigit()) and (is_affix or len(parts) > 1):
            labels += _labels(_table()["tags"].get(part.lower(), part))
        else:
            labels.append(Label(part, False))
    return labels


def joined(labels: Iterable[Label]) -> list[Label]:
    """The labels without repeats, and with adjacent person and number written as one, such as `1SG`."""
    persons, numbers = _table()["persons"], _table()["numbers"]
    waiting = list(labels)
    done: list[Label] = []
    while waiting:
        label = waiting.pop(0)
        pair = sorted([label.text, waiting[0].text]) if waiting and label.is_category else ["", ""]
        if pair[0] in persons and pair[1] in numbers:
            label, waiting = Label("".join(pair)), waiting[1:]
        done.append(label)
    return list(dict.fromkeys(done))
