"""Answers laid out for a person to read."""

from collections.abc import Sequence
from textwrap import indent

from morphbear.analysis import Analysis, Answers
from morphbear.features import EMPTY
from morphbear.features.printing import matrix, one_line
from morphbear.widths import padded, width


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    return "".join("  ".join(map(padded, row, widths)).rstrip() + "\n" for row in rows)


def analyses(word: str, found: Answers[Analysis], trees: bool) -> str:
    if not word:
        return "\n"
    nothing = "cut short before any analysis\n" if found.cut_short else "no analysis\n"
    return f"{word}\n" + indent("".join(_analysis(analysis, trees) for analysis in found) or nothing, "  ")


def _analysis(analysis: Analysis, trees: bool) -> str:
    head = [analysis.lexical, analysis.gloss]
    head += [analysis.bracketing] if len(analysis.morphemes) > 2 else []
    head += ["(guessed)"] if analysis.guessed else []
    details = [" ".join((r["upos"], r["xpos"], r["feats"])).rstrip() for r in analysis.readings]
    if analysis._why_whole:
        details.append(f"cut short: {analysis._why_whole}")
    if analysis._is_by_pattern:
        details.append("by " + " ".join(f"{source['name']}:{source['line']}" for source in analysis.sources))
    if trees and (tree := analysis.tree):
        details.append(str(tree))
    if analysis.dag != EMPTY:
        details.append(matrix(analysis.dag, analysis._display_order))
    return "   ".join(filter(None, head)) + "\n" + indent("".join(f"{detail}\n" for detail in details), "  ")


def forms(item: str, found: Answers[str]) -> str:
    shown = (
        ", ".join(found) or ("(cut short)" if found.cut_short else "(no form)")
    ) + "   (guessed)" * found.guessed
    return f"{item.replace(chr(9), ' ')}\t{shown}\n" if item.strip() else "\n"


def no_inflected_form(item: str, phrases: Sequence[str]) -> str:
    return f'{item.replace(chr(9), " ")}\t(no inflected form; --periphrastic gives "{phrases[0]}")\n'


def paradigm(lemma: str, found: Sequence[Analysis]) -> str:
    rows = [
        (analysis.word, *cell)
        for analysis in found
        for cell in [(r["upos"], r["xpos"], r["feats"]) for r in analysis.readings]
        or [(analysis.gloss if analysis.dag == EMPTY else one_line(analysis.dag), "", "")]
    ]
    return f"{lemma}{'   (guessed)' * any(analysis.guessed for analysis in found)}\n" + indent(
        table(sorted(dict.fromkeys(rows), key=lambda row: (row[1], row[2]))) or "no forms\n", "  "
    )
