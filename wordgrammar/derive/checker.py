"""What the spelling checker needs beside the stems: the derived words that are in use, and those to refuse.

The analyser derives *user* and *processer* alike, by `Fallback` rules, and a checker must tell them apart. It
must also refuse a word so rare that it is more often a slip for a common one (Peterson 1986).
"""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

from draft import Draft, analyzer_with
from selection import derived
from sources import ADJ, ADV, NOUN, PARTS, VERB, Word
from spelling import Line

from morphbear import Analysis, Analyzer
from morphbear.engine.analysing import at_back_off_level
from morphbear.grammar import BackOffLevel

_FAMILIAR = 60
"""A word above this SCOWL level must be seen on the web, or be made with the common affixes."""
_COMMONER, _COMMON = 10, 300_000
"""A rare word is refused if a neighbour is this many times commoner on the web, and is seen this often."""
_BARE = {NOUN: "Singular", VERB: "VerbRoot [takes: bare]", ADJ: "Adj", ADV: "Adv"}
_CREDIT = """\
% Do not edit: "python wordgrammar/derive" makes this file from WordNet 3.0 (Princeton University), SCOWL
% (Kevin Atkinson and others) and the counts in wordsegment. See CREDITS.
"""


def _listed(analyzer: Analyzer, spelling: str) -> list[Analysis]:
    return at_back_off_level(analyzer._engine, spelling, BackOffLevel(), analyzer._engine.begin(spelling))


def established_text(draft: Draft, stems: str) -> str:
    """Entries for each word in use that the stems and inflections do not make."""
    scowl, analyzer = draft.sources.scowl, analyzer_with({"stems.lexicon": stems})
    missing = [
        word
        for word in sorted(scowl.standard)
        if word.isalpha()
        and not _listed(analyzer, word)
        and (word.islower() or not _listed(analyzer, word.lower()))
        if scowl[word] <= _FAMILIAR
        or (word.islower() and (draft.sources.web[word] or derived(analyzer, word)))
    ]
    rows, made = set[str](), set[str]()
    for spelling in sorted(missing, key=len):
        for word, lines in () if spelling in made else _entries(spelling, analyzer, draft):
            for line in lines:
                made.update(draft.forms_of(line))
                kind, *switches = re.split(r" (?=[-?+])", line.description)
                name = f"{line.form} = {line.lemma}" if line.lemma else line.form
                rows.add(f"{name}\t{' '.join([kind, *switches])}\t@{_weight(word, draft) + line.extra:.1f}\n")
    head = "% Words in use that the analyser only derives or guesses. The spelling checker accepts them.\n"
    return head + _CREDIT + "".join(sorted(rows))


def _entries(spelling: str, analyzer: Analyzer, draft: Draft) -> Iterator[tuple[Word, list[Line]]]:
    """The paradigms that have a spelling, or failing those, an entry for it alone."""
    found = analyzer.analyze(spelling) or analyzer.analyze(spelling, guess=True)[:1]
    words = dict.fromkeys((a.lemma, a.features["cat"]) for a in found if a.weight < found[0].weight + 2)
    fitting = [
        word
        for word in words
        if word[1] in PARTS and word[0] in draft.sources.scowl.standard and spelling in draft.forms(word)
    ]
    for word in fitting:
        yield word, [line for line in draft.lines(word) if "Bound" not in line.description]
    if not fitting:
        part = ADJ if spelling.endswith(("ed", "ing")) else next((p for _, p in words if p in PARTS), NOUN)
        yield (spelling, part), [Line(spelling, _BARE[part])]


def _weight(word: Word, draft: Draft) -> float:
    """WordNet's parts of speech share a word's count, so one that it lacks would get almost none."""
    return min(draft.weights.of((word[0], part)) for part in PARTS)


def rare_text(draft: Draft, stems: str, established: str) -> str:
    """The words of the lexicon that are not in use, and are one edit away from a far commoner word."""
    scowl, web = draft.sources.scowl, draft.sources.web
    analyzer = analyzer_with({"stems.lexicon": stems + established})
    common: dict[str, int] = {}
    """For each common word, and each with a hole in it, the greatest count."""
    for word in scowl.standard:
        for key in (word, *_with_holes(word)) if word.islower() and web[word] >= _COMMON else ():
            common[key] = max(web[word], common.get(key, 0))
    entries = re.findall(r"(?m)^([a-z]+)(?: = \S+)?\t(\w+)", stems + established)
    rare = []
    for form in sorted({form for stem, kind in entries for form in _inflected(stem, kind)}):
        if form not in scowl.standard and len(form) > 2:
            nearest = max(filter(None, map(common.get, _neighbours(form))), default=0)
            if nearest > _COMMONER * web[form] and (found := _listed(analyzer, form)):
                rare += [form] * all(a._entries[0].source.name.endswith("stems.lexicon") for a in found)
    lines = (
        f"refuse {line}\n"
        for _, forms in groupby(rare, lambda form: form[0])
        for line in textwrap.wrap(" ".join(forms), 110)
    )
    head = "% Words of the lexicon that are so rare that they are more often slips for common ones.\n"
    return head + _CREDIT + "".join(lines)


def _inflected(stem: str, kind: str) -> Iterator[str]:
    """Each form that an entry might have under any rule features. The analyser then says which it has."""
    changed = {"e": stem[:-1], "y": stem[:-1] + "i"}.get(stem[-1], stem + stem[-1])
    yield stem
    if kind.startswith(("Noun", "Verb", "Strong")):
        yield from (stem + "s", (changed if stem[-1] == "y" else stem) + "es")
    is_graded = kind.startswith(("Short", "AdjRoot", "AdvRoot"))
    endings = ("ed", "ing") if kind.startswith(("Verb", "Strong")) else ("er", "est") if is_graded else ()
    yield from (base + ending for base in (stem, changed) for ending in endings)


def _with_holes(word: str) -> Iterator[str]:
    return (f"{word[:at]}_{word[at + 1 :]}" for at in range(len(word)))


def _neighbours(word: str) -> Iterator[str]:
    """The keys of the words that are one edit away."""
    yield from _with_holes(word)
    for at in range(len(word) + 1):
        before, after = word[:at], word[at:]
        yield from (f"{before}_{after}", before + after[1:], before + after[1::-1] + after[2:])
