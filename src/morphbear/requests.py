"""What a caller may ask `generate` for: a treebank tag, UD features or a feature structure."""

import re
from collections.abc import Iterator, Sequence

from morphbear.errors import LimitError, MorphbearError, suggestion
from morphbear.features import admits, expansions
from morphbear.generation import Cells
from morphbear.grammar import Grammar
from morphbear.limits import Limits
from morphbear.source import Source
from morphbear.wordgrammar.words import Structure


def wanted(what: str, grammar: Grammar) -> Cells:
    if what.startswith(("[", "<", "{")):
        pattern = grammar.structure(Source("the request", what))
        options = pattern.alternatives
        return lambda structure, names: [o for o in options if admits(structure.dag.renamed(names), o)]
    asked = set(re.split(r"[|\s,]+" if grammar.words.rewriting else r"[|\s]+", what))
    rules = grammar.patr.readings
    if not rules:
        return _by_values(asked, grammar.limits, exact=grammar.words.rewriting is not None)
    known = {name for rule in rules for name in (*(rule.tags or ()), *rule.feats)}
    for name in sorted(asked - known):
        raise MorphbearError(f'this grammar has no tag or UD feature "{name[:40]}"{suggestion(name, known)}')

    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        return [what for r in structure.readings if asked <= {r["upos"], r["xpos"], *r["feats"].split("|")}]

    return cells


def _by_values(asked: set[str], limits: Limits, exact: bool) -> Cells:
    """With no readings, a bare name is a value, or a feature whose value is `+`."""

    def named(plain: object) -> Iterator[str]:
        for name, value in plain.items() if isinstance(plain, dict) else ():
            yield from [name if value == "+" else value] if isinstance(value, str) else named(value)

    def cells(structure: Structure, names: dict[str, str]) -> Sequence[object]:
        for number, dag in enumerate(expansions(structure.dag)):
            if number > limits.expansion:
                raise LimitError(limits.passed("expansion", "this word has too many alternatives to search"))
            case = set(named(dag.plain(names)))
            if asked == case if exact else asked <= case:
                return [True]
        return []

    return cells


def every_cell(structure: Structure, names: dict[str, str]) -> Sequence[object]:
    """A cell for each reading, or in a grammar with none, for each feature structure."""
    if structure.grammar.readings:
        return [tuple(reading.values()) for reading in structure.readings]
    return [structure.dag.renamed(names)]
