"""The derived words that are known to be in use. That the rules build one of these is no chance."""

import textwrap

from draft import Draft, analyzer_with

_FAMILIAR = 60
"""A SCOWL level."""
_HEADER = """\
% Familiar words that only the Fallback rules build. No guess is put before those rules' analyses.
% Do not edit: "python wordgrammar/derive" makes this file from SCOWL (Kevin Atkinson and others).
% See CREDITS.
"""


def familiar_text(draft: Draft, stems: str) -> str:
    analyzer, listed = analyzer_with({"stems.lexicon": stems}), draft.by_form()
    words = [
        word
        for word in draft.sources.scowl.up_to(_FAMILIAR)
        if word.isalpha() and word not in listed
        if any(analysis.lemma == word and len(analysis._entries) > 1 for analysis in analyzer.analyze(word))
    ]
    return _HEADER + "".join(f"keep {line}\n" for line in textwrap.wrap(" ".join(words), 400))
