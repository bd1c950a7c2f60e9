"""Suggestions with Apertium's Turkish, for words of its expected answers with one letter changed.

    python tests/benchmarks/suggestions.py [COUNT]

A changed word that is itself correct is drawn again. The rate is in processor time, loading included.
"""

import json
import sys
import time
from pathlib import Path
from random import Random

from morphbear import Analyzer

DATA = Path(__file__).resolve().parents[3] / "shared" / "data" / "apertium" / "tur"
LETTERS = "abcçdefgğhıijklmnoöprsştuüvyz"


def main(count=500):
    turkish, random = Analyzer.load(DATA / "tur.twol", DATA / "tur.lexc"), Random(1)
    cases = map(json.loads, (DATA / "expected.jsonl").read_text("utf-8").splitlines())
    # The tag <barb> is that of the entry for any foreign word.
    known = (case["word"] for case in cases if any("<barb>" not in a["gloss"] for a in case["analyses"]))
    words, ranks = [word for word in known if word.isalpha() and word.islower()], []
    while len(ranks) < count:
        word = random.choice(words)
        at = random.randrange(len(word))
        answer = turkish.suggest(word[:at] + random.choice(LETTERS) + word[at + 1 :])
        if not answer.correct:
            ranks.append(answer.suggestions.index(word) if word in answer.suggestions else count)
    shares = {f"in_{n}": round(100 * sum(rank < n for rank in ranks) / count, 1) for n in (1, 5)}
    print(json.dumps({**shares, "words_a_second": round(count / time.process_time())}))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
