"""Finding the misspelt words of running text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from morphbear.errors import LimitError
from morphbear.suggesting.suggester import Suggester
from morphbear.text.tokens import Tokeniser

_REMEMBERED = 50_000
_ADDRESS = re.compile(r"https?://|www\.|.*@")
_PART = re.compile("[^- ]+")
_ELIDED = re.compile("(.+?['’])(.+)")


class Proofreader:
    def __init__(self, suggester: Suggester) -> None:
        self._suggester = suggester
        self._is_correct = lru_cache(_REMEMBERED)(self._verdict)
        self._tokeniser = Tokeniser.of(suggester.engine, self._is_correct)

    def doubtful(self, line: str) -> Iterator[tuple[int, str]]:
        """Each word that the grammar does not vouch for, with its offset.

        Addresses and words with digits are passed over. An unknown word with hyphens is checked part by part.
        """
        for start, end in self._tokeniser.spans(line):
            token = line[start:end]
            if not self._passes(token) and not _ADDRESS.match(token):
                parts = _PART.finditer(token)
                yield from ((start + part.start(), part[0]) for part in parts if not self._passes(part[0]))

    def _passes(self, word: str) -> bool:
        """A grammar may list an elided word by itself, as the *l'* of *l'eau*."""
        if not any(map(str.isalpha, word)) or self._is_correct(word) or any(map(str.isdigit, word)):
            return True
        elided = _ELIDED.fullmatch(word)
        return elided is not None and all(map(self._is_correct, elided.groups()))

    def _verdict(self, word: str) -> bool:
        """A word that is past a limit is doubtful, and its suggestions will say why."""
        with suppress(LimitError):
            return self._suggester.is_correct(word)
        return False
