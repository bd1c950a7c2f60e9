"""Derive `wordgrammar/english/stems.lexicon` from WordNet and SCOWL.

    apt-get install wordnet-base scowl
    python wordgrammar/derive

It takes about a quarter of an hour, and gives the same file each time.
"""

import argparse
import gc
from pathlib import Path

from draft import ENGLISH, Draft
from paradigms import Paradigms
from selection import add_scowl_words, drop_derivable_words, wordnet_words
from sources import Scowl, read_wordnet


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    parser.add_argument("--output", type=Path, default=ENGLISH / "stems.lexicon")
    options = parser.parse_args()

    gc.set_threshold(1_000_000, 20, 20)
    net, scowl = read_wordnet(options.wordnet), Scowl(options.scowl)
    paradigms = Paradigms(ENGLISH.parent.parent / "orthography" / "english.rules", net, scowl)
    draft = Draft(net, scowl, paradigms)
    draft.words = wordnet_words(draft)
    print(f"{len(draft.words):,} words from WordNet")
    add_scowl_words(draft)
    print(f"{len(draft.words):,} with those from SCOWL")
    drop_derivable_words(draft)
    print(f"{len(draft.words):,} without those that the rules derive")
    options.output.write_text(draft.text(), "utf-8")


if __name__ == "__main__":
    main()
