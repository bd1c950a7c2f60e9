"""The glossing of a dictionary, with what `lt-proc` must know to cut running text into words."""

from collections.abc import Callable, Collection, Iterable

from morphbear.engine.engine import Engine
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget
from morphbear.notations.dix.tokenising import Options, Tokeniser
from morphbear.notations.xerox.glossing import TagGlossing

MODIFIER_TAGS = (
    "<:co:only-L>",
    "<:compound:only-L>",
    "<@co:only-L>",
    "<@compound:only-L>",
    "<compound-only-L>",
)
HEAD_TAGS = ("<:co:R>", "<:compound:R>", "<@co:R>", "<@compound:R>", "<compound-R>")
"""Of each list, `lt-proc -e` uses the first tag that the dictionary declares."""

_MOST_PLUS_SIGNS = 4


class DixGlossing(TagGlossing):
    decides_case = True

    def __init__(self, tags: Collection[str], options: Options) -> None:
        super().__init__(tags, ())
        self.options = options
        self.folds_case = options.folds_case

    def tokeniser(self, engine: Engine) -> Tokeniser:
        return Tokeniser(engine, self.options)


class CompoundGlossing(DixGlossing):
    """The analyses of `lt-proc -e`, which hides the two tags that steer compounding.

    A form with the `modifier` tag is no word by itself, but may be followed by another word. The last
    member must have the `head` tag, and only the compounds of the fewest members count.
    """

    def __init__(self, tags: Collection[str], options: Options, modifier: str, head: str) -> None:
        super().__init__(tags, options)
        self._modifier, self._head = modifier, head

    def gloss(self, morphemes: Morphemes, lemma: Callable[[], str]) -> str:
        return super().gloss(morphemes, lemma).replace(self._modifier, "").replace(self._head, "")

    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> Iterable[Morphemes]:
        words, compounds = [], dict[int, list[Morphemes]]()
        for path in paths:
            gloss = super().gloss(path, str)
            if self._modifier not in gloss:
                words.append(path)
            elif self._head in gloss.rpartition("+")[2] and gloss.count("+") <= _MOST_PLUS_SIGNS:
                compounds.setdefault(gloss.count("+"), []).append(path)
        return compounds[min(compounds)] if compounds and not words else words
