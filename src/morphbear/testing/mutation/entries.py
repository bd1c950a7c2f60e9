"""Changes to the entries of a lexicon, in whatever notation they were written.

Each affix is changed by itself. Stems that are described alike are changed together, since one test of a
class of stems is enough.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from operator import methodcaller
from typing import Any

from morphbear.features import Dag, Path
from morphbear.features.negation import NOT
from morphbear.features.printing import one_line
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import END, WHOLE_WORDS, Entry, FeatureClass, Listing, Section
from morphbear.testing.mutation.change import Change, line_of, quoted
from morphbear.testing.mutation.trees import other_value

_NAMING = ("tag", "generate", "lemma", "word", "morph")
"""These name an entry or steer the engine, and are no facts of the language."""

Edit = Callable[[Entry], Entry | None]
"""Gives an entry as it is to be, or None to delete it."""


def changes(
    grammar: Grammar, affixes: Sequence[Entry], values: Mapping[str, Sequence[str]]
) -> Iterator[Change]:
    groups: dict[object, list[Entry]] = {affix: [affix] for affix in affixes}
    for section in grammar.words.sections:
        for entry in section if section.name != WHOLE_WORDS and grammar.words.features else ():
            if entry not in groups:
                groups.setdefault((entry.source.name, entry.features, entry.switches), []).append(entry)
    for key, entries in groups.items():
        first, others = entries[0], len(entries) - 1
        edits = [*_of_affix(first, affixes)] if key is first else []
        edits += [
            (f"drop `{switch}`", methodcaller("changed", switches=first.switches - {switch}))
            for switch in sorted(first.switches)
        ]
        edits += [
            (action, methodcaller("changed", features=new))
            for action, new in _of_features(first, grammar, values)
        ]
        alike = f", here and in {others:,} {'entries' if others > 1 else 'entry'} like it" * bool(others)
        for action, edit in edits:
            apply = partial(_with_entries, entries, edit)
            yield Change(first.origin, first.origin, first.name, action + alike, apply, entries)


def _of_affix(entry: Entry, affixes: Sequence[Entry]) -> Iterator[tuple[str, Edit]]:
    """Its class is its continuation, or where a word grammar orders the morphemes, its category."""
    yield f"delete the entry {quoted(entry.origin.text)}", lambda entry: None
    old = entry.continuation
    if old != entry.section or entry.features is None:
        siblings = {affix.continuation for affix in affixes if affix.section == entry.section} - {old}
        others = siblings or {affix.continuation for affix in affixes}
        for new in other_value(old, sorted(name for name in others if "\n" not in name and name != END)):
            yield (
                f"continue to `{new}`, and not to {quoted(old.splitlines()[0])}",
                methodcaller("changed", continuation=new),
            )
    elif entry.features:
        for new in other_value(old, sorted({a.section for a in affixes if not re.search(r"\s", a.section)})):
            features = _with_dags(entry.features, [dag.renamed({old: new}) for dag in entry.features.dags])
            edit = methodcaller("changed", continuation=new, section=new, features=features)
            yield f"change the category `{old}` to `{new}`", edit


def _with_dags(features: FeatureClass, dags: Sequence[Dag]) -> FeatureClass:
    return FeatureClass(tuple(dict.fromkeys(dags)), features.slots, features.tag, features.generated)


def leaves(plain: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """The atoms, disjunctions and negations of a structure given as dictionaries, with their paths."""
    if isinstance(plain, dict) and not (path and NOT in plain):
        yield from (leaf for name, value in plain.items() for leaf in leaves(value, (*path, name)))
    elif path:
        yield path, plain


def _of_features(
    entry: Entry, grammar: Grammar, values: Mapping[str, Sequence[str]]
) -> Iterator[tuple[str, FeatureClass]]:
    """Those that an entry has from a template are changed in the template."""
    patr, features = grammar.patr, entry.features
    if features is None:
        return
    words = {*re.findall(r"[\w+-]+", entry.origin.text.casefold()), entry.section.casefold()}
    named = [dag for name, dags in patr.templates.items() if name.casefold() in words for dag in dags]
    seen = [leaf for dag in named for leaf in leaves(dag.plain())]
    naming = (*_NAMING, patr.category_feature, patr.lexical_feature, patr.gloss_feature)
    for path, value in (leaf for dag in features.dags for leaf in leaves(dag.plain())):
        if (path, value) in seen or path[0] in naming:
            continue
        seen.append((path, value))
        shown = quoted(f"{' '.join(path)}: {one_line(Dag.of(value))}")
        edits: dict[str, Any] = {f"drop {shown}": None}
        if isinstance(value, list):
            for option in value:
                rest = [other for other in value if other != option]
                edits[f"drop `{one_line(Dag.of(option))}` from {shown}"] = rest if len(rest) > 1 else rest[0]
        elif isinstance(value, str):
            edits |= {
                f"change {shown} to `{new}`": new for new in other_value(value, values.get(path[-1], ()))
            }
        for action, new in edits.items():
            yield action, _with_dags(features, [_with_value(dag, path, value, new) for dag in features.dags])


def _with_value(dag: Dag, path: Path, old: Any, new: Any) -> Dag:
    """With `new` in the place of `old` at a path, or for None, without that feature. Shared values stay."""
    table, owner = dag.table(), dag.place(path[:-1])
    if not isinstance(owner, int) or (found := dag.get(*path)) is None or found.plain() != old:
        return dag
    del table[owner][path[-1]]
    if new is not None:
        shift = len(table)
        table[owner] = dict(sorted({**table[owner], path[-1]: shift}.items()))
        for node in Dag.of(new).table():
            is_structure = isinstance(node, dict)
            table.append(
                {k: v if isinstance(v, str) else v + shift for k, v in node.items()} if is_structure else node
            )
    return Dag.rooted_at(0, Dag.of_table(table).nodes)


def _with_entries(entries: list[Entry], edit: Edit, grammar: Grammar) -> Grammar:
    """The entries are found by what was written, since the grammar for generation has its own of them."""
    wanted = {(*line_of(entry), entry.lexical, entry.gloss) for entry in entries}
    lexicon, sections, files = grammar.words, [], {entry.source.name for entry in entries}
    changed: dict[Listing, dict[int, Entry | None]] = {}
    for section in lexicon.sections:
        listing = section.listing
        if section.rows and listing[section.rows[0]].source.name in files:
            for row in (
                section.rows
                if not lexicon.continuations or section.name.startswith(entries[0].section)
                else ()
            ):
                if (*line_of(entry := listing[row]), entry.lexical, entry.gloss) in wanted:
                    changed.setdefault(listing, {})[row] = edit(entry)
    listings = {listing: _listing(listing, rows, grammar) for listing, rows in changed.items()}
    for section in lexicon.sections:
        sections += (
            _sections(section, listings[section.listing], changed[section.listing])
            if section.listing in changed
            else [section]
        )
    classes = (
        entry.features for rows in changed.values() for entry in rows.values() if entry and entry.features
    )
    lexicon = replace(lexicon, sections=sections, features=list(dict.fromkeys([*lexicon.features, *classes])))
    # What the grammar has worked out from its lexicon must not be copied, nor its place in the cache on disk.
    stated: dict[str, Any] = {
        f.name: getattr(grammar, f.name) for f in fields(grammar) if f.init and not f.name.startswith("_")
    }
    stated |= {"lexicon": lexicon, "affixes": None, "cache_keys": ()}
    return Grammar(**stated)


def _listing(old: Listing, changed: dict[int, Entry | None], grammar: Grammar) -> Listing:
    def lemmas() -> Iterator[tuple[int, str]]:
        every = ((row, lemma) for lemma, rows in old.rows_by_lemma.items() for row in rows)
        return ((row, lemma) for row, lemma in every if changed.get(row, True))

    split = grammar.alphabet.split_lexical
    return Listing(old.forms, lambda row: changed.get(row) or old[row], lambda: old.glosses, lemmas, split)


def _sections(old: Section, listing: Listing, changed: dict[int, Entry | None]) -> list[Section]:
    """A changed entry may have another category or other rule features, and so belong in another section."""
    rows: dict[tuple[str, frozenset[str]], list[int]] = {}
    for row in old.rows:
        if row not in changed:
            rows.setdefault((old.name, old.switches), []).append(row)
        elif entry := changed[row]:
            rows.setdefault((entry.section, entry.switches), []).append(row)
    return [
        replace(old, name=name, listing=listing, rows=some, switches=on) for (name, on), some in rows.items()
    ]
