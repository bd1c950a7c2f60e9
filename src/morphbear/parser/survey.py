"""How many of a corpus's sentences a grammar parses, and what most often stands in the way of the rest."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from morphbear.errors import LimitError
from morphbear.parser import Parser

_EXAMPLES = 3


class Outcome(NamedTuple):
    """What became of one sentence. It is plain data, so that another process can find it."""

    sentence: str
    parses: int
    unknown: list[str]
    clash: tuple[str, str, str, int] | None
    """The equation and the rule of its first clash, and their file and line."""
    rules: list[tuple[str, int]]
    """The file and the line of each rule in its likeliest parse."""
    is_cut_short: bool


def outcome(parser: Parser, sentence: str) -> Outcome:
    parses = parser._or_none(sentence)
    clashes = [(c.equation, c.rule, c.origin.file, c.origin.line) for c in parses.clashes]
    try:
        nodes = list(next(parses._derivations()).nodes()) if parses else []
    except LimitError:
        nodes = []
    rules = [(node.rule.origin.file, node.rule.origin.line) for node in nodes if node.rule]
    return Outcome(
        sentence, parses.count, parses.unknown_words, next(iter(clashes), None), rules, bool(parses.cut_short)
    )


class SentenceSurvey:
    """It keeps counts, and the shortest few sentences of each kind of failure."""

    def __init__(self, parser: Parser) -> None:
        self._unused = {
            (rule.origin.file, rule.origin.line): rule.name for rule in parser._grammar.patr.rules
        }
        self._parses: Counter[int] = Counter()
        """How many sentences have each number of parses."""
        self._cut_short = 0
        self._unknown: Counter[str] = Counter()
        self._with_unknown = 0
        self._failures: Counter[tuple[str, str, str, int] | None] = Counter()
        """By their clash, for the sentences whose words are all known."""
        self._examples: dict[tuple[str, str, str, int] | None, list[str]] = {}

    def add(self, found: Outcome) -> None:
        self._parses[found.parses] += 1
        self._unknown.update(found.unknown)
        self._with_unknown += bool(found.unknown)
        self._cut_short += found.is_cut_short
        for place in found.rules:
            self._unused.pop(place, None)
        if not (found.parses or found.unknown or found.is_cut_short):
            self._failures[found.clash] += 1
            examples = dict.fromkeys([*self._examples.get(found.clash, ()), found.sentence])
            self._examples[found.clash] = sorted(examples, key=len)[:_EXAMPLES]

    @property
    def _median(self) -> int:
        """Of the sentences that have a parse. A mean would be that of the one most ambiguous sentence."""
        left = (self._parses.total() - self._parses[0]) / 2
        for count in sorted(filter(None, self._parses)):
            if (left := left - self._parses[count]) <= 0:
                return count
        return 0

    def to_json(self, top: int | None) -> dict[str, Any]:
        clashes = [(clash, count) for clash, count in self._failures.most_common() if clash]
        return {
            "sentences": self._parses.total(),
            "parsed": self._parses.total() - self._parses[0],
            "median_parses": self._median,
            "with_unknown_words": self._with_unknown,
            "sentences_cut_short": self._cut_short,
            "unknown_words": [{"word": word, "sentences": n} for word, n in self._unknown.most_common(top)],
            "clashes": [
                dict(zip(("equation", "rule", "file", "line"), clash, strict=True))
                | {"sentences": count, "examples": self._examples[clash]}
                for clash, count in clashes[:top]
            ],
            "no_rule": {"sentences": self._failures[None], "examples": self._examples.get(None, [])},
            "unused_rules": [
                {"rule": name, "file": file, "line": line} for (file, line), name in self._unused.items()
            ][:top],
        }

    def lines(self, top: int) -> Iterator[str]:
        report = self.to_json(top)
        total, parsed = report["sentences"], report["parsed"]
        median = f", with a median of {self._median:,} parse{'s' * (self._median != 1)}" if parsed else ""
        yield f"Sentences parsed: {parsed:,} of {total:,} ({parsed / max(1, total):.1%}){median}"
        if self._cut_short:
            yield f"Cut short by a limit: {self._cut_short:,}"
        if self._unknown:
            yield f"\nUnknown words, in {self._with_unknown:,} of the sentences"
            yield from (f"{found['sentences']:7,}  {found['word']}" for found in report["unknown_words"])
        if self._failures:
            yield "\nWhat stops the sentences whose words are known"
        for found in report["clashes"]:
            yield "{sentences:7,}  {equation}, in the rule {rule} ({file}:{line})".format(**found)
            yield from (f"{'':11}{example}" for example in found["examples"])
        if self._failures[None]:
            yield f"{self._failures[None]:7,}  no one equation, so a rule or a reading may be missing"
            yield from (f"{'':11}{example}" for example in self._examples[None])
        if self._unused and parsed:
            yield f"\nRules in no likeliest parse: {len(self._unused):,}"
            yield from (
                f"{'':9}{rule['rule']} ({rule['file']}:{rule['line']})" for rule in report["unused_rules"]
            )
