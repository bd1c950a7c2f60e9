"""Why a request to `generate` gives no form: the first step of generation that nothing gets past."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from textwrap import indent
from typing import Any

from morphbear.analysis import Analysis, Answers
from morphbear.engine.analysing import analyses
from morphbear.engine.engine import Engine, within_depth
from morphbear.engine.generating import candidates, forms
from morphbear.engine.gloss_side import GlossSide
from morphbear.engine.lemma_search import LemmaSearch, lemmas_and_tags
from morphbear.engine.requests import Request, paradigm_of
from morphbear.errors import suggestion
from morphbear.explaining.explainer import tracer_for
from morphbear.explaining.explanation import Account, Explanation, Kind, Place, Reason
from morphbear.explaining.lexicon_faults import lexicon_faults
from morphbear.explaining.word_grammar_faults import WordGrammarFaults
from morphbear.features.clashes import clashes
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.glossing import LemmaIs
from morphbear.limits import noting_cut

_SHOWN = 3
_EXAMINED = 12
"""How many morpheme sequences are looked at for reasons."""


@dataclass
class Generation:
    """The forms for a request, or if there are none, what stands in the way. It prints as text."""

    request: str
    forms: list[str]
    misses: list[Account]
    cut_short: str | None = None

    @property
    def reasons(self) -> list[Reason]:
        return Explanation(self.request, misses=self.misses).reasons

    def to_json(self) -> dict[str, Any]:
        reasons = [reason.to_json() for reason in self.reasons]
        return noting_cut({"input": self.request, "forms": self.forms, "reasons": reasons}, self.cut_short)

    def __str__(self) -> str:
        is_undecided = self.cut_short and not self.forms
        outcome = (
            "has no form within the limits"
            if is_undecided
            else f"generates {', '.join(self.forms) or 'nothing'}"
        )
        parts = [f"{self.request} {outcome}."]
        for miss in self.misses:
            text = str(Explanation(self.request, miss.lexical or self.request, misses=[miss]))
            parts.append(f"{miss.lexical}\n{indent(text, '  ')}" if miss.lexical else text)
        return "\n".join([*parts, *([f"This is cut short: {self.cut_short}"] if self.cut_short else [])])


def generation(engine: Engine, request: Request, asked: str, guess: bool | None) -> Generation:
    """A search that was cut short has not shown that there is no form, so it gives no reasons."""
    found = forms(engine, request, guess)
    with within_depth():
        misses = [] if found or found.cut_short else _Inquiry(engine, request, guess).misses()
    return Generation(asked, list(dict.fromkeys(a.word for a in found)), misses, found.cut_short)


class _Inquiry:
    """Goes through the steps of generation at one back-off level, for a request that has no form."""

    def __init__(self, engine: Engine, request: Request, guess: bool | None) -> None:
        self._engine = engine
        self._request = request
        self._budget = engine.begin(request.text)
        self._last_level = engine.back_off_levels(guess)[-1]
        self._level = self._level_to_explain()

    def misses(self) -> list[Account]:
        inflected = self._as_inflected() if self._level.guessing else None
        return [*([Account("", (), (inflected,))] if inflected else []), *self._misses_at_level()]

    def _level_to_explain(self) -> BackOffLevel:
        """The last level that does not guess, unless it takes a guess to make the lemma."""
        listed, last = BackOffLevel(self._engine.grammar.patr.fallback_levels - 1), self._last_level
        if not last.guessing:
            return listed
        stems = self._stems(listed)
        if stems:
            # Short entries may add up to a lemma by chance, and yet make no word of it.
            paradigms = (forms(self._engine, paradigm_of(self._engine, x), False) for x in self._lemmas())
            is_listed = any(len(stem) == 1 for stem in stems) or any(paradigms)
        else:
            is_listed = any(self._candidates(listed, relaxed=True))
        is_guessed = not is_listed and (self._stems(last) or any(self._candidates(last, relaxed=True)))
        return last if is_guessed else listed

    def _candidates(self, level: BackOffLevel, relaxed: bool = False) -> list[Morphemes]:
        return list(islice(candidates(self._engine, self._request, level, self._budget, relaxed), _EXAMINED))

    def _lemmas(self) -> list[str]:
        text = self._request.text
        return [text] if self._request.cells else [lemma for lemma, _ in lemmas_and_tags(text)]

    def _lemma_search(self, level: BackOffLevel) -> LemmaSearch:
        return LemmaSearch(self._engine, self._request, level, self._budget, relaxed=True)

    def _stems(self, level: BackOffLevel) -> list[Morphemes]:
        """Those of the request's lemma, where generation starts from them."""
        search, lemma_is = self._lemma_search(level), self._engine.glossing.lemma_is
        if lemma_is is LemmaIs.UNINFLECTED_WORD:
            return [stem for lemma in self._lemmas() for stem in search.stems(lemma)[0] if stem]
        is_named = lemma_is is LemmaIs.ONE_MORPHEME and self._request.cells
        return [(entry,) for entry in search.named(self._request.text)] if is_named else []

    def _as_inflected(self) -> Reason | None:
        for other in analyses(self._engine, self._request.text.partition("+")[0], guess=False)[:1]:
            if other.lemma != other.word:
                return Reason(Kind.MORPHEME, f'"{other.word}" is no lemma, but a form of "{other.lemma}"')
        return None

    def _misses_at_level(self) -> list[Account]:
        engine, request, level = self._engine, self._request, self._level
        found = list(filter(self._as_words, self._candidates(level)))
        others = forms(engine, paradigm_of(engine, request.text), level.guessing) if request.cells else None
        if others and not any(request.fits(a) for morphemes in found for a in self._as_words(morphemes)):
            return _other_forms(request, others)
        misses = list(filter(None, map(self._miss, found or self._candidates(level, relaxed=True))))
        misses = [miss for miss in misses if miss.reasons[0].kind is not Kind.STRUCTURE] or misses[:1]
        distinct = {miss.reasons[0].message: miss for miss in reversed(misses)}
        return list(distinct.values())[::-1][:_SHOWN] or [Account("", (), (self._missing_morpheme(),))]

    def _as_words(self, morphemes: Morphemes) -> list[Analysis]:
        """The analyses that some morphemes would have. If the rules cannot spell them, the defaults do."""
        engine, defaults = self._engine, self._engine.grammar.rules.defaults
        word = "".join(defaults.get(s, s) for symbols, _ in engine.speller.pieces(morphemes) for s in symbols)
        structures, names = engine.structures(morphemes, self._level.fallback_level, self._budget)
        word = next(iter(engine.speller.words(morphemes, self._budget)), word)
        return [Analysis(word, morphemes, structure, names, engine) for structure in structures]

    def _miss(self, morphemes: Morphemes) -> Account | None:
        """What stands in the way of one sequence: the word grammar, an entry, the request or the spelling."""
        engine, request, words = self._engine, self._request, self._as_words(morphemes)
        account = Account(engine.lexical(morphemes), (), ())
        if not words:
            reasons = [*WordGrammarFaults(engine).of(morphemes, self._budget)][:_SHOWN]
        elif withheld := tuple(Place.of(e) for e in morphemes if e.features and not e.features.generated):
            message = f'"{withheld[0].name}" says "generate: no", so it is never offered'
            reasons = [Reason(Kind.LISTED, message, withheld)]
        elif not any(map(request.fits, words)):
            what, text = ("lemma", words[0].lemma) if request.cells else ("gloss", words[0].gloss)
            reasons = [Reason(Kind.MORPHEME, f"this has the {what} {text}")] if text != request.text else []
        else:
            trace = tracer_for(engine).trace(morphemes, None, self._budget, words[0])
            if reasons := [*trace.faults]:
                account = replace(account, columns=trace.columns(), derivation=trace.derivation)
            elif trace.morphemes:
                reasons = [*lexicon_faults(engine.grammar.words, trace.morphemes)]
            blocked = f'"{words[0].lemma}" is listed, and that blocks this form'
            reasons = reasons or [Reason(Kind.LISTED, blocked, tuple(map(Place.of, morphemes)))]
        return replace(account, reasons=tuple(reasons)) if reasons else None

    def _missing_morpheme(self) -> Reason:
        """Why there is no morpheme sequence at all."""
        engine, text, is_gloss = self._engine, self._request.text, self._request.cells is None
        glossing, lexicon = engine.glossing, engine.grammar.words
        if is_gloss and glossing.has_gloss_side:
            for gloss in glossing.on_gloss_side(text, self._budget):
                return _where_gloss_fails(GlossSide(engine, self._budget), gloss)
        if is_gloss and (stems := self._stems(self._level)):
            entries = [*lexicon.with_lemma(""), *stems[0]]
            tags = {tag for entry in entries for tag in glossing.additions(entry, True)[0].split("+")}
            for tag in (tag for tag in text.split("+")[1:] if tag not in tags):
                return Reason(Kind.MORPHEME, f'no morpheme has the tag "{tag}"{suggestion(tag, tags)}')
            message = "the morphemes of this lemma and its inflections do not make these tags"
            return Reason(Kind.MORPHEME, message, tuple(map(Place.of, stems[0])))
        if inflected := self._as_inflected():
            return inflected
        parts = text.split("+") if is_gloss else [text]
        search = self._lemma_search(self._last_level)
        names = parts[:1] if glossing.lemma_is is LemmaIs.UNINFLECTED_WORD else parts
        name = next((name for name in names if not search.named(name)), None)
        if name is None:
            if len(names) > 1:
                return Reason(Kind.MORPHEME, "these morphemes exist, but make no word with this gloss")
            name = names[0]
        near = [other for other in lexicon.by_name if other[:1] == name[:1] and other != name]
        makers = (
            "entry, sequence of entries or guess"
            if self._last_level.guessing
            else "entry or sequence of entries"
        )
        return Reason(Kind.MORPHEME, f'no {makers} makes "{name}"{suggestion(name, near)}')


def _where_gloss_fails(side: GlossSide, gloss: Sequence[str]) -> Reason:
    state, done = side.start, 0
    while done < len(gloss) and (following := side.after(state, gloss[done])) is not None:
        state, done = following, done + 1
    known, rest = "".join(gloss[:done]), "".join(gloss[done:])
    if not known:
        fault = f"no gloss begins as {rest} does"
    else:
        fault = f'"{rest}" cannot follow "{known}"' if rest else f'no gloss ends after "{known}"'
    options = ", ".join(side.symbols(state)[:_EXAMINED]) or "nothing"
    return Reason(Kind.MORPHEME, f"{fault}; the lexicon has {options} there")


def _other_forms(request: Request, others: Answers[Analysis]) -> list[Account]:
    """The lemma has forms, but none has what was asked for."""
    if request.pattern is None:
        tags = dict.fromkeys(r["xpos"] or r["upos"] for analysis in others for r in analysis.readings)
        has = ", ".join(tags or dict.fromkeys(analysis.gloss for analysis in others[: _SHOWN**2]))
        entries = tuple(dict.fromkeys(Place.of(e) for a in others for e in a._entries if e.lemma != ""))
        message = (
            f"no form of {request.text} has that; its forms {'include' if others.cut_short else 'are'} {has}"
        )
        misses = [
            (*request.wanted.nearest(a.readings), a.word) for a in others if request.wanted and a.readings
        ]
        if misses:
            _, miss, word = min(misses, key=lambda miss: miss[0])
            message += f'. The nearest is "{word}", {miss}'
        return [Account("", (), (Reason(Kind.STRUCTURE, message, entries),))]
    lacks = [(list(_differences(request, analysis)), analysis) for analysis in others]
    return [
        Account(
            a.lexical,
            (),
            tuple(Reason(Kind.EQUATION, f'"{a.word}" {d}') for d in differences),
            tuple(map(Place.of, a._entries)),
        )
        for differences, a in sorted(lacks, key=lambda pair: len(pair[0]))[:_SHOWN]
    ]


def _differences(request: Request, analysis: Analysis) -> Iterator[str]:
    assert request.pattern is not None
    found = list(clashes(analysis.dag, request.pattern))
    yield from (f"has {value!r} at <{' '.join(path)}>, and not {asked!r}" for path, value, asked in found)
    yield from () if found else [f"has only {analysis.dag!r}"]
