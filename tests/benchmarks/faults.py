"""Does `explain` find a fault that was put into a grammar on purpose?

    python tests/benchmarks/faults.py [--seed N] [--faults N] [--show]

Each fault changes or blanks one line of the bundled English, Apertium's Turkish or Englex, so that a word of
a corpus loses all its analyses. It is found if one of the first three reasons that `explain` gives for that
word cites the changed rule or entry among the places that it prints. The grammars take turns, as do their
kinds of fault, and `explain` has no say in which lines or words are drawn.
"""

import argparse
import json
import random
import re
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

from morphbear import Analyzer, MorphbearError
from morphbear.explaining.explanation import PLACES_SHOWN

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
WORDS_TRIED = 500
ATTEMPTS = 400


@dataclass
class Kind:
    """The group `it` of `pattern`, on a line of one of `files`, becomes one of `values`."""

    name: str
    files: str
    pattern: str
    values: str | Callable[[str], list[str]] | None = None
    """With none, it becomes what the pattern matches on some other line."""
    entries: Callable | None = None
    """For a fault in a lexicon, which entries it may be in."""
    after: str = ""
    """The line where the rules start."""


def typos(letters):
    """One letter replaced, left out or added."""
    return lambda old: [*letters[:12], *[""] * 12, *(old + letter for letter in letters[:12])]


def deleted(old):
    return [""]


def in_file(pattern):
    return lambda entry: bool(entry.lexical and re.search(pattern, entry.origin.file))


def is_suffix(entry):
    return entry.lexical.startswith(">")


def is_stem(entry):
    return entry.lexical[:1].isalpha() and entry.gloss[:1].isalpha()


EN, TR = "etaoinsrldcm", "aeinrlkdmuts"
STEMS, AFFIXES = in_file("stems"), in_file("affixes")
ROOTS, ENDINGS = in_file(r"(noun|verb|adjectiv|adverb)\.lex"), in_file("affix")

# A pattern is tried at every place in a line, with "§" marking that place.
ENGLISH = [
    Kind("rule context", r"\.rules", r"->.* / .*§\b(?P<it>[a-z])\b", " ".join(EN)),
    Kind("stem spelling", "stems", r"^[a-z]*§(?P<it>[a-z])", typos(EN), STEMS),
    Kind("equation", r"english\.patr", r"> = §(?P<it>[a-z]+|[+-])"),
    Kind("affix feature", "affixes", r"(class|from|on|cat|after): §(?P<it>[a-z]+)", None, AFFIXES),
    Kind("rule centre", r"\.rules", r"-> §(?P<it>[a-z0D]) /", " ".join(EN)),
    Kind("stem class", "stems", r"\t§(?P<it>[A-Z]\w+)", "Noun Singular Verb Strong Adj Adv", STEMS),
    Kind("affix spelling", "affixes", r"^[a-z']*§(?P<it>[a-z])", typos(EN), AFFIXES),
    Kind("rule feature", "stems", r"§(?P<it> [-+?][a-z][-a-z]+)", deleted, STEMS),
]
TURKISH = [
    Kind(
        "rule context",
        "twol",
        r"^(?!\s*where)(?=.* _ )(?:.*<=>|(?!.*<=>)).*§(?P<it>\b[A-Z][a-z]+(?:Vow|Dev)\b|\bCns\b|%\{\w%\})",
        after="Rules",
    ),
    Kind("stem spelling", "lexc", r"^[^\s:]+:\w*§(?P<it>[^\W\d])", typos(TR), is_stem),
    Kind("affix continuation", "lexc", r"\s§(?P<it>[A-Z][-\w]+)\s*;", None, is_suffix),
    Kind("rule centre", "twol", r"(?:\b[VC]y\s+in \([^)]*|^%\{\w%\}:)§\b(?P<it>[^\W\d])\b", " ".join(TR)),
    Kind("stem continuation", "lexc", r"\s§(?P<it>[A-Z][-\w]+)\s*;", None, is_stem),
    Kind("affix spelling", "lexc", r":%>(?:\w|%\{\w%\}|%>)*§(?P<it>[^\W\d]|%\{\w%\})", typos(TR), is_suffix),
    Kind("deleted context", "twol", r"^§(?P<it>\s(?!.*=>).* _ .*;)", deleted, after="Rules"),
]
ENGLEX = [
    Kind("table cell", r"\.rul", r"^\s*\d+[:.].*\s§(?P<it>[1-9]\d*)\b", "0"),
    Kind("stem spelling", r"\.lex", r"^\\lf \S*§(?P<it>[a-z])", typos(EN), ROOTS),
    Kind("equation", r"\.grm", r"^\s+<[A-Z].*> = §(?P<it>[A-Z]+\b|[+-])", after="RULE"),
    Kind("affix feature", r"\.lex", r"^\\fea §(?P<it>\S+)", None, ENDINGS),
    Kind("continuation", r"\.lex", r"^\\alt §(?P<it>\S+)", "Infl Clitic End Root Prefix Suffix", ROOTS),
    Kind("stem class", r"\.lex", r"^\\lx §(?P<it>\S+)", "N V AJ AV", ROOTS),
    Kind("affix spelling", r"\.lex", r"^\\lf \S*§(?P<it>[a-z])", typos(EN), ENDINGS),
]


def sites(kind, line):
    """The stretches of a line, outside its comment, that a fault of this kind may change."""
    comment = {"twol": "!", "lexc": "!", r"\.rul": ";", r"\.grm": ";", r"\.lex": ";"}.get(kind.files, "%")
    code = line.partition(comment)[0]
    before, _, rest = kind.pattern.partition("§")
    found = (re.compile(rest).match(code, at) for at in range(len(code)))
    return [
        match.span("it")
        for match in found
        if match and re.search(f"{before}(?=(?s:.){{{len(code) - match.start()}}}\\Z)", code)
    ]


def extent(file, lines, at):
    """The lines, counted from 0, of the rule or entry that a line is part of."""
    opening = {
        ".rules": r"\S",
        ".patr": r"[^\s%]",
        ".twol": '"',
        ".rul": "RULE|END",
        ".grm": "RULE|END",
        ".lex": r"\\lf",
    }.get(Path(file).suffix, "")
    first = next(n for n in range(at, -1, -1) if re.match(opening, lines[n]))
    return range(
        first, next((n for n in range(at + 1, len(lines)) if re.match(opening, lines[n])), len(lines))
    )


class Subject:
    def __init__(self, name, analyzer, words, kinds, drafts=None):
        self.name, self.kinds, self.drafts = name, cycle(kinds), drafts or {}
        self.analyzer = analyzer.edited(self.drafts)
        self.lines = {file: text.split("\n") for file, text in self.analyzer.files.items()}
        self.words = {word: found for word in words if (found := self.analyzer.analyze(word, guess=False))}
        self._places = {}

    def places(self, kind):
        """Each place for a fault, with the words that it might lose. An entry comes once for each use."""
        if kind.name not in self._places:
            self._places[kind.name] = list((self._in_entries if kind.entries else self._in_rules)(kind))
        return self._places[kind.name]

    def _in_rules(self, kind):
        for file, lines in self.lines.items():
            if re.search(kind.files, Path(file).name):
                start = next(n for n, line in enumerate(lines) if line.startswith(kind.after))
                end = next((n for n, line in enumerate(lines) if line.startswith("END")), len(lines))
                for at in range(start, end):
                    if sites(kind, lines[at]) and not lines[extent(file, lines, at)[0]].startswith("Let"):
                        yield file, at, None

    def _in_entries(self, kind):
        known = {}
        for word, analyses in self.words.items():
            for entry in filter(kind.entries, analyses[0]._entries):
                file, first = entry.origin.file, entry.origin.line - 1
                if (file, first) not in known:
                    lines = self.lines[file]
                    known[file, first] = [at for at in extent(file, lines, first) if sites(kind, lines[at])]
                yield from ((file, at, word) for at in known[file, first])

    def fault(self, kind, rng):
        """A faulty analyser, the word that it lost, and the file, line number and new text of the change."""
        places = self.places(kind)
        for _ in range(ATTEMPTS):
            file, at, word = rng.choice(places)
            lines = list(self.lines[file])
            start, end = rng.choice(sites(kind, lines[at]))
            old = lines[at][start:end]
            if kind.values is None:
                other_file, other, _ = rng.choice(places)
                line = self.lines[other_file][other]
                new = line[slice(*rng.choice(sites(kind, line)))]
            else:
                new = rng.choice(kind.values(old) if callable(kind.values) else kind.values.split())
            lines[at] = lines[at][:start] + new + lines[at][end:]
            if new == old:
                continue
            try:
                faulty = self.analyzer.edited(self.drafts | {file: "\n".join(lines)})
                tried = [word] if word else rng.sample(list(self.words), WORDS_TRIED)
                lost = next((word for word in tried if not faulty.analyze(word, guess=False)), None)
            except MorphbearError:
                continue
            if lost:
                return faulty, lost, file, at, lines[at]
        raise SystemExit(f"no fault of the kind {kind.name} loses a word of {self.name}")


def listed(path):
    return [json.loads(line)["word"] for line in path.read_text("utf-8").splitlines()]


def subjects():
    english = [word for word in listed(DATA / "englex" / "expected.jsonl") if word.isalpha()]
    bundled = Analyzer.load()
    # With its declarations, most wrong values would be refused, and leave nothing to explain.
    undeclared = {name: "" for name in bundled.files if name.endswith("declarations.patr")}
    yield Subject("English", bundled, english, ENGLISH, undeclared)

    folder = DATA / "apertium" / "tur"
    turkish = Analyzer.load(folder / "tur.twol", folder / "tur.lexc")
    # One entry takes any string of small letters as a foreign word, so with it no such word can be lost.
    drafts = {name: re.sub(r"(?m)^<.*> BARB ;.*", "", text) for name, text in turkish.files.items()}
    words = [word for word in listed(folder / "expected.jsonl") if word.isalpha()]
    yield Subject("Turkish", turkish, words, TURKISH, drafts)

    files = [DATA / "englex" / f"english.{extension}" for extension in ("rul", "lex", "grm")]
    yield Subject("Englex", Analyzer.load(*files), english, ENGLEX)


def is_named(explanation, file, lines):
    return any(
        place.origin.file == file and place.origin.line - 1 in lines
        for reason in explanation.reasons[:3]
        for place in reason.places[:PLACES_SHOWN]
    )


def faults(seed, count):
    for number, subject in enumerate(islice(cycle(subjects()), count)):
        kind = next(subject.kinds)
        yield subject, kind, *subject.fault(kind, random.Random(f"{seed} {number}"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--show", action="store_true", help="print the explanations that miss the fault")
    options = parser.parse_args()
    if not DATA.exists():
        raise SystemExit("the reference data is not in ../shared")
    made, found, seconds, busy = Counter(), Counter(), [], []
    for subject, kind, faulty, word, file, at, line in faults(options.seed, options.faults):
        started, worked = time.perf_counter(), time.process_time()
        explanation = faulty.explain(word)
        seconds.append(time.perf_counter() - started)
        busy.append(time.process_time() - worked)
        named = is_named(explanation, file, extent(file, subject.lines[file], at))
        made[subject.name, kind.name] += 1
        found[subject.name, kind.name] += named
        if not named:
            print(f"missed {word} ({subject.name}, {kind.name}) at {Path(file).name}:{at + 1}")
            print(f"  - {subject.lines[file][at].strip()}\n  + {line.strip()}", flush=True)
            if options.show:
                print(explanation)
    for key in sorted(made):
        print(f"{key[0]:8} {key[1]:19} {found[key]:3} of {made[key]}")
    median = statistics.median(seconds)
    print(f"{found.total()} of {made.total()} named; median {median:.2f} s, slowest {max(seconds):.2f} s")
    print(f"in processor time: median {statistics.median(busy):.2f} s, slowest {max(busy):.2f} s")
    return 0 if found.total() >= 0.9 * made.total() and median < 1 else 1


if __name__ == "__main__":
    sys.exit(main())
