"""What the page shows of one sentence: its parses, or else the feature clash and its largest constituents."""

from collections.abc import Iterable
from itertools import islice

from morphbear.analyzer import Analyzer
from morphbear.drawing.matrices import matrix_figure
from morphbear.drawing.trees import tree_figure
from morphbear.errors import Origin
from morphbear.integrations.replies import Json
from morphbear.parser import Parses
from morphbear.parser.clashes import Clash
from morphbear.parser.pairing import has_sentences, parser_of, words_of
from morphbear.web.columns import place_json
from morphbear.web.wordtests import refuse_undecided
from morphbear.wordgrammar.forest import Derivation

_MOST_PARSES = 12


def as_sentence(analyzer: Analyzer, item: str) -> Parses | None:
    """The parses of an item of several words, or None if it is to be shown only as a word.

    A compound such as *ice cream* may be both. One that has neither a parse nor a clash is only a word.
    """
    if not _has_several_words(analyzer, item):
        return None
    parses = parser_of(analyzer)._or_none(item)
    return parses if parses or parses.clashes or not is_word(analyzer, item) else None


def is_word(analyzer: Analyzer, item: str) -> bool:
    """Whether an item is to be shown as a word. A sentence is, only if the morphology analyses it whole."""
    if not _has_several_words(analyzer, item):
        return True
    words = words_of(analyzer)
    return words._grammar.lexicon is not None and bool(words._or_none(item, guess=False))


def _has_several_words(analyzer: Analyzer, item: str) -> bool:
    return len(item.split()) > 1 and has_sentences(analyzer)


def answer(parses: Parses) -> Json:
    labels = [f"{parses.count:,} parse{'s' * (parses.count > 1)}"] if parses else []
    failure = None
    if not parses and not parses.cut_short:
        failure = ": ".join(["no parse", *(clash.message for clash in parses.clashes[:1])])
    return {"labels": labels, "failure": failure, "cut_short": parses.cut_short}


def detail(parses: Parses) -> Json:
    return {
        "count": str(parses.count),
        "parses": [_drawn(parses, parse) for parse in islice(parses._derivations(), _MOST_PARSES)],
        "pieces": [_drawn(parses, piece)["tree"] for piece in parses._piece_derivations()],
        "clashes": [{"message": clash.message, "places": _places(clash)} for clash in parses.clashes],
        "reason": parses._lack(),
        "cut_short": parses.cut_short,
    }


def line_to_keep(parses: Parses, sentence: str) -> str:
    """A line for a `.sentences` file that says what the answer is now."""
    text = " ".join(sentence.split())
    refuse_undecided(parses)
    return (
        text
        if parses
        else "  ".join([f"*{text}", *(f'"{c.message}"' for c in parses.clashes[:1] if c.sides)])
    )


def _drawn(parses: Parses, derivation: Derivation) -> Json:
    tree, order = parses._tree(derivation), parses._cache.grammar.patr.display_order
    return {
        "tree": tree_figure(tree, _origins(derivation)).inline(tree.bracketed(), links=True),
        "matrix": matrix_figure(tree.dag, order).inline(repr(tree.dag)),
    }


def _origins(derivation: Derivation) -> Iterable[Origin | None]:
    for node in derivation.nodes():
        yield node.rule.origin if node.rule else node.token and node.token.entries[0].origin


def _places(clash: Clash) -> list[Json]:
    named = [*((side.name, side.origin) for side in clash.sides), (clash.equation, clash.origin)]
    return [place_json(at) | {"name": name, "text": at.text} for name, at in named if at.file]
