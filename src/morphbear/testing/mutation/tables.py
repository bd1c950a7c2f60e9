"""Changes to the rules that are held only in their lowered form: state tables, and rewriting rules."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from morphbear.grammar import Grammar
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.paradigms.rewriting import Rewrite, RewritingSystem
from morphbear.orthography.pairs import Pairs, symbol_text
from morphbear.orthography.ruleset import RuleSet
from morphbear.orthography.tables import Table
from morphbear.testing.mutation.change import Change, quoted, with_lowered


def changes(grammar: Grammar) -> Iterator[Change]:
    yield from _of_tables(grammar)
    yield from _of_subsets(grammar)
    if isinstance(system := grammar.words.glossing, RewritingSystem):
        for rule in system.rules:
            text = quoted(rule.origin.text.partition("%")[0])
            edits = {f"delete the rule {text}": list[Rewrite]()} | {
                f"drop the meaning `{meaning}` from {text}": [
                    replace(rule, meanings=rule.meanings - {meaning})
                ]
                for meaning in sorted(rule.meanings)
            }
            for action, new in edits.items():
                apply = partial(with_lowered, change=partial(_with_rewrites, rule, new))
                yield Change(rule.origin, rule.origin, "", action, apply)


def _with_rewrites(old: Rewrite, new: list[Rewrite], lowered: Any) -> Any:
    if not isinstance(lowered, Lexicon) or not isinstance(system := lowered.glossing, RewritingSystem):
        return lowered
    rules = [kept for rule in system.rules for kept in (new if rule is old else [rule])]
    return replace(lowered, glossing=replace(system, rules=rules))


def _with_tables(change: Callable[[Table], list[Table]]) -> Callable[[Grammar], Grammar]:
    def changed(lowered: Any) -> Any:
        if not isinstance(lowered, RuleSet):
            return lowered
        return replace(lowered, tables=[new for table in lowered.tables for new in change(table)])

    return partial(with_lowered, change=changed)


def _of_tables(grammar: Grammar) -> Iterator[Change]:
    def instead(old: Table, new: list[Table], table: Table) -> list[Table]:
        return new if table is old else [table]

    for table in grammar.rules.tables:
        edits: dict[str, list[Table]] = {}
        for at, column in enumerate(table.columns):
            if not all(row[at] for row in table.rows):
                rows = tuple((*row[:at], row[at] or 1, *row[at + 1 :]) for row in table.rows)
                edits[f"change each 0 to 1 in the column `{column.text}`"] = [replace(table, rows=rows)]
        if len(table.final) < len(table.rows):
            edits["make every state final"] = [replace(table, final=frozenset(range(len(table.rows) + 1)))]
        # A table that refuses nothing is there only to list feasible pairs.
        for action, new in ({"delete the rule": list[Table]()} | edits).items() if edits else ():
            origin = table.label.origin
            yield Change(origin, origin, table.label.name, action, _with_tables(partial(instead, table, new)))


def _of_subsets(grammar: Grammar) -> Iterator[Change]:
    def without(name: str, member: str, table: Table) -> list[Table]:
        def narrowed(column: Pairs) -> Pairs:
            lexical, surface = (
                side - {member} if side and name == written else side
                for written, side in zip(
                    column.text.partition(":")[::2], (column.lexical, column.surface), strict=True
                )
            )
            return replace(column, lexical=lexical, surface=surface)

        return [replace(table, columns=tuple(map(narrowed, table.columns)))]

    sides = {
        written: side
        for table in grammar.rules.tables
        for column in table.columns
        for written, side in zip(
            column.text.partition(":")[::2], (column.lexical, column.surface), strict=True
        )
    }
    for _, name, origin in (name for name in grammar.names if name.kind == "set"):
        for member in sorted(sides.get(name) or ()):
            action = f"drop the member `{member or symbol_text(member)}`"
            yield Change(origin, origin, name, action, _with_tables(partial(without, name, member)))
