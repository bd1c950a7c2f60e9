"""All the changes that are tried on a grammar."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.errors import Origin
from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.notations.files import bundled_folder
from morphbear.notations.keeping import Passage
from morphbear.notations.parsing import Parsed, place, trees
from morphbear.orthography.primitives import Verdict
from morphbear.orthography.ruleset import RuleSet
from morphbear.support.source import Fragment
from morphbear.testing.affixes import affixes
from morphbear.testing.mutation import entries, patterns, scripts, tables
from morphbear.testing.mutation.change import Change, line_of, lowered_again, quoted, with_lowered
from morphbear.testing.mutation.trees import RULES, Editor, edited, name_of, statements


def own_files(grammar: Grammar) -> list[str]:
    """Those of its files that are not bundled with morphbear, unless that leaves none."""
    bundled = [bundled_folder().resolve(), bundled_folder().resolve().with_name("orthography")]
    names = [source.name for source in grammar.files]
    return [name for name in names if not any(map(Path(name).resolve().is_relative_to, bundled))] or names


def changes(analyzer: Analyzer, files: Sequence[str]) -> list[Change]:
    """The changes to some of a grammar's files, in the order of the files and their lines."""
    grammar, table = analyzer._grammar, dict[Passage, Any]()
    lowered_again(grammar, set(files), table, alone=False)
    values, found = _values(grammar), list(tables.changes(grammar))
    listed = [] if grammar.lexicon is None else list(affixes(analyzer._engine))
    for passage, written in table.items():
        name = passage.source.name
        apply = partial(_rewritten, table, passage)
        if passage.notation == "lexd":
            for origin, owner, action, new in patterns.edits(written, set(map(line_of, listed))):
                found.append(Change(origin, origin, owner, action, apply(new, True)))
        elif passage.notation == "xfst":
            found += _of_script(passage, written, apply) if not name.lower().endswith(".lexc") else ()
        # The descriptions of entries are changed with the entries.
        elif passage.start == "start" or name.lower().endswith((".rules", ".classes")):
            found += _of_tree(passage, written, grammar, values, apply)
    if not any(passage.notation == "lexd" for passage in table):
        found += entries.changes(grammar, listed, values)
    order = {name: number for number, name in enumerate(files)}
    wanted = (change for change in found if change.origin.file in order)
    return sorted(wanted, key=lambda change: (order[change.origin.file], change.origin.line))


_Apply = Callable[[Any, bool], Callable[[Grammar], Grammar]]


def _rewritten(
    table: dict[Passage, Any], passage: Passage, written: Any, alone: bool
) -> Callable[[Grammar], Grammar]:
    return lambda grammar: lowered_again(grammar, {passage.source.name}, table | {passage: written}, alone)


def _of_tree(
    passage: Passage, tree: Parsed, grammar: Grammar, values: Mapping[str, Sequence[str]], apply: _Apply
) -> Iterator[Change]:
    editor = Editor(passage.source, passage.notation == "patr/patr", values)
    for address, statement in statements(tree):
        begins, name = place(passage.source, statement), name_of(statement)
        conditioned = [r for r in grammar.rules.labels() if r.condition == passage.source.text.strip()]
        name = ", ".join(dict.fromkeys(rule.name for rule in conditioned if rule.name)) or name
        for node, action, replacements in editor.edits(statement, address):
            new = edited(tree, replacements)
            if isinstance(passage.source, Fragment) and not name:
                action += f", in the line {quoted(begins.text.partition('%')[0])}"
            yield Change(
                editor.origin(node), begins, name, action, apply(new, statement.data in RULES), written=new
            )
        if trees(statement, "change"):
            # No operator says that a string is changed optionally, so this is done to the primitives.
            optional = partial(with_lowered, change=partial(_optional, begins))
            yield Change(begins, begins, name, "make it optional", optional)


def _optional(rule: Origin, lowered: Any) -> Any:
    if not isinstance(lowered, RuleSet):
        return lowered
    kept = [p for p in lowered.primitives if p.rule.origin != rule or p.verdict is Verdict.ALLOWED]
    return replace(lowered, primitives=kept)


def _of_script(passage: Passage, statement: Any, apply: _Apply) -> Iterator[Change]:
    assert isinstance(passage.start, int)
    begins = passage.source.at_offset(passage.start)
    defined = re.search(r"\bde\w*\s+([^\s(]+)", begins.text[: begins.column - 1].rpartition(";")[2])
    for token, action, new in scripts.edits(statement):
        yield Change(token.origin, begins, defined[1] if defined else "", action, apply(new, True))


def _values(grammar: Grammar) -> dict[str, list[str]]:
    """The atoms that each feature has in the rules, the templates and the entries."""
    patr, found = grammar.patr, dict[str, set[str]]()
    dags: list[Dag] = [dag for rule in patr.rules for dag in rule.dags]
    dags += [dag for template in patr.templates.values() for dag in template]
    dags += [dag for features in grammar.words.features for dag in features.dags]
    dags += [*grammar.conditions.values(), *(meaning.dag for meaning in patr.tags)]
    waiting = [("", dag.plain()) for dag in dict.fromkeys(dags)]
    for name, value in waiting:
        if isinstance(value, dict | list):
            waiting += value.items() if isinstance(value, dict) else [(name, option) for option in value]
        elif value and "\n" not in value:
            found.setdefault(name, set()).add(value)
    return {name: sorted(atoms) for name, atoms in found.items()}
