"""How a sentence is parsed, in the writer's own rules and entries, or what stands in the way."""

from collections.abc import Iterator
from dataclasses import dataclass
from textwrap import indent
from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.errors import Origin
from morphbear.explaining.explanation import Explanation
from morphbear.features import Dag
from morphbear.features.printing import matrix, one_line
from morphbear.parser.leaves import Token
from morphbear.parser.parses import Parses
from morphbear.wordgrammar.forest import Derivation
from morphbear.wordgrammar.trees import Tree

_MOST_READINGS, _MOST_UNKNOWN = 8, 3


def _cited(origin: Origin) -> dict[str, Any]:
    return {"file": origin.file, "line": origin.line}


@dataclass(frozen=True)
class Step:
    """A phrase with the rule that built it, or one reading of a word with its entries."""

    text: str
    category: str
    dag: Dag
    rule: str
    origins: tuple[Origin, ...]

    def __str__(self) -> str:
        places = ", ".join(dict.fromkeys(f"{origin.file}:{origin.line}" for origin in self.origins))
        if self.rule:
            return f'{self.category} "{self.text}" by the rule {self.rule} ({places})'
        return f"{self.text}  {one_line(self.dag)}  ({places})"

    def to_json(self) -> dict[str, Any]:
        record = {"text": self.text, "category": self.category, "features": self.dag.plain()}
        if self.rule:
            return record | {"rule": self.rule, **_cited(self.origins[0])}
        return record | {"entries": list(map(_cited, self.origins))}


class SentenceExplanation:
    """The likeliest parse of a sentence, or else its pieces, clashes and words. It prints as text."""

    def __init__(self, parses: Parses, words: Analyzer | None) -> None:
        self.parses = parses
        self.phrases: list[Step] = []
        self.words: list[Step] = []
        """The readings that the parse has, or with no parse, all of each word."""
        self.unknown: list[Explanation] = []
        """What the morphology says of the first few unknown words."""
        self._patr = parses._cache.grammar.patr
        self._tree = next(iter(parses), None)
        if self._tree is not None:
            steps = list(_steps(next(parses._derivations()), self._tree))
            self.phrases = [step for step in steps if step.rule]
            self.words = [step for step in steps if not step.rule]
            return
        for _, senses in sorted(parses._words.lattice.items()):
            self.words += dict.fromkeys(self._reading(leaf.dag, leaf.token) for leaf in senses.all)
        if words is not None:
            self.unknown = [words.explain(word) for word in parses.unknown_words[:_MOST_UNKNOWN]]

    def _reading(self, dag: Dag, token: Token) -> Step:
        tree = self.parses._tree(Derivation(dag, None, (), token))
        return _of_word(tree, token)

    def __str__(self) -> str:
        parses, tree = self.parses, self._tree
        if tree is None:
            heading, *reasons = parses._reasons()
            blocks = [
                "\n".join([f"{parses.sentence}: {heading}", *(indent(reason, "  ") for reason in reasons)])
            ]
        else:
            count = f"{parses.count:,} parses. The likeliest:" if parses.count > 1 else "1 parse:"
            blocks = [
                f"{parses.sentence} has {count}",
                f"{tree}\n{matrix(tree.dag, self._patr.display_order)}",
            ]
            blocks += (
                ["\n".join(["Phrases", *(f"  {step}" for step in self.phrases)])] if self.phrases else []
            )
        blocks += ["\n".join(["Words", *self._word_lines()])] if self.words else []
        blocks += map(str, self.unknown)
        blocks += [f"This is cut short: {parses.cut_short}"] if parses.cut_short else []
        return "\n\n".join(blocks)

    def _word_lines(self) -> Iterator[str]:
        by_text: dict[str, dict[str, None]] = {}
        for step in self.words:
            by_text.setdefault(step.text, {})[f"  {step}"] = None
        for text, lines in by_text.items():
            yield from list(lines)[:_MOST_READINGS]
            if len(lines) > _MOST_READINGS:
                yield f"  {text}  has {len(lines) - _MOST_READINGS} more readings"

    def to_json(self) -> dict[str, Any]:
        return self.parses.to_json(1) | {
            "phrases": [step.to_json() for step in self.phrases],
            "words": [step.to_json() for step in self.words],
            "unknown": [explanation.to_json() for explanation in self.unknown],
        }


def _of_word(tree: Tree, token: Token) -> Step:
    return Step(token.text, tree.category, tree.dag, "", tuple(entry.origin for entry in token.entries))


def _steps(node: Derivation, tree: Tree) -> Iterator[Step]:
    """From the top down. The tree has the features, and the derivation has the rules and the entries."""
    if node.rule is not None:
        text = " ".join(token.text for token in node.tokens())
        yield Step(text, tree.category, tree.dag, node.rule.name, (node.rule.origin,))
        for daughter, child in zip(node.daughters, tree.children, strict=True):
            yield from _steps(daughter, child)
    elif node.token is not None:
        yield _of_word(tree, node.token)
