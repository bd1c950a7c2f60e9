"""Fitting the weights of cuts to segmented words, in the format of the SIGMORPHON 2022 task.

There are two models. One chooses the parts of a listed word, and is used only when the lexicon is derived.
Its weights are `cuts.weights`. The other is the grammar that takes an unlisted stem apart. Its weights are in
`parts.lexicon`, `parts.patr` and `english.cuts`. A weight is for a few letters, or for a stem or an affix
that the grammar has already. The constants here were chosen by cross-validation on the training words.
"""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from cuts import BOUND, COMPOUND, PREFIX, Affix, Affixes, Cut
from draft import ENGLISH, analyzer_with
from regression import Candidate, fitted
from structure import Structure

from morphbear import Analyzer
from morphbear.engine.analysing import at_back_off_level
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.cut_weights import PART, WHOLE, part_features, whole_features
from morphbear.lexicon.entries import Entry
from morphbear.lexicon.lattice import lightest_first
from morphbear.lexicon.parts import morphemes
from morphbear.limits import Budget
from morphbear.wordgrammar.forest import Derivation

_HERE = Path(__file__).parent
_CREDIT = (
    'Do not edit: "python wordgrammar/derive --fit" makes this file. Its weights are fitted to the English',
    "words of the SIGMORPHON 2022 segmentation task (Batsuren et al.), which come from Wiktionary. Like that",
    "data, they are under CC BY-SA 3.0. wordgrammar/english/LICENSE-parts has the full notice.",
)


_UNASSIMILATED = {"il": "in", "im": "in", "ir": "in", "em": "en"}
"""The data mostly has in+possible."""


class Segmented(NamedTuple):
    word: str
    morphemes: list[str]


def read_segmented(path: Path) -> list[Segmented]:
    """A line has a word, a tab, and its morphemes with " @@" between them."""
    lines = (line.split("\t") for line in path.read_text("utf-8").splitlines() if line)
    return [Segmented(word, parts.lower().replace(" @@", " ").split()) for word, parts, *_ in lines]


def _credit(comment: str) -> str:
    return "".join(f"{comment} {line}\n" for line in _CREDIT)


# ---- Listed words

_BASE_PENALTY, _PENALTY = 0.6, 2.0


def fit_listed(structure: Structure, analyzer: Analyzer, data: list[Segmented]) -> None:
    """A listed stem is an example wherever it occurs, so *nonverbally* tells of *verbally* and *verbal*."""
    seen = Counter(stem for row in data for stem in _listed_stems(analyzer, row))
    seen.update([base for stem in seen for base in _bases(structure, *stem)])
    examples, importances = [], []
    for (spelling, parts), count in sorted(seen.items()):
        if spelling.isalpha() and len(spelling) > 3 and (choices := structure.choices(spelling)):
            right: list[Cut | None] = [cut for cut in choices if cut and _is_right(cut, parts)]
            examples += [[Candidate(features, cut in (right or [None])) for cut, features in choices.items()]]
            importances.append(math.sqrt(count))
    weights = fitted(
        examples, lambda name: _BASE_PENALTY if "=" in name else _PENALTY, importances=importances
    )
    structure.weights = {name: round(weight, 2) for name, weight in weights.items() if abs(weight) >= 0.05}
    lines = (f"{weight:5.2f} {name}\n" for name, weight in structure.weights.items())
    (_HERE / "cuts.weights").write_text(_credit("#") + "".join(lines), "utf-8")


def _listed_stems(analyzer: Analyzer, row: Segmented) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each stem of a word's first analysis that some of the data's morphemes spell, with those morphemes."""
    ends = range(len(row.morphemes) + 1)
    spans = [tuple(row.morphemes[start:end]) for end in ends for start in range(end)]
    for analysis in analyzer.analyze(row.word, guess=False)[:1]:
        for entry in analysis._entries:
            if "Stem" in entry.section and not entry.lemma:
                fitting = [span for span in spans if _spells(span, entry.lexical)]
                if len(analysis._entries) == 1:
                    yield entry.lexical, tuple(row.morphemes)
                elif fitting:
                    yield entry.lexical, min(fitting, key=len)


def _bases(
    structure: Structure, spelling: str, parts: tuple[str, ...]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """What is left of a word and its morphemes as its affixes come off one by one."""
    for cut in structure.choices(spelling) if len(parts) > 1 and spelling.isalpha() else ():
        if cut and cut.kind != COMPOUND and len(cut.base) < len(spelling) and _is_right(cut, parts):
            size = len(cut.added)
            added, rest = (
                (parts[:size], parts[size:]) if cut.kind == PREFIX else (parts[-size:], parts[:-size])
            )
            if added == cut.added and rest:
                yield cut.base, rest
                yield from _bases(structure, cut.base, rest)


def _is_right(cut: Cut, parts: Sequence[str]) -> bool:
    """Whether some boundary of the data divides the word as the cut does."""
    if cut.kind in (PREFIX, COMPOUND):
        first, last = "".join(cut.added), cut.base
        first = _UNASSIMILATED.get(first, first) if parts[0] != first else first
    else:
        first, last = cut.base, "".join(cut.added)
    return any(_spells(parts[:at], first) and _spells(parts[at:], last) for at in range(1, len(parts)))


def _spells(parts: Sequence[str], text: str) -> bool:
    """Several morphemes may change where they meet, but they begin and end as they are."""
    text, joined = text.lower(), "".join(parts)
    if len(parts) == 1:
        return joined == text
    return text[:2] == joined[:2] and text[-2:] == joined[-2:] and -1 <= len(joined) - len(text) <= len(parts)


# ---- Stems that are not listed

_STRIDES = (8, 1)
"""The candidates are the lightest parses. A first fit, to an eighth of the data, says which those are."""
_SEQUENCES = 40
_TEMPERATURE = 3.0
"""The scale of the weights."""
_PER_MORPHEME = 0.4
"""F1 rises if more than half its own value of the morphemes added are right."""
_FALSE_CUT, _SIMPLE_WORD = 4.0, 3.0
"""What it costs to cut a simple word, beside the loss of its one morpheme, and how many times one counts."""
_WHOLE_BONUS = 5.0
"""What is taken off the weight of a whole stem after the fit, since a false cut is the worse error.
This is as much as leaves an F1 of 80 on a held-out fifth of the training words."""
_LEAST_USES = 2
_LEAST_WEIGHT = 0.35
"""A feature that weighs less is left out of `english.cuts`."""
_AFFIX_PENALTY, _PART_PENALTY, _LETTERS_PENALTY, _BOUNDARY_PENALTY = 0.08, 0.04, 0.33, 0.2
_RULE_PENALTY = 0.3
"""The search orders sequences by their entries' weights, so it is quicker if rules weigh little."""
_RULE = re.compile(r"(?m)^(Rule \{(.+?)\}.*@)\d+(?:\.\d+)?")


class _Stem(NamedTuple):
    entry: Entry
    parts: list[str]
    is_simple: bool
    """Is it all of a word that has one morpheme?"""


class _Line(NamedTuple):
    """An entry of `parts.lexicon`. Its weight is that of its kind plus its own."""

    text: str
    kind: str
    start: float
    """Its weight before the first fit."""
    parts: str = ""


def _lines(affixes: Affixes) -> list[_Line]:
    unknown = (_HERE / "unknown.lexicon").read_text("utf-8").splitlines()
    patterns = (line for line in unknown if line.startswith("guess"))
    lines = [_Line(pattern, pattern, 15.0) for pattern in patterns]
    lines += [_Line(f"{vowel}\t[cat: Link]", vowel, 8.0) for vowel in "ois"]
    merged: dict[tuple[object, ...], Affix] = {}
    for affix in affixes.all:
        other = merged.setdefault(key := (affix.form, affix.makes, affix.parts), affix)
        merged[key] = other._replace(takes=other.takes | affix.takes)
    return lines + [line for affix in merged.values() for line in _lines_of(affix)]


def _lines_of(affix: Affix) -> Iterator[_Line]:
    """One for each kind of base that it may go on."""

    def line(category: str, features: str = "") -> _Line:
        text = " ".join([f"{affix.form}\t[cat: {category}{features}]", *sorted(affix.switches)])
        kind = f"{category} {affix.is_productive} {min(len(affix.form), 5)}"
        return _Line(
            text, kind, 6.0 + 3 * category.startswith("First") + (not affix.is_productive), affix.parts
        )

    if affix.makes == BOUND:
        yield line("Combiner")
    elif not affix.is_suffix:
        yield from (line("Beginning"), line("FirstBeginning"))
    else:
        makes = f", as: {affix.makes}"
        if free := " ".join(sorted(affix.takes - {BOUND})):
            yield from (line("Ending", f"{makes}, from: {{{free}}}"), line("FirstEnding", makes))
        if BOUND in affix.takes:
            yield line("Final", makes)


def _lexicon_text(weights: dict[_Line, float]) -> str:
    rows = (
        f"{line.text}\t@{weight:.1f}" + f"\t< {line.parts}" * bool(line.parts)
        for line, weight in weights.items()
    )
    return (
        "% The affixes and the unknown bases of guessed stems, for parts.patr.\n"
        + _credit("%")
        + "\n".join([*rows, ""])
    )


def _cuts_text(weights: dict[str, float]) -> str:
    """The weights are rounded to halves, and the features that have the same one share their lines."""
    rows = sorted(
        (kind, round(2 * weight) / 2, feature)
        for name, weight in weights.items()
        for kind, feature in [name.split()]
        if abs(weight) >= _LEAST_WEIGHT
    )
    lines = (
        f"{kind} {weight:g} {line}\n"
        for (kind, weight), group in groupby(rows, lambda row: row[:2])
        for line in textwrap.wrap(" ".join(row[2] for row in group), 400, break_on_hyphens=False)
    )
    return "% Whether a word that is not listed is cut, and where.\n" + _credit("%") + "".join(lines)


def fit_unlisted(affixes: Affixes, data: list[Segmented]) -> None:
    """The fit starts afresh, so that its result does not depend on the last one."""
    analyzer = analyzer_with({}, guess=True)
    stems = [stem for row in data if (stem := _guessed_stem(analyzer, row))]
    weights = {line: line.start for line in _lines(affixes)}
    rules = _RULE.sub(lambda rule: f"{rule[1]}1", (ENGLISH / "parts.patr").read_text("utf-8"))
    texts = {"parts.lexicon": _lexicon_text(weights), "parts.patr": rules, "english.cuts": ""}
    for stride in _STRIDES:
        parses = _Parses(analyzer_with(texts, guess=True), list(weights), rules)
        examples = [(found, stem) for stem in stems[::stride] if len(found := parses.candidates(stem)) > 1]
        fit = _fitted_parses(examples, list(weights), rules)
        fit[f"{WHOLE} *"] -= _WHOLE_BONUS
        for name in (f"{WHOLE} {ending}#" for ending in _clear_endings(stems)):
            fit[name] = fit.get(name, 0.0) + _WHOLE_BONUS
        weights = _line_weights(fit, list(weights), [found for found, _ in examples] if stride == 1 else [])
        cuts = {name: weight for name, weight in fit.items() if name.startswith((f"{PART} ", f"{WHOLE} "))}
        texts = {
            "parts.lexicon": _lexicon_text(weights),
            "parts.patr": _with_weights(rules, fit),
            "english.cuts": _cuts_text(cuts),
        }
    for name, text in texts.items():
        (ENGLISH / name).write_text(text, "utf-8")


def _guessed_stem(analyzer: Analyzer, row: Segmented) -> _Stem | None:
    """The likeliest guess at the lemma of an unlisted word, if the data agrees with it on the inflection."""
    engine, budget = analyzer._engine, analyzer._engine.begin(row.word)
    found = analyzer.analyze(row.word, guess=False) or analyzer.analyze(row.word)
    if not found or at_back_off_level(engine, found[0].word, BackOffLevel(), budget):
        return None
    guesses = at_back_off_level(engine, found[0].word, engine.back_off_levels()[-1], budget)
    first = min((a for a in guesses if a.lemma == found[0].lemma), key=lambda a: a.weight, default=found[0])
    stem, *endings = first._entries
    end = len(row.morphemes) - len(endings)
    if stem.guessed and stem.parts and end > 0 and row.morphemes[end:] == [e.lexical for e in endings]:
        return _Stem(stem, row.morphemes[:end], len(row.morphemes) == 1)
    return None


def _clear_endings(stems: list[_Stem]) -> list[str]:
    """Last four letters, such as "ness", that many stems have but hardly a simple one. They get no bonus."""
    every = Counter(stem.entry.lexical[-4:].lower() for stem in stems)
    simple = Counter(stem.entry.lexical[-4:].lower() for stem in stems if len(stem.parts) == 1)
    return [ending for ending, count in every.items() if count >= 15 and simple[ending] <= 0.02 * count]


def _fitted_parses(
    examples: list[tuple[list[Candidate], _Stem]], lines: list[_Line], rules: str
) -> dict[str, float]:
    names = {f"rule {rule[2]}" for rule in _RULE.finditer(rules)}
    penalties = {line.text + line.parts: _AFFIX_PENALTY for line in lines}
    penalties |= (
        {line.kind: 0.01 for line in lines} | dict.fromkeys(names, _RULE_PENALTY) | {f"{WHOLE} *": 0.002}
    )

    def penalty(name: str) -> float:
        usual = _LETTERS_PENALTY if "#" in name else _BOUNDARY_PENALTY if "|" in name else _PART_PENALTY
        return penalties.get(name, usual)

    return fitted(
        [candidates for candidates, _ in examples],
        penalty,
        importances=[_SIMPLE_WORD if stem.is_simple else 1.0 for _, stem in examples],
        temperature=_TEMPERATURE,
        positive=names,
    )


def _with_weights(rules: str, fit: dict[str, float]) -> str:
    return _RULE.sub(lambda rule: f"{rule[1]}{fit.get(f'rule {rule[2]}', 0):.1f}", rules)


def _line_weights(
    fit: dict[str, float], lines: list[_Line], examples: list[list[Candidate]]
) -> dict[_Line, float]:
    """An affix that any `examples` hardly ever have on an unknown base loses its entry for that."""
    best = (max(example, key=lambda candidate: candidate.utility) for example in examples)
    uses = Counter(name for candidate in best for name in candidate.features)
    return {
        line: line.start
        + fit.get(line.kind, 0)
        + fit.get(line.text + line.parts, 0) * (line.kind != line.text)
        for line in lines
        if not examples or not line.kind.startswith("First") or uses[line.text + line.parts] >= _LEAST_USES
    }


class _Parses:
    """The parses that the analyser chooses among, with the entries and rules of each as its features."""

    def __init__(self, analyzer: Analyzer, lines: list[_Line], rules: str) -> None:
        self._grammar, self._finder = analyzer._grammar, analyzer._engine.parts
        self._search, self._parser = self._finder._new_search("Parts", True)
        self._lines = dict(enumerate(lines, len(_CREDIT) + 2))
        self._weighted = {rule[2] for rule in _RULE.finditer(rules)}

    def candidates(self, stem: _Stem) -> list[Candidate]:
        """The lightest parse for each segmentation, since only that can be chosen."""
        lightest: dict[tuple[str, ...], tuple[list[str], float]] = {}
        for _, sequence, derivation in sorted(self._parses(stem.entry), key=lambda parse: parse[0]):
            forms = (form for entry in sequence for form in morphemes(self._finder.of(entry)))
            if (shown := tuple(form.lower() for form in forms if form != "-")) not in lightest:
                lightest[shown] = self._features(stem.entry.lexical, sequence, derivation)
        utilities = _utilities(stem, list(lightest))
        return [
            Candidate(names, utility, offset)
            for (names, offset), utility in zip(lightest.values(), utilities, strict=True)
        ]

    def _parses(self, stem: Entry) -> Iterator[tuple[float, Sequence[Entry], Derivation | None]]:
        """The weight, the entries and the derivation of the whole stem and of its lightest parses."""
        budget, grammar = Budget(self._grammar.limits), self._grammar
        assert grammar.cuts
        weight_of = partial(grammar.cuts.within, stem.lexical)
        lattice = self._search.lattice(grammar.split_word(stem.lexical), budget)
        wholes = (
            e for e, before in lattice if e.section == "Whole" and any(not links for _, links in before)
        )
        yield from ((weight_of(entry), [entry], None) for entry in wholes)
        for weight, sequence in islice(lightest_first(lattice, budget, weight_of), _SEQUENCES):
            structures, _ = self._parser.parse(sequence, grammar.patr.fallback_levels, budget)
            for structure in structures if len(sequence) > 1 else ():
                if structure.derivation and self._finder._fits(structure.dag, stem):
                    yield weight + structure.weight, sequence, structure.derivation

    def _features(
        self, stem: str, sequence: Sequence[Entry], derivation: Derivation | None
    ) -> tuple[list[str], float]:
        """Also the weight that is not fitted: that of listed stems and of unknown letters."""
        rules = [node.rule for node in derivation.nodes() if node.rule] if derivation else []
        names = [f"rule {rule.name}" for rule in rules if rule.name in self._weighted]
        offset = 0.0
        for entry in sequence:
            offset += entry.weight
            kind, features = (
                (PART, part_features(entry, stem)) if derivation else (WHOLE, whole_features(stem))
            )
            if entry.source.name.endswith("parts.lexicon"):
                # The fit changes this entry's weight, so no feature may depend on that.
                features = [name for name in features if "@" not in name]
                line = self._lines[entry.line]
                names += dict.fromkeys([line.kind, line.text + line.parts])
                offset += line.start - float(re.findall(r"@(\S+)", entry.source.lines[entry.line - 1])[-1])
            names += [f"{kind} {name}" for name in features if name.split() == [name]]
        return names, offset


def _utilities(stem: _Stem, choices: Sequence[Sequence[str]]) -> list[float]:
    gains = [_gain(stem.parts, shown) - _FALSE_CUT * (stem.is_simple and len(shown) > 1) for shown in choices]
    return [math.exp(gain - max(gains)) for gain in gains]


def _gain(right: Sequence[str], shown: Sequence[str]) -> float:
    """What a segmentation adds to F1, up to a factor."""
    matches = SequenceMatcher(None, right, shown).get_matching_blocks()
    return sum(match.size for match in matches) - _PER_MORPHEME * len(shown)
