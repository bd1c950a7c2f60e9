"""Fit `wordgrammar/english/english.tagger` again, as is needed when the English morphology has changed.

    python wordgrammar/fit_tagger.py en_ewt-ud-train.conllu

The treebank is at https://github.com/UniversalDependencies/UD_English-EWT. Use its training part alone.
"""

import sys
from pathlib import Path

from morphbear.cli import main

ENGLISH = Path(__file__).parent / "english"
CREDIT = (
    'Do not edit: "python wordgrammar/fit_tagger.py" makes this file.',
    "It is derived from the training part of Universal Dependencies English EWT,",
    "https://github.com/UniversalDependencies/UD_English-EWT, "
    "which is the work of that treebank's annotators.",
    "Like the treebank, it is under CC BY-SA 4.0: https://creativecommons.org/licenses/by-sa/4.0/.",
    "LICENSE-tagger has the full notice.",
)

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    credit = [part for line in CREDIT for part in ("--credit", line)]
    sys.exit(
        main(
            ["train-tagger", "-g", str(ENGLISH), sys.argv[1], "-o", str(ENGLISH / "english.tagger"), *credit]
        )
    )
