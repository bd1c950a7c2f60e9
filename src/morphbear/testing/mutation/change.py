"""One small change to a grammar, and the ways to make the grammar that has it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from morphbear.errors import Origin
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry
from morphbear.notations.keeping import Passage, keeping
from morphbear.notations.loading import restore
from morphbear.support.source import Source

_LONGEST_QUOTATION = 80


@dataclass(frozen=True)
class Change:
    origin: Origin
    """The place of what is changed."""
    statement: Origin
    """Where the rule, set, template or entry that has it begins."""
    name: str
    """That of the statement, if it has one."""
    action: str
    apply: Callable[[Grammar], Grammar]
    """Raises `GrammarError` if the result is no grammar, as when a rule is left contradicting itself."""
    entries: Sequence[Entry] = ()
    """For a change to the lexicon, the entries that are changed."""
    written: Any = None
    """For a change to a rule, the whole passage as it is afterwards."""

    @cached_property
    def lines(self) -> frozenset[tuple[str, int]]:
        return frozenset(map(line_of, self.entries))

    def __str__(self) -> str:
        return f"{self.name}: {self.action}" if self.name else self.action


def line_of(entry: Entry) -> tuple[str, int]:
    """By this an entry is known again in a mutant, which has entries of its own."""
    return entry.source.name, entry.line


def quoted(text: str) -> str:
    """Some of the writer's text, on one line. Backquotes are the one kind that no notation has much of."""
    text, half = " ".join(text.split()), _LONGEST_QUOTATION // 2
    return f"`{text}`" if len(text) <= _LONGEST_QUOTATION else f"`{text[:half]} ... {text[-half:]}`"


def _has_read(key: Any, part: Any, names: set[str]) -> bool:
    files = (source.name for source in key if isinstance(source, Source))
    return not names.isdisjoint([*files, *part.notes.opened])


def lowered_again(grammar: Grammar, files: set[str], table: dict[Passage, Any], alone: bool) -> Grammar:
    """The grammar with some files lowered from what a table holds of them. See `notations.keeping`.

    If `alone`, what the other readers made stays as it is. An entry may then name a rule that is gone.
    """
    parts = {
        key: part._replace(asked={}) if alone else part
        for key, part in grammar.parts.items()
        if not _has_read(key, part, files)
    }
    with keeping(table):
        changed = restore(grammar.recipe, grammar.snapshot, replace(grammar, parts=parts))
    # The first rule gives the start symbol, but to delete it is not meant to change that too.
    changed.patr.start = grammar.patr.start
    return changed


def with_lowered(grammar: Grammar, change: Callable[[Any], Any]) -> Grammar:
    """The grammar with a function applied to what each of its readers made."""
    parts = {key: part._replace(result=change(part.result), asked={}) for key, part in grammar.parts.items()}
    return restore(grammar.recipe, grammar.snapshot, replace(grammar, parts=parts))
