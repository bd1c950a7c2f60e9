"""Constraint Grammar's cohorts, and running a project's rules on them with `vislcg3`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from morphbear.analysis import Analysis
from morphbear.errors import Diagnostic, GrammarError
from morphbear.grammar import Grammar, NamedFile
from morphbear.support.source import Loader, Source

if TYPE_CHECKING:
    from morphbear.text.candidates import GrammarReading, TokenType

_PROGRAM = "vislcg3"
_ANGLED_TAG = r"<([^<>\s]+)>"
_NUMBERED = r"<morphbear:(\d+)>"
_STATEMENT = r"""(?ix) "(?:\\.|[^"\\\n])*" | \\. | (?<![^\s;])\#.*
    | \b(?: (external)\b(?::\S*)?\s+(?:once|always|\#)
        | include\s+(?:static\s+)?([^\s;]+) | subreadings\s*=\s*(ltr) )"""
"""Skips strings and comments, to find the statements that matter here."""


def _quoted(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("\t", " ").replace("\n", " ")


def _members(analysis: Analysis) -> list[tuple[str, list[str]]]:
    """The lemma and tags of each word in a gloss. Apertium joins two by `+`, and GiellaLT by `#`."""
    gloss, lemma = analysis.gloss, analysis.lemma
    if re.search(_ANGLED_TAG, gloss) and not re.search(_ANGLED_TAG, lemma):
        parts = re.split(r"(?<=>)\+", gloss)
        return [(re.sub(_ANGLED_TAG, "", part), re.findall(_ANGLED_TAG, part)) for part in parts]
    if re.search(r"\+[^+#]+#[^+#]", gloss) and "#" not in lemma:
        return [(stem, tags) for stem, *tags in (part.split("+") for part in gloss.split("#"))]
    return [(lemma, re.findall(r'[^\s<>+"]+', gloss.replace(lemma, "", 1)))]


def reading_lines(analysis: Analysis, as_ud: bool = True, from_left: bool = False) -> Iterator[str]:
    """One for each UD reading, or else one with the tags of the gloss.

    The last member of a joined word is its reading, and each earlier one is a sub-reading of the next, unless
    they count from the left.
    """
    mapped = [[*filter(None, [r["upos"], r["xpos"], *r["feats"].split("|")])] for r in analysis.readings]
    for members in [[(analysis.lemma, tags)] for tags in mapped if as_ud] or [_members(analysis)]:
        levels = [
            " ".join(["\t" * depth + f'"{_quoted(lemma)}"', *tags])
            for depth, (lemma, tags) in enumerate(members if from_left else reversed(members), 1)
        ]
        yield "\n".join([levels[0] + " <guessed>" * analysis.guessed, *levels[1:]])


def cohort(word: str, readings: Sequence[str]) -> str:
    """An unknown word has the one tag `?`."""
    return "\n".join([f'"<{_quoted(word)}>"', *(readings or [f'\t"{_quoted(word)}" ?'])]) + "\n"


class Removed(set[tuple[int, tuple[str, ...] | None]]):
    """What the rules took from a token: each is an analysis's place, with one reading's tags or with None."""

    def has(self, reading: "GrammarReading") -> bool:
        return (reading.rank, None) in self or (reading.rank, reading.tags) in self


class ConstraintGrammar:
    """Only its choices count. Tags that its rules add or change are not taken over."""

    def __init__(self, file: NamedFile, grammar: Grammar) -> None:
        from shutil import which

        self._file = file
        self._program = which(_PROGRAM)
        self.can_run = self._program is not None
        cause = f'"{file.name}" is not used, since {_PROGRAM} is not installed; it is in the package cg3'
        self.warnings = [] if self.can_run else [Diagnostic(file.origin, cause)]
        self._from_left = False
        if self.can_run:
            loader = Loader(grammar.limits)
            self._look_through(loader.open(Path(file.path), file.origin), loader, [])

    def _look_through(self, source: Source, loader: Loader, chain: list[Path]) -> None:
        for found in re.finditer(_STATEMENT, source.text):
            if found[1]:
                cause = "an EXTERNAL rule starts another program, which a grammar may not do; take it out"
                raise GrammarError(source.at_offset(found.start()), cause)
            if found[2]:
                included, longer = loader.include(found[2], source.at_offset(found.start()), chain)
                self._look_through(included, loader, longer)
            self._from_left |= bool(found[3])

    def removed(self, sentences: Sequence[Sequence["TokenType"]]) -> Iterator[list[Removed]]:
        """For each token of each sentence. Each reading goes in with a number, by which it is known again."""
        lines: list[str] = []
        readings: list[list[tuple[int, int, tuple[str, ...] | None]]] = []
        number = 0
        for sentence in sentences:
            for token in sentence:
                readings.append([])
                numbered = []
                for rank, analysis in enumerate(token.analyses):
                    # The rules for a transducer are written for its own tags.
                    as_ud = not analysis._structure.is_given and bool(analysis.readings)
                    for at, line in enumerate(reading_lines(analysis, as_ud, self._from_left)):
                        first, end, rest = line.partition("\n")
                        numbered.append(f"{first} <morphbear:{number}>{end}{rest}")
                        ud = analysis.readings[at] if as_ud else None
                        readings[-1].append((number, rank, ud and (ud["upos"], ud["xpos"], ud["feats"])))
                        number += 1
                lines.append(cohort(token.text, numbered))
            lines.append("<STREAMCMD:FLUSH>\n")
        kept, every = set(map(int, re.findall(_NUMBERED, self._run("".join(lines))))), iter(readings)
        for sentence in sentences:
            yield [_removed(next(every), kept) for _ in sentence]

    def _run(self, cohorts: str) -> str:
        import subprocess

        command = [str(self._program), "--quiet", "--grammar", self._file.path]
        done = subprocess.run(command, input=cohorts.encode(errors="replace"), capture_output=True)
        if done.returncode:
            said = " ".join(done.stderr.decode(errors="replace").split())
            raise GrammarError(self._file.origin, f'{_PROGRAM} cannot run "{self._file.name}": {said}')
        return done.stdout.decode(errors="replace")


def _removed(readings: list[tuple[int, int, tuple[str, ...] | None]], kept: set[int]) -> Removed:
    """A word must have some reading, so one whose whole cohort is gone keeps them all."""
    left = {rank for number, rank, _ in readings if number in kept}
    gone = ((rank, tags if rank in left else None) for number, rank, tags in readings if number not in kept)
    return Removed(gone if left else ())
