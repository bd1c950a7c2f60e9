"""Cutting a sentence into words, and looking each one up."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING

from morphbear.analysis import Analysis, Answers
from morphbear.analyzer import Analyzer
from morphbear.engine.analysing import usual
from morphbear.engine.treebank import analyses_in_text, tokens_among
from morphbear.errors import MorphbearError
from morphbear.features import Dag
from morphbear.grammar import Grammar, SentenceSettings
from morphbear.lexicon.entries import WHOLE_WORDS, Entry
from morphbear.limits import Budget
from morphbear.parser.leaves import NO_CATEGORY, LeafMaker, Token
from morphbear.support.memory import Memo, Memory
from morphbear.text.tokens import Tokeniser, telling_capitals
from morphbear.wordgrammar.chart import Leaves
from morphbear.wordgrammar.forest import Leaf

if TYPE_CHECKING:
    from morphbear.parser.tag_weights import TagWeights

Span = tuple[int, int]

_WORD_COST = 50
"""Of the `work` limit."""


@dataclass(slots=True)
class Words:
    """The words of one sentence."""

    sentence: str
    texts: list[str] = field(default_factory=list)
    lattice: dict[Span, Leaves] = field(default_factory=dict)
    """The senses of each word that is known, and of each phrase that is listed."""

    def characters(self, first: int, last: int) -> Span:
        """Where in the sentence the words from one to another are."""
        starts, end = [], 0
        for text in self.texts[: last + 1]:
            starts.append(self.sentence.index(text, end))
            end = starts[-1] + len(text)
        return starts[first], end

    @property
    def unknown(self) -> list[str]:
        covered = {at for start, end in self.lattice for at in range(start, end)}
        return list(dict.fromkeys(word for at, word in enumerate(self.texts) if at not in covered))


class Vocabulary:
    def __init__(self, grammar: Grammar, words: Analyzer | None, memory: Memory) -> None:
        self._grammar = grammar
        self._words = words
        self._memory = memory
        self._maker = LeafMaker(grammar.patr, memory)
        self._read_as = {**(words._grammar.read_as if words else {}), **grammar.read_as}
        self._settings = SentenceSettings(
            **{**(words._grammar.sentences if words else {}), **grammar.sentences}
        )
        self._chunks = Memo[tuple[str, bool], list[str]](memory, 0.5)
        self._analysed = Memo[str, Answers[Analysis]](memory, 2)
        self._senses = Memo[tuple[str, bool], tuple[Leaves, str | None]](memory, 2)
        self._entries = Memo[str, Leaves](memory)
        self._uncategorised: set[Leaves] = set()
        self._quoted = {word: word.count(" ") + 1 for word in grammar.patr.quoted_words}
        """The daughters that rules have in quotes, and how many words each is."""
        self._with_quoted = Memo[tuple[Leaves | None, str], Leaves](memory)

    @cached_property
    def _tokeniser(self) -> Tokeniser:
        """It gets what stands between two spaces, and any of that may be a word of either lexicon."""
        return Tokeniser(self._is_known, bool, self._read_as, phrases=False)

    @cached_property
    def _longest_phrase(self) -> int:
        """The most words that an entry of the sentence grammar's own lexicon has."""
        sections = self._grammar.words.sections
        return 1 + max((entry.lexical.count(" ") for section in sections for entry in section), default=0)

    def read(self, sentence: str | Sequence[str], budget: Budget) -> Words:
        """Words are divided by spaces, and a word that is not listed gives up its punctuation.

        The tokens of a list stay whole, but its clitics are divided as the sentence grammar has them.
        """
        is_text = isinstance(sentence, str)
        chunks = sentence.split() if isinstance(sentence, str) else self._rejoined(sentence)
        words = Words(sentence if isinstance(sentence, str) else " ".join(chunks))
        budget.spend(len(chunks) * _WORD_COST)
        has_lexicon = self._grammar.lexicon is not None
        listed = {at for span, _ in self._phrases(chunks) for at in range(*span)} if has_lexicon else ()
        texts, known, cut, last = words.texts, words.lattice, self._chunks, len(chunks) - 1
        for at, chunk in enumerate(chunks):
            texts += (
                [chunk]
                if at in listed
                else cut.get((chunk, at == last)) or self._cut(chunk, at == last, budget)
                if is_text
                else [chunk[start:end] for start, end in self._without_clitics(chunk, 0, len(chunk), budget)]
            )
        budget.spend((len(texts) - len(chunks)) * _WORD_COST)
        if has_lexicon:
            known.update(self._phrases(texts))
        for at, word in enumerate(zip(texts, telling_capitals(texts), strict=True)):
            if (span := (at, at + 1)) not in known:
                senses, cut_short = self._senses.get(word) or self._senses_of(*word)
                if cut_short:
                    budget.cut(f'for "{word[0][:40]}", {cut_short}')
                if senses.all:
                    known[span] = senses
        for size in set(self._quoted.values()) if self._quoted else ():
            for start in range(len(texts) - size + 1):
                span = (start, start + size)
                if both := self._or_quoted(" ".join(texts[start : start + size]), known.get(span)):
                    known[span] = both
        return words

    def _rejoined(self, tokens: Sequence[str]) -> list[str]:
        if not all(isinstance(token, str) and token.strip() for token in tokens):
            raise MorphbearError("each token must be a string that is not empty or only spaces")
        return list(map("".join, tokens_among(self._words._engine, tokens)) if self._words else tokens)

    @cached_property
    def tag_weights(self) -> "TagWeights | None":
        if self._words is None or (model := self._words._model) is None:
            return None
        from morphbear.parser.tag_weights import TagWeights

        return TagWeights(self._words, model, self._analyses, self._memory)

    def senses(self, text: str, budget: Budget) -> Sequence[Leaf]:
        """Those of a word or a listed phrase, wherever it may stand."""
        found = self._listed(text)
        if found is None and " " not in text:
            found, cut_short = self._senses.get((text, False)) or self._senses_of(text, False)
            if cut_short:
                budget.cut(f'for "{text[:40]}", {cut_short}')
        found = self._or_quoted(text, found) or found
        return found.all if found else ()

    def _or_quoted(self, text: str, senses: Leaves | None) -> Leaves | None:
        """If a rule quotes this text, its senses with one more for that."""
        word = text if text in self._quoted else text[:1].lower() + text[1:]
        if word not in self._quoted:
            return None
        if (senses, text) not in self._with_quoted:
            patr = self._grammar.patr
            origin = next(rule.origin for rule in patr.rules if word in rule.words)
            source = next(source for source in self._grammar.files if source.name == origin.file)
            entry = Entry(word, word, WHOLE_WORDS, source, origin.line)
            dag = Dag.of({patr.category_feature: f'"{word}"', patr.lexical_feature: word})
            quoted = Leaf(dag, Token(text, "", (entry,), {}, 0.0))
            self._with_quoted[senses, text] = Leaves([quoted, *(senses.all if senses else ())])
        return self._with_quoted[senses, text]

    def without_category(self, words: Words) -> list[str]:
        """Those of the words that have none in any sense, each with its gloss."""
        tokens = (senses.all[0].token for senses in words.lattice.values() if senses in self._uncategorised)
        named = (token.text + f" ({token.gloss})" * (token.gloss not in ("", token.text)) for token in tokens)
        return list(dict.fromkeys(named))

    def _gathered(self, senses: Iterable[Leaf]) -> Leaves:
        gathered, feature = Leaves(senses), self._grammar.patr.category_feature
        if all(sense.dag.atom(feature) == NO_CATEGORY for sense in gathered.all):
            self._uncategorised.add(gathered)
        return gathered

    def _cut(self, chunk: str, is_last: bool, budget: Budget) -> list[str]:
        budget.spend(len(chunk))
        size = len(chunk)
        spans: Iterable[Span]
        if (
            is_last
            and chunk[-1] in self._settings.ends
            and chunk[:-1].isalpha()
            and self._is_known(chunk[:-1])
        ):
            spans = [(0, size - 1), (size - 1, size)]
        else:
            spans = [(0, size)] if chunk.isalpha() or self._is_known(chunk) else self._tokeniser.spans(chunk)
        self._chunks[chunk, is_last] = [
            chunk[start:end] for span in spans for start, end in self._without_clitics(chunk, *span, budget)
        ]
        return self._chunks[chunk, is_last]

    def _without_clitics(self, chunk: str, start: int, end: int, budget: Budget) -> list[Span]:
        clitics: list[Span] = []
        while size := self._clitic(chunk[start:end]):
            budget.spend(_WORD_COST + end - start)
            clitics.insert(0, (end - size, end))
            end -= size
        return [(start, end), *clitics]

    def _clitic(self, word: str) -> int:
        """The length of the clitic that a word ends in. A word that is known must show it in its features."""
        ending = word.translate(self._read_as).lower()
        for clitic in self._grammar.patr.clitics:
            for form in clitic.forms:
                ends_so = len(word) > len(form) and ending.endswith(form)
                if ends_so and not self._listed(word):
                    known = [analysis for analysis in self._analyses(word) if not analysis.guessed]
                    if not known or any(analysis.dag.get(*clitic.path) for analysis in known):
                        return len(form)
        return 0

    def _is_known(self, word: str) -> bool:
        """A word whose answer was cut short stays whole, so that the sentence's answer says so."""
        if word in self._quoted or self._listed(word):
            return True
        found = self._analyses(word)
        return bool(found.cut_short) or not all(analysis.guessed for analysis in found)

    def _analyses(self, word: str) -> Answers[Analysis]:
        if word not in self._analysed:
            self._analysed[word] = analyses_in_text(self._words._engine, word) if self._words else Answers()
        return self._analysed[word]

    def _senses_of(self, word: str, is_telling: bool) -> tuple[Leaves, str | None]:
        """With the reason if there may be more. A capital `is_telling` if it is in mid-sentence."""
        found, settings = self._analyses(word), self._settings
        as_written = any(analysis.word == word for analysis in found)
        weighed = [
            (analysis, analysis.weight + settings.lost_capital * (is_folded and is_telling))
            for analysis in found
            if not ((is_folded := as_written and analysis.word != word) and analysis.guessed)
        ]
        likeliest, least = min(weighed, key=itemgetter(1), default=(None, 0.0))
        common, feature = set(map(id, usual(found))), self._grammar.patr.category_feature
        senses: dict[tuple[Dag, tuple[object, ...]], Leaf] = {}
        for analysis, weight in weighed:
            rival = likeliest.dag.atom(feature) if likeliest and weight > least + settings.unusual else None
            extras = {
                "usually": rival or "itself",
                "seldom": "-+"[
                    weight > least + settings.seldom or (bool(rival) and id(analysis) not in common)
                ],
                "capital": "-+"[is_telling or analysis.word[:1].isupper()],
            }
            for sense in self._maker.of_analysis(analysis, word, weight, extras):
                senses.setdefault((sense.dag, tuple(sense.token.hidden.items())), sense)
        every: Sequence[Leaf] = list(senses.values())
        if len({sense.token.tags for sense in every}) > 1 and self.tag_weights:
            every = self.tag_weights.anywhere(word, every, settings.seldom)
        self._senses[word, is_telling] = self._gathered(every), found.cut_short
        return self._senses[word, is_telling]

    def _listed(self, text: str) -> Leaves | None:
        """What the sentence grammar's own lexicon has for a word or a phrase."""
        grammar = self._grammar
        if grammar.lexicon is None or text in self._entries:
            return self._entries.get(text)
        for spelling in dict.fromkeys((text, text[:1].lower() + text[1:])):
            entries = (
                entry for section in grammar.words.sections for entry in grammar.trees.find(section, spelling)
            )
            if senses := [sense for entry in entries for sense in self._maker.of_entry(entry, text)]:
                return self._entries.setdefault(text, self._gathered(senses))
        return None

    def _phrases(self, words: list[str]) -> Iterator[tuple[Span, Leaves]]:
        for start in range(len(words)):
            for end in range(start + 1, min(len(words), start + self._longest_phrase) + 1):
                if found := self._listed(" ".join(words[start:end])):
                    yield (start, end), found
