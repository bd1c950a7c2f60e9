"""What an analyser answers with."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from morphbear.errors import LimitError
from morphbear.features import Dag
from morphbear.features.printing import one_line
from morphbear.lexicon.entries import Morphemes
from morphbear.wordgrammar.readings import Reading
from morphbear.wordgrammar.trees import Tree, tree
from morphbear.wordgrammar.words import Structure

T = TypeVar("T")


class Answers(list[T]):
    """A list of answers. If there may be more than it holds, `cut_short` says why."""

    __slots__ = ("cut_short",)

    def __init__(self, answers: Iterable[T] = (), cut_short: str | None = None) -> None:
        super().__init__(answers)
        self.cut_short = cut_short

    def _repr_html_(self) -> str | None:
        drawn = [answer._repr_html_() for answer in self if isinstance(answer, Analysis)]
        return "".join(drawn) or None


def within_limits(work: Callable[[], Answers[T]]) -> Answers[T]:
    """Where there are other words to answer, one that is past a limit must not lose them."""
    try:
        return work()
    except LimitError as error:
        return Answers((), str(error))


class Analysis:
    """One way to take a word apart."""

    __slots__ = ("_entries", "_names", "_structure", "gloss", "guessed", "lemma", "lexical", "weight", "word")

    def __init__(
        self,
        word: str,
        lexical: str,
        gloss: str,
        lemma: str,
        entries: Morphemes,
        structure: Structure,
        names: dict[str, str],
    ) -> None:
        self.word = word
        """The word as the grammar spells it, which may differ in letter case from the one asked about."""
        self.lexical = lexical
        """The underlying string: `swim+er+s`."""
        self.gloss = gloss
        """The lemma and its tags."""
        self.lemma = lemma
        """The dictionary form: `swimmer`."""
        self.guessed = False
        """Is a stem missing from the lexicon?"""
        self.weight = 0.0
        """The sum of the entries' weights. Less is likelier."""
        for entry in entries:
            self.guessed |= entry.guessed
            self.weight += entry.weight
        self._entries = entries
        self._structure = structure
        self._names = names

    @property
    def features(self) -> Any:
        """The feature structure as nested dictionaries, with a list for a disjunction."""
        return self._structure.dag.plain(self._names)

    @property
    def dag(self) -> Dag:
        """The feature structure itself, with its re-entrancy. It prints as a matrix."""
        return self._structure.dag.renamed(self._names)

    @property
    def readings(self) -> list[Reading]:
        """The word's tags, where the grammar maps its features to Universal Dependencies."""
        return [reading.copy() for reading in self._structure.readings]

    @property
    def morphemes(self) -> list[str]:
        return [entry.lexical for entry in self._entries if entry.lexical]

    @property
    def bracketing(self) -> str:
        """The morphemes as the word grammar groups them: `[[swim er] s]`. With no such grammar, empty."""
        shape = self._structure.bracketing
        return shape.format(*[entry.lexical or "0" for entry in self._entries]) if shape else ""

    @property
    def tree(self) -> Tree | None:
        """The word's structure, if there is a word grammar."""
        structure, entries = self._structure, self._entries
        if structure.derivation is None:
            return None
        category = structure.grammar.category_feature
        return tree(
            structure.derivation, category, lambda at: (entries[at].lexical, entries[at].gloss), self._names
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "lexical": self.lexical,
            "gloss": self.gloss,
            "lemma": self.lemma,
            "features": self.features,
            "readings": self.readings,
            "guessed": self.guessed,
            "bracketing": self.bracketing,
            "weight": round(self.weight, 6),
        }

    def _again(self) -> "Analysis":
        return Analysis(
            self.word, self.lexical, self.gloss, self.lemma, self._entries, self._structure, self._names
        )

    def _key(self) -> tuple[object, ...]:
        return self.word, self.lexical, self.gloss, self.lemma, self.guessed, self.bracketing, self.dag

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Analysis) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_html_(self) -> str:
        from morphbear.drawing import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        features = one_line(self.dag, self._structure.grammar.display_order)
        return f"<Analysis {self.lexical} {self.gloss} {features}>"
