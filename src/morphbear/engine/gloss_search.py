"""Generation from a gloss, in a lexicon that has a gloss side: lexc, lexd, a script, or PC-KIMMO.

A whole gloss such as `cat+N+Pl` is looked up like a word, but in letter trees of the entries' glosses and
with no spelling rules. A lemma is the beginning of a gloss, so it is first completed: in every way for a
paradigm, and otherwise with the tags that mean the features that were asked for.
"""

from collections.abc import Iterable, Iterator, Sequence

from morphbear.engine.analysing import sequences_in
from morphbear.engine.engine import Engine
from morphbear.engine.gloss_side import GlossSide, every_gloss
from morphbear.engine.requests import Request
from morphbear.engine.tag_choice import TagChoice
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget


class GlossSearch:
    def __init__(self, engine: Engine, request: Request, back_off: BackOffLevel, budget: Budget) -> None:
        self._engine = engine
        self._request = request
        self._back_off = back_off
        self._budget = budget

    def sequences(self) -> Iterator[Morphemes]:
        glossing, text = self._engine.glossing, self._request.text
        if self._request.cells:
            yield from self._of_lemma()
        else:
            for symbols in glossing.on_gloss_side(text, self._budget):
                yield from self._looked_up(symbols)

    def _looked_up(self, gloss: Sequence[str]) -> Iterable[Morphemes]:
        engine = self._engine
        lattice = engine.unruled(engine.grammar.gloss_network).lattice(gloss, self._budget)
        return sequences_in(engine, lattice, self._back_off.fallback_level, self._budget)

    def _of_lemma(self) -> Iterator[Morphemes]:
        """Completing the lemma has its own allowance of work, so that what it finds can still be spelt."""
        engine, request, budget = self._engine, self._request, self._budget
        side = GlossSide(engine, Budget(budget.limits))
        if engine.tags and not request.is_paradigm:
            glosses = TagChoice(engine, request, side).glosses()
        else:
            glosses = every_gloss(side, request.text, engine.glossing.lemma_of)
        try:
            for number, gloss in enumerate(glosses):
                if number == budget.limits.forms:
                    what = "these are the forms with the fewest tags, and there are more"
                    budget.cut(budget.limits.passed("forms", what))
                    break
                yield from self._looked_up(gloss)
        except LimitError as error:
            budget.cut(f"these are the forms with the fewest tags: {error}")
        if side.budget.cut_short:
            budget.cut(side.budget.cut_short)
