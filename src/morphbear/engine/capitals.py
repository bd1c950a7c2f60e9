"""Capitals that stand for small letters, as `lt-proc` reads them: `Cat<n><pl>` is *Cats*."""

import re
from collections.abc import Iterator

from morphbear.engine.engine import Engine
from morphbear.engine.gloss_side import GlossSide
from morphbear.limits import Budget

_LETTER_OR_TAG = re.compile(r"<[^<>]*>|[^~]")


def smaller_glosses(engine: Engine, gloss: str, budget: Budget) -> Iterator[str]:
    """The glosses of the lexicon that have small letters for some capitals of this one."""
    for symbols in engine.glossing.on_gloss_side(gloss, budget):
        if not any(map(_is_capital, symbols)):
            continue
        side = GlossSide(engine, budget)
        begun = [("", side.start)]
        for symbol in symbols:
            cases = dict.fromkeys([symbol, symbol.lower()[0]] if _is_capital(symbol) else [symbol])
            steps = ((text + case, side.after(state, case)) for text, state in begun for case in cases)
            begun = [(text, state) for text, state in steps if state is not None]
            budget.spend(len(begun))
        yield from (text for text, state in begun if text != gloss and side.is_final(state))


def _is_capital(symbol: str) -> bool:
    return len(symbol) == 1 and symbol.isupper()


def with_capitals(text: str, first: bool, every: bool) -> str:
    """Capitalise the first character or every one, but no tag, and no letter whose capital is two letters.

    >>> with_capitals("straße<n>", True, True), with_capitals("~an", True, False)
    ('STRAßE<n>', '~An')
    """
    if not first and not every:
        return text
    return _LETTER_OR_TAG.sub(
        lambda m: m[0].upper() if len(m[0].upper()) == 1 else m[0], text, 0 if every else 1
    )
