"""The commands for those who write grammars: `explain`, `check`, `diff` and `new`."""

import os
import shlex
from argparse import Namespace
from collections import Counter
from functools import partial
from pathlib import Path

from morphbear.cli.inputs import items
from morphbear.cli.streams import harmless, json_line, note
from morphbear.cli.words import answer_each, attempt, load
from morphbear.errors import MorphbearError
from morphbear.explaining.explanation import laid_out
from morphbear.integrations.replies import explained
from morphbear.limits import noting_cut
from morphbear.notations.conllu import EXTENSIONS
from morphbear.support.saving import write_whole


def explain(options: Namespace) -> int:
    analyzer = load(options)
    if options.format == "svg":
        from morphbear.cli.pictures import write_explanations

        return write_explanations(options, analyzer)

    def word(line: str) -> str:
        explanation = explained(analyzer, line.strip(), options.lexical)
        if options.format == "json":
            return json_line(explanation.to_json())
        return harmless(laid_out(explanation, options.step)) + "\n" if line.strip() else "\n"

    return answer_each(options, word)


def check(options: Namespace) -> int:
    quiet, options.quiet = options.quiet, True
    findings = load(options).check()
    errors = sum(finding.severity == "error" for finding in findings)
    for finding in findings:
        if finding.severity == "error" or not quiet:
            print(
                json_line(finding.to_json()) if options.format == "json" else harmless(f"{finding}\n"), end=""
            )
    note(
        f"{errors} error{'s' * (errors != 1)}, "
        f"{len(findings) - errors} warning{'s' * (len(findings) - errors != 1)}"
    )
    return 1 if errors else 0


def diff(options: Namespace) -> int:
    """The status is 0 whether or not anything differs."""
    old, new = (load(Namespace(**vars(options), grammar=_names(side))) for side in (options.old, options.new))
    if len(options.items) == 1 and os.path.isfile(options.items[0]):
        from morphbear.cli.testing import diff_table
        from morphbear.testing.unimorph import is_table

        if not options.items[0].lower().endswith(EXTENSIONS) and is_table(Path(options.items[0])):
            return diff_table(options, options.items[0], old, new)
        with open(options.items[0], "rb") as file:
            options.items = [word for batch in items(options, file=file) for word in batch] or [""]
    changes: Counter[str] = Counter()

    def word(line: str) -> str:
        line = line.strip()
        answers = [attempt(line, partial(side.analyze, line)) for side in (old, new)]
        before, after = (
            {(a.lexical, a.gloss, a.lemma, a.dag, a.guessed): a for a in found} for found in answers
        )
        # What is missing from an answer that was cut short is not known to be missing from the grammar.
        lost = [] if answers[1].cut_short else [a for key, a in before.items() if key not in after]
        gained = [] if answers[0].cut_short else [a for key, a in after.items() if key not in before]
        cut_short = answers[0].cut_short or answers[1].cut_short
        change = "changed" if lost and gained else "lost" if lost else "gained" if gained else "same"
        change = "unknown" if cut_short and change == "same" else change
        changes[change] += bool(line)
        if options.format == "json":
            record = {
                "word": line,
                "change": change,
                "lost": [a.to_json() for a in lost],
                "gained": [a.to_json() for a in gained],
            }
            return json_line(noting_cut(record, cut_short))
        lines = [
            f"  {sign} {a.lexical}  {a.gloss}  {a.dag!r}".removesuffix("  []") + "  (guessed)" * a.guessed
            for sign, analyses in (("-", lost), ("+", gained))
            for a in analyses
        ]
        return harmless("\n".join([f"{line}: {change}", *lines, ""])) if change != "same" else ""

    answer_each(options, word)
    kinds = ["gained", "lost", "changed", "same", *["unknown"] * bool(changes["unknown"])]
    note(", ".join(f"{changes[change]} {change}" for change in kinds))
    return 0


def _names(side: str) -> list[str]:
    return [side] if os.path.exists(side) else side.split(",")


def new(options: Namespace) -> int:
    folder = Path(options.folder)
    starter = {
        path.name.replace("starter", "test_words"): path
        for path in sorted((Path(__file__).parent / "starter").iterdir())
    }
    for name in starter:
        if os.path.lexists(folder / name):
            raise MorphbearError(f"{folder / name} is already there, so nothing was written")
    folder.mkdir(parents=True, exist_ok=True)
    for name, path in starter.items():
        write_whole(folder / name, [path.read_bytes()])
    print(f"Started a grammar in {folder}. Try it with: morphbear test {shlex.quote(str(folder))}")
    return 0
