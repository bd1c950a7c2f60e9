"""Glosses that are a lemma and tags, such as `cat+N+Pl`: the upper side of a lexical transducer."""

from collections.abc import Callable, Collection, Iterable, Sequence

from morphbear.features import EMPTY
from morphbear.lexicon.entries import Morphemes, Section
from morphbear.lexicon.glossing import Glossing, LemmaRules
from morphbear.lexicon.tags import TagSplitter, without_open_tag
from morphbear.limits import Budget
from morphbear.support.symbols import Splitter


class TagGlossing(Glossing):
    fixed_dag = EMPTY

    def __init__(self, long_symbols: Collection[str], flags: Collection[str]) -> None:
        self._flags = flags
        self.declared = [symbol for symbol in long_symbols if symbol not in flags]
        self._split = Splitter(self.declared)
        self._tags = TagSplitter(self.declared)

    def lemma(
        self, morphemes: Morphemes, word: str, stated: Callable[[], str | None], rules: LemmaRules
    ) -> str:
        return stated() or self._tags.lemma(self.gloss(morphemes, str))

    def lemma_of(self, gloss: str) -> str:
        return self._tags.lemma(without_open_tag(gloss))

    def symbols(self, section: Section, number: int) -> Sequence[str]:
        return [symbol for symbol in section.listing.glosses[number] if symbol not in self._flags]

    def on_gloss_side(self, gloss: str, budget: Budget) -> Iterable[Sequence[str]]:
        return [self._split(gloss)]
