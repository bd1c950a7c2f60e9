"""Keeping the steps of the spelling rules and the word grammar's parses in the cache on disk.

Each has its own file, which depends only on its own sources, so an edit to one part of a grammar keeps what
is known of the others. Words share these results, and so they speed up words that were never seen. No word
and no answer is saved.
"""

import weakref
from collections.abc import Callable
from typing import Any

from morphbear.grammar import Grammar
from morphbear.orthography.interpreter import Interpreter
from morphbear.support.caching import WORTH_REWRITING, CacheFile
from morphbear.wordgrammar.structures import Results


class SavedTables:
    def __init__(self, grammar: Grammar) -> None:
        """A part that was changed after it was loaded has no key, and so no file."""
        keys = {id(part): key for part, key in grammar.cache_keys}
        self._steps, self._parses = (
            CacheFile(keys[id(part)]) if id(part) in keys else None for part in (grammar.rules, grammar.patr)
        )
        # An editor's every keystroke would otherwise push a file out of the cache.
        self._is_draft = bool(grammar.recipe.drafts)
        self._states_restored = 0

    def parses(self) -> dict[str, Any] | None:
        return self._parses.read() or {} if self._parses and self._parses.is_on else None

    def kept_for(self, engine: object, interpreter: Interpreter, results: Results) -> Callable[[], object]:
        """Restore a new interpreter's steps, and give a function that saves. That runs only once, and at the
        latest when the engine or the process ends.
        """
        if self._steps and (saved := self._steps.read()):
            for table, (rows, representatives) in zip(interpreter.start.tables(), saved, strict=True):
                table.restore(rows, representatives)
                self._states_restored += len(rows)
        if self._is_draft or not (self._steps or self._parses):
            return lambda: None
        return weakref.finalize(engine, self._save, interpreter, results)

    def _save(self, interpreter: Interpreter, results: Results) -> None:
        tables = interpreter.start.tables()
        is_grown = sum(len(table.grown) for table in tables) > WORTH_REWRITING * self._states_restored
        if self._steps and self._steps.is_on and is_grown:
            self._steps.write([(table.saved(), table.representatives) for table in tables])
        if self._parses and (parses := results.table()):
            self._parses.write(parses)
