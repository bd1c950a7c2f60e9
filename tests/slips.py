"""Putting one slip at a time into a grammar, to see whether `check` finds those that change an answer.

The names to misspell are found by patterns of this file's own, so nothing here depends on how `check` reads
a grammar.
"""

import json
import os
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from operator import eq
from random import Random
from string import ascii_lowercase
from typing import NamedTuple

from morphbear import Analyzer, Limits, MorphbearError, Parser
from morphbear.checking import findings
from morphbear.checking.implied_declarations import implied_declarations
from morphbear.checking.inventory import Inventory
from morphbear.explaining.explainer import tracer_for
from morphbear.notations.loading import load

NAME = r"[^\W\d_](?:[\w-]*[^\W_])?"
IGNORED = re.compile(
    r"(?mi)[%;].*|(?<=^rule)\s*\{[^}\n]*\}|^(?:reading|tag|clitic)\s.*?(?:\sis\b|$)|\sare\b.*(?:\n[ \t].*)*"
)
DECLARATION = re.compile(r"(?m)^(?:Category|Feature) .*(?:\n[ \t].*)*")


class Slip(NamedTuple):
    kind: str
    file: str
    start: int
    end: int
    text: str


def blank(match):
    return re.sub(r".", " ", match[0])


def misspelt(name, random):
    """Two letters swapped, or one dropped, doubled, changed or added."""
    while True:
        at, letter = random.randrange(len(name)), random.choice(ascii_lowercase)
        head, here, tail = name[:at], name[at], name[at + 1 :]
        edits = [tail[:1] + here + tail[1:], tail, here * 2 + tail, letter + tail, here + letter + tail]
        if re.fullmatch(NAME, new := head + random.choice(edits)) and new != name:
            return new


def names(file, text):
    """The kind and the match of each feature, value, category and set that a file writes."""
    if file.endswith((".rules", ".sl")):
        for name in re.findall(rf"(?m)^set ({NAME})", text):
            yield from (("set", m) for m in re.finditer(rf"(?<![\w'-])({name})(?![\w'-])", text))
        text = re.sub(r"(?m)^.*?(?=\bwhen\b|$)", blank, text)
    elif file.endswith((".csv", ".tsv")):
        rows = list(re.finditer(r".+", text))
        header = re.split(r"[,\t]", rows[0][0])
        for row in rows:
            for column, cell in zip(
                header,
                re.compile(r"(?:^|(?<=[,\t]))([^,\t\n]*)", re.M).finditer(text, *row.span()),
                strict=False,
            ):
                is_feature = column.lower() not in (
                    "form",
                    "stem",
                    "lemma",
                    "infinitive",
                    "english",
                    "gloss",
                    "class",
                    "notes",
                    "tag",
                )
                if is_feature and re.fullmatch(NAME, cell[1]):
                    yield "feature" if row is rows[0] else "value", cell
        return
    elif not file.endswith((".patr", ".grm", ".lexicon", ".lex", ".classes")):
        return
    for path in re.finditer(r"<[^<>=\n]+>", text):
        steps = re.compile(rf"(?<=[<\s])({NAME})(?=[\s>])").finditer(text, *path.span())
        yield from (("feature", step) for step in steps)
    yield from (("feature", m) for m in re.finditer(rf"(?<=[\[,\s])({NAME}):(?=.*\])", text))
    for value in re.finditer(
        rf"(?:(?P<of>{NAME})(?:>\s*<?=|:(?=.*\]))\s*[!~]?)(?P<atoms>\{{[^{{}}\[<]*\}}|{NAME})", text
    ):
        if value["of"] != "tag":
            atoms = re.compile(rf"(?<!\w)({NAME})").finditer(text, *value.span("atoms"))
            yield from (("category" if value["of"] == "cat" else "value", atom) for atom in atoms)
    for symbols in re.finditer(r"(?mi)(?:^rule\b|start symbol is)([^:.<]*)", text):
        found = re.compile(r"(?<![\w\"])([^\W\d_]+)").finditer(text, *symbols.span(1))
        yield from (("category", symbol) for symbol in found if symbol[1] != "X")


def slips(files, random):
    """One for each name, and one for each step that a path could lose. A `tag` is a gloss, and any text."""
    for file, whole in files.items():
        text = IGNORED.sub(blank, DECLARATION.sub(blank, whole))
        for kind, name in names(file, text):
            yield Slip(kind, file, *name.span(1), misspelt(name[1], random))
        if file.endswith((".patr", ".grm", ".lex")):
            for path in re.finditer(r"<[^<>=\n]+>", text):
                for step in re.compile(rf" {NAME}").finditer(text, *path.span()):
                    yield Slip("path", file, *step.span(), "")
        for inner in re.finditer(rf"{NAME}: \[([^\[\]]*:[^\[\]]*)\]", text):
            yield Slip("path", file, *inner.span(), inner[1])


class Subject:
    """A grammar, and the words or the sentences whose answers are watched."""

    def __init__(self, paths, items, parsing=False, declared=False):
        """Its own declarations are left out. If `declared`, it has those that it implies in their place."""
        self._items, self._parsing = items, parsing
        self._grammar = Analyzer.load(*paths, limits=Limits(work=300_000))._grammar
        sources = self._grammar.word_sources
        self._words = Analyzer.load(*sources) if sources else None
        own = {
            os.path.dirname(os.path.abspath(path)) if os.path.isfile(path) else os.path.abspath(path)
            for path in paths
        }
        self.files = {
            source.name: DECLARATION.sub(blank, source.text)
            for source in self._grammar.files
            if os.path.dirname(os.path.abspath(source.name)) in own
        }
        self._grammar = self._loaded({})
        if declared:
            first = next(name for name in self.files if name.endswith((".patr", ".grm")))
            self.declarations = implied_declarations(
                Inventory(self._grammar, self._words and self._words._grammar)
            )
            self.files[first] += "\n" + self.declarations
            self._grammar = self._loaded({})
        self._answers = [] if declared else list(self._answered(self._grammar))
        self.findings = self._findings(self._grammar)

    def _loaded(self, edits):
        return load(replace(self._grammar.recipe, drafts=self.files | edits), self._grammar)

    def _answered(self, grammar):
        if self._parsing:
            parser = Parser(grammar, self._words)
            for sentence in self._items:
                trees = islice(parser.parse(sentence), 20)
                yield sorted(
                    json.dumps(t.features) + re.sub(r"\([^\s()]+", "(", t.bracketed()) for t in trees
                )
        else:
            analyzer = Analyzer(grammar)
            for word in self._items:
                yield [(a.lexical, a.lemma, a.features, a.readings) for a in analyzer.analyze(word)]

    def _findings(self, grammar, of_rules=True):
        """The search for conflicts between spelling rules is slow, and only a set can change its result."""
        engine = Analyzer(grammar)._engine
        found = findings(
            engine, tracer_for(engine).findings() if of_rules else (), self._words and self._words._grammar
        )
        return Counter((finding.origin.file, finding.origin.line) for finding in found)

    def edited(self, slip):
        text = self.files[slip.file]
        return self._loaded({slip.file: text[: slip.start] + slip.text + text[slip.end :]})

    def outcome(self, slip):
        """ "refused" if it does not load, "harmless" if no answer changes, and else "found" or "missed"."""
        try:
            grammar = self.edited(slip)
            if all(map(eq, self._answered(grammar), self._answers)):
                return "harmless"
        except MorphbearError:
            return "refused"
        return "found" if self._findings(grammar, slip.kind == "set") - self.findings else "missed"

    def shown(self, slip):
        text = self.files[slip.file]
        before, after = text[: slip.start].rpartition("\n")[2], text[slip.end :].partition("\n")[0]
        edit = f"«{text[slip.start : slip.end]}→{slip.text}»"
        return f"{os.path.basename(slip.file)}: {before[-50:]}{edit}{after[:40]}"

    def sample(self, seed, size=None):
        random = Random(seed)
        every = list(slips(self.files, random))
        return random.sample(every, min(size or len(every), len(every)))


ENGLISH_SENTENCES = """The swimmers sleep. | The swimmers sleeps. | She sees him | Her sees he
    | A dog is happy | A dogs sleep | My old cat has slept in the house | They do not sleep
    | John's dog will eat quickly | Men in hats are eating | Dog sleeps | I am a cat | She has sleeping
    | This sleeps | We were seen | John sleeps in they"""


def example(folder, declared=False):
    """An example grammar, with the words or the sentences of its tests."""
    lines = [
        line for path in sorted(folder.glob("test_*.[ws]*s")) for line in path.read_text("utf-8").splitlines()
    ]
    items = [re.split(r"\t|  |%", line.lstrip("*"))[0].strip() for line in lines]
    parsing = not any(folder.glob("test_*.words"))
    items = [item if parsing else item.split()[0] for item in items if item]
    return Subject([folder], items or re.split(r"\s+\| ", ENGLISH_SENTENCES), parsing, declared)
