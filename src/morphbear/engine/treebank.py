"""A token as a treebank has it: one reading, chosen to suit what is known, and a word for each clitic."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.engine.analysing import (
    analyses_of_each,
    as_written,
    at_back_off_level,
    nearest_cases,
    remembered_analyses,
    tagged,
)
from morphbear.engine.engine import Engine, within_depth
from morphbear.features import EMPTY, Dag
from morphbear.lexicon.tags import TagSplitter
from morphbear.limits import Budget
from morphbear.support.symbols import shared_length
from morphbear.wordgrammar.readings import Reading, readings, single_features, written
from morphbear.wordgrammar.tags import WORD, priority_union

OTHER = "X"
"""UD's tag for a word of which nothing is known."""


class Given(NamedTuple):
    """What a file, or an earlier step of a pipeline, already says of a word."""

    lemma: str | None = None
    upos: str | None = None
    xpos: str | None = None
    feats: str = ""

    def has_lemma(self, analysis: "Analysis | Word") -> bool:
        return self.lemma is None or self.lemma.casefold() == analysis.lemma.casefold()

    def has_tag(self, reading: Reading) -> bool:
        """A reading with no treebank tag cannot disagree with one."""
        if self.upos is None:
            return self.xpos is None or reading["xpos"] in (self.xpos, "")
        return self.upos == reading["upos"] or self.xpos == reading["xpos"]

    def fit(self, analysis: "Analysis | Word", reading: Reading) -> tuple[int, ...]:
        """The treebank tag says more than the UD tag, so it counts more."""
        stated, given = set(single_features(self.feats)), set(single_features(reading["feats"]))
        names = {feature.partition("=")[0] for feature in stated}
        against = sum([feature.partition("=")[0] in names for feature in given - stated])
        tags = 2 * (self.xpos == reading["xpos"]) + (self.upos == reading["upos"])
        return tags, len(stated & given) - against, self.lemma == analysis.lemma


class Word(NamedTuple):
    form: str
    lemma: str
    reading: Reading | None


def candidates(engine: Engine, form: str, given: Given) -> Answers[Analysis]:
    """The analyses to choose from. A lemma that none has is looked for at the later back-off levels too."""
    found = tagged(engine, form, given.upos, given.xpos)
    if given.lemma is not None and not any(map(given.has_lemma, found)):
        budget, grammar = engine.begin(form), engine.grammar
        may_begin = partial(engine.may_begin_a_word, budget=budget)
        with within_depth():
            for back_off in engine.back_off_levels():
                for spelling in nearest_cases(grammar, as_written(grammar, form), may_begin):
                    found += filter(given.has_lemma, at_back_off_level(engine, spelling, back_off, budget))
        found.cut_short = found.cut_short or budget.cut_short
    return in_text(engine, form, found)


def in_text(engine: Engine, form: str, found: Answers[Analysis]) -> Answers[Analysis]:
    """The analyses of a word of running text, likeliest first."""
    if engine.tags is None:
        return found
    found = simplest_first(engine, form, found)
    found.sort(key=is_other)
    return found


def analyses_in_text(engine: Engine, form: str) -> Answers[Analysis]:
    return in_text(engine, form, within_limits(partial(remembered_analyses, engine, form, None)))


def is_other(analysis: Analysis) -> bool:
    return {reading["upos"] for reading in analysis._structure.readings} == {OTHER}


def simplest_first(engine: Engine, form: str, found: Answers[Analysis]) -> Answers[Analysis]:
    """A transducer's grammar seldom has weights, and leaves capitals to the program that runs it.

    So the word is also tried with fewer, and of the analyses that weigh the same the simplest comes first.
    """
    every = Answers(found, found.cut_short)
    may_begin = partial(engine.may_begin_a_word, budget=Budget(engine.grammar.limits))
    for spelling in () if engine.grammar.fold_case else engine.grammar.letters.smaller(form, may_begin)[1:]:
        every += (more := within_limits(partial(remembered_analyses, engine, spelling, None)))
        every.cut_short = every.cut_short or more.cut_short
    if not all(analysis._structure.is_given for analysis in every):
        return every

    def unlikeliness(analysis: Analysis) -> tuple[float, ...]:
        pieces, readings = splitter_of(engine).pieces(analysis.gloss), analysis._structure.readings
        is_wrong, said = (
            analysis._structure.dag.atom("generate") == "no",
            len(readings[0]["feats"]) if readings else 0,
        )
        stems = sum([not piece.is_tag for piece in pieces])
        return is_wrong, analysis.weight, analysis.word != form, stems, len(pieces), -said

    every.sort(key=unlikeliness)
    return every


_without_meanings = lru_cache(4)(TagSplitter)


def splitter_of(engine: Engine) -> TagSplitter:
    return engine.tags.splitter if engine.tags else _without_meanings(tuple(engine.glossing.declared))


def best_word(form: str, in_token: Sequence[Word], found: Iterable[Analysis], given: Given) -> Word | None:
    """The first reading that suits best, provided that it has the lemma and one of the tags.

    Those that the word has as a part of a longer token come before those of its own analyses.
    """
    alone = (
        Word(form, analysis.lemma, reading)
        for analysis in found
        for reading in _of_one_word(analysis.readings, analysis._structure.is_given)
    )
    fits = [
        (given.fit(word, word.reading), word)
        for word in chain(in_token, alone)
        if word.reading and given.has_lemma(word) and given.has_tag(word.reading)
    ]
    return max(fits, key=itemgetter(0))[1] if fits else None


def _of_one_word(readings: Sequence[Reading], from_tags: bool) -> Sequence[Reading]:
    """A tag such as `<mf>` does not choose among its values, so neither does the word: `Gender=Fem,Masc`."""
    if not from_tags or len({(reading["upos"], reading["xpos"]) for reading in readings}) != 1:
        return readings
    return [
        Reading(
            upos=readings[0]["upos"], xpos=readings[0]["xpos"], feats=written(r["feats"] for r in readings)
        )
    ]


def words_of(engine: Engine, token: str, analysis: Analysis) -> list[Word]:
    """The token's first word, and then its clitics, each with its first reading."""
    every = readings_of_words(engine, token, analysis)
    return [Word(form, lemma, next(iter(readings), None)) for form, lemma, readings in every]


def readings_of_words(
    engine: Engine, token: str, analysis: Analysis
) -> list[tuple[str, str, Sequence[Reading]]]:
    """The form, lemma and readings of each of a token's words."""
    text = as_written(engine.grammar, token)
    parts = list(
        _joined(engine, analysis) if analysis._structure.is_given else _ending(engine, text, analysis)
    )
    from_tags, rules = analysis._structure.is_given, engine.grammar.patr.readings
    if not parts:
        return [(token, analysis.lemma, _of_one_word(analysis._structure.readings, from_tags))]
    lengths = [len(form) for form, _ in parts]
    host = token[: len(token) - sum(lengths)]
    if not analysis.word.lower().endswith("".join([form for form, _ in parts]).lower()) or not host:
        # The words are fused, so each has the form that it would have alone.
        host, spelt = analysis.lemma, [form for form, _ in parts]
    else:
        starts = [len(host) + sum(lengths[:at]) for at in range(len(parts))]
        spelt = [token[start : start + length] for start, length in zip(starts, lengths, strict=True)]
    every = [(host, analysis.lemma, analysis.readings)]
    every += [
        (form, dag.atom(WORD) or form, readings(dag, rules))
        for form, (_, dag) in zip(spelt, parts, strict=True)
    ]
    return [(form, lemma, _of_one_word(readings, from_tags)) for form, lemma, readings in every]


def tokens_among(engine: Engine, forms: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """The words of a sentence, with each clitic joined to its host where the grammar has them as one token.

    So the words *gon* and *na* are known by the analysis of *gonna*.
    """
    clitics = engine.grammar.patr.clitic_forms
    token: tuple[str, ...] = ()
    for form in forms:
        is_clitic = token and as_written(engine.grammar, form).lower() in clitics and form[-1].isalpha()
        if token and not (is_clitic and _divided(engine, (*token, form))):
            yield token
            token = ()
        token += (form,)
    yield from [token] * bool(token)


def _divided(engine: Engine, forms: tuple[str, ...]) -> list[list[tuple[str, str, Sequence[Reading]]]]:
    """The words of each analysis that divides a token into just these."""
    (found,) = analyses_of_each(engine, [token := "".join(forms)], False, True)
    every = (readings_of_words(engine, token, analysis) for analysis in found)
    return [words for words in every if tuple([word[0] for word in words]) == forms]


def words_among(engine: Engine, forms: Sequence[str]) -> Iterator[list[Word]]:
    """For each word of a sentence, the readings that it has as a part of a longer token, if it is one."""
    for token in tokens_among(engine, forms):
        every = _divided(engine, token) if len(token) > 1 else []
        for at in range(len(token)):
            yield [Word(*words[at][:2], reading) for words in every for reading in words[at][2]]


def may_have_clitics(engine: Engine, token: str) -> bool:
    """Does it end in the form of one of the grammar's `Clitic` lines?"""
    return as_written(engine.grammar, token).lower().endswith(engine.grammar.patr.clitic_forms, 1)


def _ending(engine: Engine, text: str, analysis: Analysis) -> Iterator[tuple[str, Dag]]:
    """The clitics that the grammar's `Clitic` lines find, taken off from the last."""
    found, text = [], text.lower()
    for clitic in reversed(engine.grammar.patr.clitics):
        endings = [form for form in clitic.forms if text.endswith(form.lower(), 1)]
        if endings and clitic.is_in(dag := analysis.dag.alternatives[0]):
            value = dag.get(*clitic.path) or EMPTY
            form = max(endings, key=len)
            text = text[: -len(form)]
            found.append((form, priority_union(clitic.dag, value) if value.atom() is None else clitic.dag))
    return reversed(found)


def _joined(engine: Engine, analysis: Analysis) -> Iterator[tuple[str, Dag]]:
    """The later words of a gloss, each with what it adds to the form. One that adds nothing is left out."""
    from morphbear.engine.generating import forms
    from morphbear.engine.requests import Request

    word, tagged_words = analysis.word, engine.tags.words(analysis.gloss) if engine.tags else []
    glosses = ["".join([piece.text for piece in part.pieces]) for part in tagged_words]
    ends = []
    for count in range(1, len(glosses)):
        request = Request(engine.glossing, "".join(glosses[:count]))
        alone = [form.word for form in within_limits(partial(forms, engine, request))]
        alone = alone or [part.lemma for part in tagged_words[:1] if count == 1]
        ends.append(max(alone, key=lambda form: (shared_length(form, word), -len(form)), default=""))
    for part, before, after in zip(tagged_words[1:], ends, [*ends[1:], word], strict=False):
        if before != after:
            form = word[len(before) : len(after)] if before and after else ""
            yield (
                form.strip() or part.lemma,
                priority_union(part.dag, Dag.of({WORD: part.lemma})).settled(),
            )
