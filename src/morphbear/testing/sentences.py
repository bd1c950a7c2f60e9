"""What a sentence test asserts about a parser."""

from collections.abc import Collection, Iterator
from itertools import islice

from morphbear.analyzer import Analyzer
from morphbear.errors import Origin
from morphbear.features import EMPTY, Dag, constrain, expansions
from morphbear.notations.native.sentencetests import SentenceTest
from morphbear.parser import Parses
from morphbear.parser.pairing import parser_of
from morphbear.testing.checks import Unexplaining, has_features
from morphbear.testing.lacking import refuse_unknown_features
from morphbear.wordgrammar.trees import Tree

_MOST_SHOWN = 5


def sentence_test(test: SentenceTest, analyzer: Analyzer) -> str | None:
    """The reason why the test fails, or None if it passes."""
    parses = parser_of(analyzer).parse(test.sentence)
    first = next(iter(parses), None)
    if first is None:
        if not (test.starred or test.count == 0) or parses.unknown_words or parses.cut_short:
            why = ["no parse"] if isinstance(analyzer, Unexplaining) else parses._reasons()
            return "\n".join([*why, parses.cut_short or ""]).rstrip()
        lacking = [text for text in test.reasons if not any(text in c.message for c in parses.clashes)]
        return "\n".join([f'no clash says "{lacking[0]}"', *parses._reasons()]) if lacking else None
    if test.starred:
        return f"this should have no parse, and has {parses.count:,}; the first is\n  {first.bracketed()}"
    if parses.cut_short and (test.count is not None or test.meanings):
        return f"the parses are cut short, so this is not decided: {parses.cut_short}"
    if test.count not in (None, parses.count):
        trees = [f"  {tree.bracketed()}" for tree in islice(parses, _MOST_SHOWN)]
        return "\n".join(
            [f"this has {parses.count:,} parse{'s' * (parses.count > 1)}, and not {test.count}", *trees]
        )
    have = {(node.category, _letters(node)) for node in nodes(first)}
    for category, words in test.phrases:
        if (category, "".join(words.split())) not in have:
            return f"the first parse has no ({category} {words}); it is\n  {first.bracketed()}"
    if test.features is not None and not has_features(first.dag, test.features):
        refuse_unknown_features([test.features], analyzer)
        return f"the first parse does not have {test.features!r}; it has\n  {first.dag!r}"
    return _wrong_meanings(test, parses, analyzer) if test.meanings else None


def _wrong_meanings(test: SentenceTest, parses: Parses, analyzer: Analyzer) -> str | None:
    if parses.count > (limits := analyzer._grammar.limits).analyses:
        return limits.passed("analyses", "there are too many parses to compare their meanings")
    wanted = [case for meaning in test.meanings for case in expansions(meaning)]
    found = meanings(parses, {name for meaning in wanted for name in meaning.plain()})
    lines = [f"  does not mean {meaning!r}" for meaning in wanted if meaning not in found]
    if lines:
        refuse_unknown_features(test.meanings, analyzer)
    lines += [f"  means {meaning!r}" for meaning in found if meaning not in wanted][:_MOST_SHOWN]
    return "\n".join(["these are not the meanings of the sentence; it", *lines]) if lines else None


def meanings(parses: Parses, features: Collection[str]) -> list[Dag]:
    dags = dict.fromkeys(tree.dag for tree in parses)
    return list(
        dict.fromkeys(case for dag in dags for part in under(features, dag) for case in expansions(part))
    )


def under(features: Collection[str], dag: Dag) -> Iterator[Dag]:
    """What each alternative of a structure has under some features, with its shared values."""
    for option in dag.alternatives:
        kept = [(("kept", name), ("all", name)) for name in features if option.get(name) is not None]
        yield from (whole.get("kept") or EMPTY for whole in constrain([(("all",), option), *kept]))


def rules_used(sentence: str, analyzer: Analyzer) -> set[Origin]:
    """The rules that the first parse of a sentence uses."""
    firsts = parser_of(analyzer).parse(sentence)._derivations()
    return {
        node.rule.origin for first in [next(firsts, None)] if first for node in first.nodes() if node.rule
    }


def nodes(tree: Tree) -> Iterator[Tree]:
    yield tree
    for child in tree.children:
        yield from nodes(child)


def _letters(tree: Tree) -> str:
    """A phrase's text without spaces, since a clitic or comma is a separate word however it was typed."""
    return "".join(node.text.replace(" ", "") for node in nodes(tree))
