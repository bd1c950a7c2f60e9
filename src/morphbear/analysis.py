# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""What an analyser answers with."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from morphbear.errors import LimitError, Origin
from morphbear.features import Dag
from morphbear.features.printing import one_line, sharing
from morphbear.lexicon.entries import Entry, Morphemes, has_parts
from morphbear.lexicon.glossing import Glossing, LemmaRules
from morphbear.lexicon.parts import LeftWhole, Parts, bracketed, cuts, grouped, morphemes
from morphbear.support.pictures import Pictured
from morphbear.support.symbols import unescaped
from morphbear.wordgrammar.readings import Reading
from morphbear.wordgrammar.structures import Structure

if TYPE_CHECKING:
    from morphbear.wordgrammar.forest import Derivation
    from morphbear.wordgrammar.trees import Tree

T = TypeVar("T")

_PICKLED = (
    *("word", "weight", "lexical", "gloss", "lemma", "guessed", "dag", "readings", "morphemes", "sources"),
    *("bracketing", "tree", "_is_by_pattern", "_display_order", "_category_feature", "_node_origins", "_key"),
    "_why_whole",
)


class Answers(list[T]):
    """A list of answers. If there may be more than it holds, `cut_short` says why."""

    __slots__ = ("cut_short", "guessed")

    def __init__(
        self, answers: Iterable[T] = (), cut_short: str | None = None, guessed: bool = False
    ) -> None:
        self.extend(answers)
        self.cut_short = cut_short
        self.guessed = guessed
        """Of the forms that `generate` gives: are they made from a stem that is not in the lexicon?"""

    def _repr_html_(self) -> str | None:
        drawn = [answer._repr_html_() for answer in self if isinstance(answer, Analysis)]
        return "".join(drawn) or None


class Forms(Answers[str]):
    """The words of some analyses, each once."""

    __slots__ = ("weights",)

    weights: dict[str, float]
    """That of each word's lightest analysis."""

    @classmethod
    def of(cls, found: "Answers[Analysis]") -> "Forms":
        weights: dict[str, float] = {}
        for analysis in found:
            weights[analysis.word] = min(analysis.weight, weights.get(analysis.word, analysis.weight))
        forms = cls(weights, found.cut_short, any([analysis.guessed for analysis in found]))  # noqa: C419
        forms.weights = weights
        return forms


def within_limits(work: Callable[[], Answers[T]]) -> Answers[T]:
    """Where there are other words to answer, one that is past a limit must not lose them."""
    try:
        return work()
    except LimitError as error:
        return Answers((), str(error))


def complete(answers: Answers[T]) -> Answers[T]:
    """For a caller that draws a conclusion from what is not among the answers."""
    if answers.cut_short:
        raise LimitError(f"the answer is cut short: {answers.cut_short}")
    return answers


def may_have_any(answers: Answers[T]) -> bool:
    return bool(answers or answers.cut_short)


class PartSource(Protocol):
    has_been_cut: bool

    def of(self, entry: Entry) -> Parts: ...

    def grafted(self, derivation: "Derivation", entries: Morphemes) -> "tuple[Derivation, Morphemes]": ...


class Describer(LemmaRules, Protocol):
    """What an analysis asks of its engine, when a field is first wanted."""

    glossing: Glossing

    @property
    def parts(self) -> PartSource: ...

    def lexical(self, entries: Morphemes, parts: Sequence[Parts] = ()) -> str: ...


def _weight(entries: Morphemes, of_rules: float) -> float:
    for entry in entries:
        of_rules += entry.weight
    return of_rules


class AnalysisCore:
    """The fields of an `Analysis` that every word needs. They stand apart to be fields in C."""

    __slots__ = (
        "_describer",
        "_entries",
        "_gloss",
        "_lemma",
        "_lexical",
        "_names",
        "_parts",
        "_structure",
        "weight",
        "word",
    )

    word: str
    """The word as the grammar spells it, which may differ in letter case from the one asked about."""
    weight: float
    """The sum of the weights of its entries and rules. Less is likelier."""

    def __init__(
        self, word: str, entries: Morphemes, structure: Structure, names: dict[str, str], describer: Describer
    ) -> None:
        self.word = word
        self.weight = _weight(entries, structure.weight)
        self._entries = entries
        self._structure = structure
        self._names = names
        self._describer = describer
        self._lexical: str | None = None
        self._gloss: str | None = None
        self._lemma: str | None = None
        self._parts: list[Parts] | None = None

    @property
    def lexical(self) -> str:
        """The underlying string: `swim+er+s`."""
        return self._found_lexical()

    @lexical.setter
    def lexical(self, lexical: str) -> None:
        self._lexical = lexical

    @property
    def gloss(self) -> str:
        """The lemma and its tags."""
        return self._found_gloss()

    @gloss.setter
    def gloss(self, gloss: str) -> None:
        self._gloss = gloss

    @property
    def lemma(self) -> str:
        """The dictionary form: `swimmer`."""
        return self._found_lemma()

    @lemma.setter
    def lemma(self, lemma: str) -> None:
        self._lemma = lemma

    def _found_lexical(self) -> str:
        if self._lexical is None:
            parts = self._found_parts() if has_parts(self._entries) else ()
            self._lexical = self._describer.lexical(self._entries, parts)
        return self._lexical

    def _found_gloss(self) -> str:
        if self._gloss is None:
            self._gloss = self._describer.glossing.gloss(self._restated(), self._found_lemma)
        return self._gloss

    def _found_lemma(self) -> str:
        if self._lemma is None:
            describer = self._describer
            self._lemma = describer.glossing.lemma(self._restated(), self.word, self._stated_lemma, describer)
        return self._lemma

    def _restated(self) -> Morphemes:
        entries = self._entries
        for lemma, places in self._structure.stated_lemmas:
            entries = self._describer.glossing.restated(entries, self._names.get(lemma, lemma), places)
        return entries

    def _stated_lemma(self) -> str | None:
        atom = self._structure.named_lemma
        return atom and self._names.get(atom, atom)

    def _blocking_value(self) -> str | None:
        atom = self._structure.blocking_value
        return atom and self._names.get(atom, atom)

    def _has_guess(self) -> bool:
        for entry in self._entries:  # noqa: SIM110
            if entry.guessed:
                return True
        return False

    def _found_parts(self) -> list[Parts]:
        """Those of each entry."""
        if self._parts is None:
            finder = self._describer.parts
            self._parts = [finder.of(entry) if entry.parts else entry.lexical for entry in self._entries]
        return self._parts

    def _bracketing(self) -> str:
        if (grouping := self._structure.grouping) is None:
            return ""
        each = self._found_parts()
        if () in each:
            # An entry that shows as no part changes the brackets around it.
            return bracketed(grouped(grouping, each))
        texts = [parts if type(parts) is str and parts.isalpha() else bracketed(parts) for parts in each]
        return self._structure.bracketing.format(*texts)


class Analysis(AnalysisCore, Pictured):
    """One way to take a word apart."""

    @cached_property
    def guessed(self) -> bool:
        """Is a stem missing from the lexicon?"""
        return self._has_guess()

    @cached_property
    def _why_whole(self) -> str | None:
        """Why an entry is shown whole, if a limit stopped the search for its parts."""
        found = self._found_parts() if has_parts(self._entries) else []
        reasons = [parts.cut_short for parts in found if isinstance(parts, LeftWhole)]
        return reasons[0] if reasons else None

    @cached_property
    def _grafted(self) -> "tuple[Derivation | None, Morphemes]":
        """The derivation down to the entries' parts, and the entries of its leaves."""
        derivation, entries = self._structure.derivation, self._entries
        return (
            self._describer.parts.grafted(derivation, entries)
            if derivation and has_parts(self._entries)
            else (derivation, entries)
        )

    def __getstate__(self) -> dict[str, Any]:
        """The grammar stays behind, so all that needs it is worked out first."""
        return {name: getattr(self, name) for name in _PICKLED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)

    @property
    def features(self) -> Any:
        """The feature structure as nested dictionaries, with a list for a disjunction."""
        return self.dag.plain()

    @cached_property
    def dag(self) -> Dag:
        """The feature structure itself, with its re-entrancy. It prints as a matrix."""
        return self._structure.dag.renamed(self._names)

    @cached_property
    def readings(self) -> list[Reading]:
        """The word's tags, where the grammar maps its features to Universal Dependencies."""
        return [reading.copy() for reading in self._structure.readings]

    @cached_property
    def morphemes(self) -> list[str]:
        return [unescaped(form) for parts in self._found_parts() for form in morphemes(parts) if form]

    @cached_property
    def sources(self) -> list[dict[str, str | int]]:
        """Where it comes from, in order: the name, file and line of each entry, and of each lexd pattern."""
        return [{"name": e.name, "file": e.source.name, "line": e.line} for e in self._entries]

    @cached_property
    def _is_by_pattern(self) -> bool:
        return self._entries[0].is_pattern_line

    @cached_property
    def _display_order(self) -> tuple[str, ...]:
        return self._structure.grammar.display_order

    @cached_property
    def _category_feature(self) -> str:
        return self._structure.grammar.category_feature

    @cached_property
    def bracketing(self) -> str:
        """The morphemes as the word grammar groups them: `[[swim er] s]`. With no such grammar, empty."""
        return self._bracketing()

    @cached_property
    def tree(self) -> "Tree | None":
        """The word's structure, if there is a word grammar."""
        from morphbear.wordgrammar.trees import tree

        derivation, entries = self._grafted
        if derivation is None:
            return None
        leaves = [(unescaped(entry.lexical), entry.gloss, entry.weight) for entry in entries]
        return tree(derivation, self._category_feature, leaves.__getitem__, self._names)

    @cached_property
    def _node_origins(self) -> list[Origin | None]:
        """Where each node of the tree was written, mothers first."""
        derivation, entries = self._grafted
        return [
            node.rule.origin if node.rule else None if node.token is None else entries[node.token].origin
            for node in (derivation.nodes() if derivation else ())
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "lexical": self.lexical,
            "gloss": self.gloss,
            "lemma": self.lemma,
            "features": self.features,
            **sharing(self.dag),
            "readings": self.readings,
            "guessed": self.guessed,
            "bracketing": self.bracketing,
            "weight": round(self.weight, 6),
            **({"sources": self.sources} if self._is_by_pattern else {}),
            **({"cut_short": self._why_whole} if self._why_whole else {}),
        }

    def _is_written(self, lexical: str) -> bool:
        """Is this its lexical string, with each entry either whole or in its parts?"""
        entries, written = self._entries, self._describer.lexical
        ways: list[list[Parts]] = [[]]
        for at, (entry, parts) in enumerate(zip(entries, self._found_parts(), strict=True)):
            if not entry.parts:
                ways = [[*way, parts] for way in ways]
                continue
            choices = [entry.lexical, *cuts(parts, partial(self._may_be_in, lexical, entry))]
            ways = [[*way, choice] for way in ways for choice in dict.fromkeys(choices)]
            ways = [way for way in ways if lexical.startswith(written(entries[: at + 1], way))]
        return any([written(entries, way) == lexical for way in ways])  # noqa: C419

    def _may_be_in(self, lexical: str, entry: Entry, parts: Parts) -> bool:
        return self._describer.lexical((entry,), [parts]) in lexical

    def _again(self) -> "Analysis":
        return Analysis(self.word, self._entries, self._structure, self._names, self._describer)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """It has the entries whole, since to compare analyses must not set off a search for their parts."""
        forms = tuple([entry.lexical for entry in self._entries])
        whole = (
            (forms, self._structure.bracketing)
            if has_parts(self._entries)
            else (self.lexical, self.bracketing)
        )
        return self.word, whole, self.gloss, self.lemma, self.guessed

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Analysis) or self.gloss != other.gloss:
            return False
        return self._key == other._key and self.dag == other.dag

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        features = one_line(self.dag, self._display_order)
        return f"<Analysis {self.lexical} {self.gloss} {features}>"
