"""Applying one rule of a grammar without the others, for unit tests."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from morphbear.analysis import Answers, complete
from morphbear.analyzer import Analyzer
from morphbear.errors import MorphbearError, suggestion
from morphbear.features import Dag
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.pairs import Pairs
from morphbear.orthography.primitives import NO_SWITCHES
from morphbear.orthography.scripted import Scripted
from morphbear.orthography.spelling import spell
from morphbear.relations.expressions import leaves
from morphbear.relations.relation import Relation
from morphbear.support.memory import Memory
from morphbear.support.source import Source
from morphbear.support.symbols import Splitter
from morphbear.testing.lacking import refuse_unknown_features
from morphbear.wordgrammar.items import Item, Items
from morphbear.wordgrammar.positions import Position

Features = str | Mapping[str, Any] | Dag
"""A feature structure written as in the grammar, a dictionary like an analysis's `features`, or a `Dag`."""


def _dag(features: Features, name: str, analyzer: Analyzer) -> Dag:
    if isinstance(features, str):
        features = analyzer._grammar.structure(Source(name, features))
    dag = (features if isinstance(features, Dag) else Dag.of(features)).settled()
    refuse_unknown_features([dag], analyzer)
    return dag


def spell_with(analyzer: Analyzer, rule: str, lexical: str, features: Features | None = None) -> list[str]:
    """Spell a lexical string using only the spelling rules with this name, and the default pairs.

    A rule with `when` applies if the word's `features` meet its condition, or if none are given.
    """
    grammar = analyzer._grammar
    budget = Budget(grammar.limits)
    conditions = [f"!+{condition}" for condition in grammar.conditions]
    if features is not None:
        conditions = [*analyzer._engine.speller.switches_for(_dag(features, "the features", analyzer))]
    for level in grammar.rules.levels or [grammar.rules]:
        selected = replace(
            level,
            primitives=[primitive for primitive in level.primitives if str(primitive.rule) == rule],
            pieces=[piece for piece in level.pieces if str(piece.rule) == rule],
            tables=[table for table in level.tables if str(table.label) == rule],
        )
        if selected.labels():
            whole = level.alphabet()
            centres = [
                leaf
                for primitive in selected.primitives + selected.pieces
                for leaf in leaves(primitive.centre)
            ]
            classes = [
                leaf
                for leaf in (*centres, *(c for t in selected.tables for c in t.columns))
                if isinstance(leaf, Pairs)
            ]
            named = {
                number for leaf in classes if leaf.lexical and leaf.surface for number in whole.members(leaf)
            }
            selected.pairs = [
                pair for pair in level.pairs if whole.is_default(pair) or whole.numbers[pair] in named
            ]
            pieces = [(whole.split_lexical(lexical), frozenset([f"+{rule}", *conditions]))]
            words = spell(Interpreter(selected, selected.alphabet()), pieces, budget)
            return list(complete(Answers(words, budget.cut_short)))
    regexes = (regex for script in grammar.rules.scripts for regex in script.regex.every())
    if regex := next((regex for regex in regexes if regex.name == rule), None):
        alone = Scripted(Relation(regex), grammar.rules.scripts[0].source, Splitter(regex.symbols))
        words = alone.spell([(alone.split(lexical), NO_SWITCHES)], budget)
        return list(complete(Answers(words, budget.cut_short)))
    raise MorphbearError(
        f'no spelling rule is named "{rule}"{suggestion(rule, map(str, grammar.rules.labels()))}'
    )


def apply_rule(analyzer: Analyzer, rule: str, *daughters: Features) -> list[Any]:
    """The features of each mother that a PATR rule builds from these daughters."""
    grammar = analyzer._grammar
    named = [written for written in grammar.patr.rules if written.is_called(rule)]
    if not named:
        names = (written.name for written in grammar.patr.rules)
        raise MorphbearError(f'no rule is named "{rule}"{suggestion(rule, names)}')
    items, budget = Items(replace(grammar.patr, rules=named), Memory()), Budget(grammar.limits)
    found: list[tuple[list[Position], Item]] = [([], item) for item in items.initial(budget)]
    for number, daughter in enumerate(daughters, 1):
        dag = _dag(daughter, f"daughter {number}", analyzer)
        found = [
            ([*earlier, item.position], following)
            for earlier, item in found
            if not item.is_complete
            for following in items.advance(item, items.constituent(dag, False, False, False), budget)
        ]
    mothers = (
        mother.dag
        for earlier, item in found
        if item.is_complete and rule in (item.position.rule.name, item.position.plain_rule(earlier).name)
        for mother in items.mothers(item)
    )
    return [mother.settled().plain() for mother in dict.fromkeys(mothers)]
