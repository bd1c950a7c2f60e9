"""What a caller may ask `generate` for: a treebank tag, UD features or a feature structure."""

import re
from collections.abc import Iterable

from morphbear.errors import MorphbearError, suggestion
from morphbear.features import admits
from morphbear.generation import Cells
from morphbear.grammar import Grammar
from morphbear.source import Source
from morphbear.wordgrammar.words import Structure


def wanted(what: str, grammar: Grammar) -> Cells:
    if what.startswith(("[", "<", "{")):
        pattern = grammar.structure(Source("the request", what))
        options = pattern.alternatives
        return lambda structure, names: [o for o in options if admits(structure.dag.renamed(names), o)]
    asked = set(re.split(r"[|\s]+", what))
    rules = grammar.patr.readings
    if not rules:
        raise MorphbearError(f'this grammar has no readings, so ask for features in brackets and not "{what}"')
    known = {name for rule in rules for name in (*(rule.tags or ()), *rule.feats)}
    for name in sorted(asked - known):
        raise MorphbearError(f'this grammar has no tag or UD feature "{name}"{suggestion(name, known)}')

    def cells(structure: Structure, names: dict[str, str]) -> Iterable[object]:
        return [what for r in structure.readings if asked <= {r["upos"], r["xpos"], *r["feats"].split("|")}]

    return cells


def every_cell(structure: Structure, names: dict[str, str]) -> Iterable[object]:
    """A cell for each reading, or in a grammar with none, for each feature structure."""
    if structure.grammar.readings:
        return [tuple(reading.values()) for reading in structure.readings]
    return [structure.dag.renamed(names)]
