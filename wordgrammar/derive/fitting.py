"""Fitting the weights of cuts to segmented words, in the format of the SIGMORPHON 2022 task.

There are two models. One chooses the parts of a listed word, and is used only when the lexicon is derived.
Its weights are `cuts.weights`. The other is the grammar that takes a guessed stem apart. Its weights are in
`parts.lexicon` and `parts.patr`. Neither has a weight for any word of the data. The constants here were
chosen on a held-out fifth of the training words.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cuts import BOUND, COMPOUND, PREFIX, Affix, Affixes, Cut
from draft import ENGLISH, analyzer_with
from regression import Candidate, fitted
from structure import Structure

from morphbear import Analyzer
from morphbear.lexicon.entries import Entry
from morphbear.lexicon.lattice import lightest_first
from morphbear.lexicon.parts import morphemes
from morphbear.limits import Budget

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


def _stem_and_parts(analyzer: Analyzer, row: Segmented) -> tuple[Entry, list[str]] | None:
    """The one stem of a word, and its morphemes, if the data agrees with the analysis on the affixes."""
    found = analyzer.analyze(row.word)
    entries = [entry for entry in found[0]._entries if entry.lexical.strip("- ")] if found else []
    stems = [at for at, entry in enumerate(entries) if "Stem" in entry.section]
    if len(stems) != 1:
        return None
    forms, (at,) = [entry.lexical.lower() for entry in entries], stems
    end = len(row.morphemes) - len(forms[at + 1 :])
    is_agreed = at < end and row.morphemes[:at] == forms[:at] and row.morphemes[end:] == forms[at + 1 :]
    return (entries[at], row.morphemes[at:end]) if is_agreed else None


# ---- Listed words


def fit_listed(structure: Structure, analyzer: Analyzer, data: list[Segmented]) -> None:
    """A listed stem is an example wherever it occurs, so *nonverbal* tells of *verbal*."""
    stems = filter(None, (_stem_and_parts(analyzer, row) for row in data))
    seen = Counter(
        (stem.lexical, tuple(parts)) for stem, parts in stems if not stem.guessed and not stem.lemma
    )
    examples = []
    for (spelling, parts), count in sorted(seen.items()):
        if spelling.isalpha() and len(spelling) > 3 and (choices := structure.choices(spelling)):
            right: list[Cut | None] = [cut for cut in choices if cut and _is_right(cut, parts)]
            example = [Candidate(features, cut in (right or [None])) for cut, features in choices.items()]
            examples += [example] * round(math.sqrt(count))
    weights = fitted(examples, lambda _: 2.0, least_seen=4)
    structure.weights = {name: rounded for name, weight in weights.items() if (rounded := round(weight, 2))}
    lines = (f"{weight:5.2f} {name}\n" for name, weight in structure.weights.items())
    (_HERE / "cuts.weights").write_text(_credit("#") + "".join(lines), "utf-8")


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


# ---- Guessed stems

_STRIDES = (4, 1)
"""The candidates are the lightest parses. A first fit, to a quarter of the data, says which those are."""
_SEQUENCES = 100
_TEMPERATURE, _SHARPNESS = 3.0, 0.7
"""The scale of the weights, and how much a candidate's utility grows with what it adds to F1."""
_PER_MORPHEME = 0.4
"""F1 rises if more than half its own value of the morphemes added are right."""
_FALSE_CUT = 3.0
"""What it costs to cut a simple word, beside the loss of its one morpheme."""
_LEAST_USES = 2
_AFFIX_PENALTY, _RULE_PENALTY = 0.015, 0.3
"""The search orders sequences by their entries' weights, so it is quicker if rules weigh little."""
_RULE = re.compile(r"(?m)^(Rule \{(.+?)\}.*@)\d+(?:\.\d+)?")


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


def fit_guessed(affixes: Affixes, data: list[Segmented]) -> None:
    weights = {line: line.start for line in _lines(affixes)}
    rules = (ENGLISH / "parts.patr").read_text("utf-8")
    # The fit starts afresh, so that its result does not depend on the last one.
    rules = _RULE.sub(lambda rule: f"{rule[1]}1", rules)
    stems: list[tuple[Entry, list[str], bool]] = []
    for stride in _STRIDES:
        analyzer = analyzer_with({"parts.lexicon": _lexicon_text(weights), "parts.patr": rules}, guess=True)
        stems = stems or list(_guessed_stems(analyzer, data))
        parses = _Parses(analyzer, list(weights))
        examples = [found for stem in stems[::stride] if len(found := parses.candidates(*stem)) > 1]
        weights, rules = _refitted(examples, list(weights), rules)
    (ENGLISH / "parts.lexicon").write_text(_lexicon_text(weights), "utf-8")
    (ENGLISH / "parts.patr").write_text(rules, "utf-8")


def _guessed_stems(analyzer: Analyzer, data: list[Segmented]) -> Iterator[tuple[Entry, list[str], bool]]:
    """Each with its morphemes, and whether it is all of a simple word."""
    for row in data:
        if (found := _stem_and_parts(analyzer, row)) and found[0].guessed and found[0].parts:
            yield *found, len(row.morphemes) == 1


def _refitted(
    examples: list[list[Candidate]], lines: list[_Line], rules: str
) -> tuple[dict[_Line, float], str]:
    """An affix that the data hardly ever has on an unknown base loses its entry for that."""
    names = {rule[2] for rule in _RULE.finditer(rules)}
    kinds = {line.kind for line in lines}
    fit = fitted(
        examples,
        lambda name: _RULE_PENALTY if name in names else 0.01 if name in kinds else _AFFIX_PENALTY,
        temperature=_TEMPERATURE,
        positive=names,
    )
    best = (max(example, key=lambda candidate: candidate.utility) for example in examples)
    uses = Counter(name for candidate in best for name in candidate.features)
    weights = {
        line: line.start
        + fit.get(line.kind, 0)
        + fit.get(line.text + line.parts, 0) * (line.kind != line.text)
        for line in lines
        if not line.kind.startswith("First") or uses[line.text + line.parts] >= _LEAST_USES
    }
    return weights, _RULE.sub(lambda rule: f"{rule[1]}{fit.get(rule[2], 0):.1f}", rules)


class _Parses:
    """The parses that the analyser chooses among, with the entries and rules of each as its features."""

    def __init__(self, analyzer: Analyzer, lines: list[_Line]) -> None:
        self._grammar, self._finder = analyzer._grammar, analyzer._engine.parts
        self._search, self._parser = self._finder._new_search("Parts", True)
        self._lines = dict(enumerate(lines, len(_CREDIT) + 2))

    def candidates(self, stem: Entry, parts: list[str], is_simple: bool) -> list[Candidate]:
        """The lightest parse for each segmentation, since only that can be chosen."""
        lightest: dict[tuple[str, ...], tuple[list[str], float]] = {}
        for _, sequence, rules in sorted(self._parses(stem), key=lambda parse: parse[0]):
            shown = (m.lower() for entry in sequence for m in morphemes(self._finder.of(entry)) if m != "-")
            lightest.setdefault(tuple(shown), self._features(sequence, rules))
        gains = [_gain(parts, shown) - _FALSE_CUT * (is_simple and len(shown) > 1) for shown in lightest]
        return [
            Candidate(names, math.exp(_SHARPNESS * (gain - max(gains))), offset)
            for (names, offset), gain in zip(lightest.values(), gains, strict=True)
        ]

    def _parses(self, stem: Entry) -> Iterator[tuple[float, Sequence[Entry], list[str]]]:
        """The weight, the entries and the rules of the whole stem and of its lightest parses."""
        budget, grammar = Budget(self._grammar.limits), self._grammar
        lattice = self._search.lattice(grammar.split_word(stem.lexical), budget)
        wholes = (
            e for e, before in lattice if e.section == "Whole" and any(not links for _, links in before)
        )
        yield from ((entry.weight, [entry], []) for entry in wholes)
        for weight, sequence in islice(lightest_first(lattice, budget), _SEQUENCES):
            structures, _ = self._parser.parse(sequence, grammar.patr.fallback_levels, budget)
            for structure in structures if len(sequence) > 1 else ():
                if structure.derivation and self._finder._fits(structure.dag, stem):
                    rules = [node.rule.name for node in structure.derivation.nodes() if node.rule]
                    yield weight + structure.weight, sequence, rules

    def _features(self, sequence: Sequence[Entry], names: list[str]) -> tuple[list[str], float]:
        """Also the weight that is not fitted: that of listed stems and of unknown letters."""
        offset = 0.0
        for entry in sequence:
            offset += entry.weight
            if entry.source.name.endswith("parts.lexicon"):
                line = self._lines[entry.line]
                names += dict.fromkeys([line.kind, line.text + line.parts])
                offset += line.start - float(re.findall(r"@(\S+)", entry.source.lines[entry.line - 1])[-1])
        return names, offset


def _gain(right: Sequence[str], shown: Sequence[str]) -> float:
    """What a segmentation adds to F1, up to a factor."""
    matches = SequenceMatcher(None, right, shown).get_matching_blocks()
    return sum(match.size for match in matches) - _PER_MORPHEME * len(shown)
