"""How many words of a treebank the English generates from their gold lemma, part of speech and features.

    python tests/benchmarks/treebank_forms.py ../shared/data/english/en_ewt-ud-dev.conllu

It counts the tokens tagged VERB, NOUN or ADJ that are not marked as typos, and ignores letter case.
"""

import json
import sys
from collections import Counter
from pathlib import Path

from morphbear import Analyzer, MorphbearError


def main(treebank):
    rows = (line.split("\t") for line in Path(treebank).read_text("utf-8").splitlines())
    tokens = Counter(
        (row[1].lower(), row[2], row[3], row[5])
        for row in rows
        if row[0].isdigit() and row[3] in ("VERB", "NOUN", "ADJ") and "Typo=Yes" not in row[5]
    )
    english, counts = Analyzer.load(), Counter()
    for (form, lemma, upos, feats), count in tokens.items():
        try:
            forms = [made.lower() for made in english.generate(lemma, f"{upos}|{feats}".removesuffix("|_"))]
        except MorphbearError:
            forms = []
        counts.update(among=count * (form in forms), first=count * (forms[:1] == [form]))
    shares = {name: round(100 * count / tokens.total(), 1) for name, count in counts.items()}
    print(json.dumps({"tokens": tokens.total(), **shares}))


if __name__ == "__main__":
    main(sys.argv[1])
