"""What a parser answers with."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any

from morphbear.analysis import Answers
from morphbear.errors import LimitError
from morphbear.limits import Budget, noting_cut
from morphbear.parser.cache import Cache
from morphbear.parser.clashes import Clash
from morphbear.parser.nodes import encoded
from morphbear.parser.vocabulary import Words
from morphbear.wordgrammar.forest import Derivation, Edge
from morphbear.wordgrammar.ranking import ranked
from morphbear.wordgrammar.trees import Tree


@contextmanager
def within_depth() -> Iterator[None]:
    """Trees and feature structures are built by recursion. Where that goes too deep, say so."""
    try:
        yield
    except RecursionError:
        raise LimitError("this sentence's trees or their features nest too deeply to build") from None


class Parses:
    """The parses of one sentence, likeliest first. They are counted packed, and built as you iterate."""

    def __init__(
        self, words: Words, edges: list[Edge], pieces: list[Edge], cache: Cache, cut: str | None
    ) -> None:
        self.sentence = words.sentence
        self.count = sum([edge.count for edge in edges])
        self.unknown_words = [] if edges else words.unknown
        self.cut_short = cut
        """If there may be more parses than were counted, the reason."""
        self._words = words
        self._edges = edges
        self._pieces = pieces
        self._cache = cache
        self._nodes = cache.nodes
        self._found_clashes: Answers[Clash] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """The forest travels, and the grammar stays behind. So what needs the grammar is worked out first."""
        kept = (
            "sentence",
            "count",
            "unknown_words",
            "cut_short",
            "_nodes",
            "_missing",
            "_start",
            "_edges",
            "_pieces",
        )
        return {name: getattr(self, name) for name in kept} | {"_found_clashes": self._look_for_clashes()}

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Tree]:
        return map(self._tree, self._derivations())

    @property
    def pieces(self) -> list[Tree]:
        """Where there is no parse, the fewest constituents that cover the words that are known."""
        return list(map(self._tree, self._piece_derivations()))

    @property
    def clashes(self) -> list[Clash]:
        """Where there is no parse, what disagrees in the likeliest tree with one failed unification."""
        return list(self._look_for_clashes())

    def _look_for_clashes(self) -> Answers[Clash]:
        # Python 3.11's `cached_property` has one lock for all instances, which would make threads wait.
        if self._found_clashes is None:
            self._found_clashes = self._find_clashes()
        return self._found_clashes

    def _find_clashes(self) -> Answers[Clash]:
        if self or self.unknown_words or not self._pieces:
            return Answers()
        try:
            with within_depth():
                budget = Budget(self._cache.grammar.limits)
                return Answers(self._cache.clash_finder.clashes(self._words, budget))
        except LimitError as error:
            return Answers((), f"in the search for a clash, {error}")

    @cached_property
    def _missing(self) -> str | None:
        """What the grammar lacks, if there is no parse and some word has no category."""
        feature = self._cache.grammar.patr.category_feature
        bare = {} if self else self._cache.vocabulary.without_category(self._words)
        if not bare:
            return None
        return (
            f"these words have no category: {', '.join(bare)}. Give them a <{feature}>, or say what "
            'their tags mean: in lines such as "Tag <n> is [cat: N]", or with apertium-tags or giellalt-tags'
        )

    @cached_property
    def _start(self) -> list[str]:
        """The start symbols, if there is no parse but the whole sentence is a phrase of another category."""
        patr = self._cache.grammar.patr
        is_whole = len(self._pieces) == 1 and not self.unknown_words
        return (
            list(patr.start)
            if is_whole and self._pieces[0].dag.atom(patr.category_feature) not in patr.start
            else []
        )

    def _lack(self) -> str | None:
        return f"unknown words: {' '.join(self.unknown_words)}" if self.unknown_words else self._missing

    def _reasons(self) -> list[str]:
        """Why there is no parse, for a person to read."""
        if lack := self._lack():
            return [f"no parse; {lack}"]
        pieces = [f"  {piece.bracketed()}" for piece in self.pieces]
        heading = "cut short before any parse" if self.cut_short else "no parse"
        heading += "; the largest pieces are" * bool(pieces)
        if self._start and not self.cut_short:
            category, start = self.pieces[0].category, " or ".join(self._start)
            pieces.append(
                f"the whole sentence is of the category {category}, but the start symbol is {start}"
            )
        clashes = self._look_for_clashes()
        return [heading, *pieces, *map(str, clashes), *filter(None, [clashes.cut_short])]

    def _derivations(self) -> Iterator[Derivation]:
        with within_depth():
            yield from (derivation for _, derivation in ranked(self._edges))

    @within_depth()
    def _piece_derivations(self) -> list[Derivation]:
        return [piece.lightest() for piece in self._pieces]

    @within_depth()
    def _tree(self, derivation: Derivation) -> Tree:
        return self._nodes.tree(derivation, derivation.dag)

    def to_json(self, max_parses: int = 10) -> dict[str, Any]:
        """The count, and the first `max_parses` parses."""
        with within_depth():
            record: dict[str, Any] = json.loads(self._json(max_parses))
        return record

    def _json(self, max_parses: int) -> str:
        """The same as text, which is pieced together from that of the nodes."""
        write = self._nodes.json
        first = islice(ranked(self._edges), max_parses)
        with within_depth():
            parses = [write(tree, f'"weight": {round(weight, 6)}, ') for weight, tree in first]
            pieces = [write(piece.lightest()) for piece in self._pieces]
        text = (
            f'{{"sentence": {encoded(self.sentence)}, "count": {self.count}, "parses": [{", ".join(parses)}]'
        )
        more: dict[str, Any] = {}
        if not self:
            text += f', "pieces": [{", ".join(pieces)}]'
            clashes = [clash.to_json() for clash in self.clashes]
            more = {"unknown_words": self.unknown_words, "clashes": clashes}
            more |= {"start_symbols": self._start} if self._start else {}
            more |= {"missing": missing} if (missing := self._missing) else {}
        more = noting_cut(more, self.cut_short or self._look_for_clashes().cut_short)
        return f"{text}, {encoded(more)[1:]}" if more else f"{text}}}"
