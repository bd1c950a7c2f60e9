"""The rules, contexts and affixes that no test exercises."""

from collections.abc import Iterable, Iterator, Sequence

from morphbear.analysis import Analysis
from morphbear.analyzer import Analyzer
from morphbear.errors import Origin
from morphbear.explaining.explainer import Explainer
from morphbear.explaining.explanation import Kind
from morphbear.explaining.trace import RuleUse
from morphbear.explaining.work import share
from morphbear.lexicon.entries import Entry
from morphbear.testing.affixes import affixes
from morphbear.testing.cases import Case
from morphbear.testing.sentences import rules_used
from morphbear.wordgrammar.forest import Derivation


class Coverage:
    def __init__(self, analyzer: Analyzer, cases: Iterable[Case]) -> None:
        self._analyzer = analyzer
        self._explainer = Explainer(analyzer._engine)
        self._spelling_rules: set[RuleUse] = set()
        self._entries: set[Entry | Origin] = set()
        self._rules: set[Origin] = set()
        for case in cases:
            if case.pairs:
                self._spelling_rules.update(self._explainer.tracer.trace_pairs(case.pairs).rules_used())
            if case.is_sentence:
                self._rules |= rules_used(case.words[0], analyzer)
                continue
            for word in case.words if analyzer._grammar.lexicon else ():
                self._word(word, case.is_starred)

    def _word(self, word: str, is_starred: bool) -> None:
        """A word with no analysis exercises the rules that block its nearest miss."""
        analyses = self._analyzer.analyze(word, guess=False if is_starred else None, seldom=True)
        explainer, budget = self._explainer, self._analyzer._engine.begin(word)
        for analysis in analyses:
            with share(budget, 1) as part:
                trace = explainer.tracer.trace(analysis._entries, analysis.word, part, analysis)
                self._spelling_rules.update(trace.rules_used())
        if not analyses:
            is_guessed = bool(self._analyzer.analyze(word))
            for miss in explainer.near_misses(word, is_guessed, budget)[:1]:
                if miss.reasons[0].kind in (Kind.BLOCKED, Kind.FILTER):
                    self._spelling_rules.update(miss.trace.rules_used())
        self._built(analyses)

    def _built(self, analyses: Sequence[Analysis]) -> None:
        for analysis in analyses:
            self._entries.update(analysis._entries)
            if self._analyzer._grammar.words.subnetwork:
                # One line is then many entries: a reduplicant has other letters in each word.
                self._entries.update(entry.origin for entry in analysis._entries)
            waiting: list[Derivation] = list(filter(None, [analysis._structure.derivation]))
            for node in waiting:
                waiting += node.daughters
                self._rules.update([node.rule.origin] if node.rule else [])

    def gaps(self) -> list[tuple[Origin, str]]:
        grammar = self._analyzer._grammar
        named = {rule.origin: rule.name for rule in grammar.patr.rules}
        unused = [(origin, f"rule {name}") for origin, name in named.items() if origin not in self._rules]
        return [*self._explainer.tracer.unexercised(self._spelling_rules), *unused, *self._affix_gaps()]

    def _affix_gaps(self) -> Iterator[tuple[Origin, str]]:
        for entry in affixes(self._analyzer._engine):
            if entry.lexical and self._entries.isdisjoint((entry, entry.origin)):
                yield entry.origin, f"affix {entry.lexical}"
