"""Derive `wordgrammar/english/stems.lexicon` from WordNet, SCOWL and counts of words on the web.

    apt-get install wordnet-base scowl
    pip install wordsegment numpy
    python wordgrammar/derive

The output is the same each time. `sources` reads the data, and `selection` chooses the words. `plurals`,
`paradigms` and `spelling` work out each word's entries, and `weights` how common it is. `structure` divides
it into morphemes, from the candidates of `cuts` and the features of `evidence`. `derivable` drops what the
rules can make, and `writing` writes the file. `familiar` then lists the derived words that are in common
use, and `checker` writes the spelling checker's two files.

With `--fit`, `fitting` also sets the weights of cuts, which takes four minutes more. The bundled ones
are fitted to the English word-level development set of the SIGMORPHON 2022 segmentation task, without every
tenth line, which is kept for scoring.
"""

import argparse
import gc
import os
import time
from pathlib import Path

from checker import established_text, rare_text
from cuts import Affixes
from derivable import drop_derivable_words
from draft import ENGLISH, Draft, analyzer_with
from familiar import familiar_text
from fitting import Segmented, fit_listed, fit_unlisted, read_segmented
from selection import add_extras, add_scowl_words, drop_inflected_words, wordnet_words
from sources import Scowl, Sources, Web, read_wordnet
from structure import Structure
from writing import lexicon_text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--scowl", type=Path, default=Path("/usr/share/dict/scowl"))
    parser.add_argument("--output", type=Path, default=ENGLISH / "stems.lexicon")
    parser.add_argument("--checker", action="store_true", help="keep the stems, and write only those two")
    parser.add_argument("--fit", type=Path, metavar="TSV", help="fit the weights of cuts to segmented words")
    options = parser.parse_args()

    # The drafts are read once each, and would only push other grammars out of the cache.
    os.environ["MORPHBEAR_CACHE"] = "off"
    gc.set_threshold(5_000_000, 20, 20)
    draft = Draft(Sources(read_wordnet(options.wordnet), Scowl(options.scowl), Web()))
    data = read_segmented(options.fit) if options.fit else []
    if not options.checker:
        options.output.write_text(_stems_text(draft, data), "utf-8")
    if data:
        fit_unlisted(Affixes(draft.closed), data)
    stems = options.output.read_text("utf-8")
    if not options.checker:
        options.output.with_name("familiar.cuts").write_text(familiar_text(draft, stems), "utf-8")
    options.output.with_name("established.lexicon").write_text(
        established := established_text(draft, stems), "utf-8"
    )
    options.output.with_name("rare.confusions").write_text(rare_text(draft, stems, established), "utf-8")


def _stems_text(draft: Draft, data: list[Segmented]) -> str:
    def tell(step: str) -> None:
        print(f"{time.process_time():4.0f} s  {len(draft.words):7,} words {step}", flush=True)

    draft.words = wordnet_words(draft)
    drop_inflected_words(draft)
    tell("from WordNet")
    add_scowl_words(draft)
    add_extras(draft)
    tell("with those from SCOWL")
    structure = Structure(draft)
    if data:
        fit_listed(structure, analyzer_with({}, guess=True), data)
    tell("taken apart")
    listed = (ENGLISH / "stems.lexicon").read_text("utf-8").splitlines()
    drop_derivable_words(draft, {line.partition("\t")[0] for line in listed})
    tell("without those that the rules derive")
    return lexicon_text(draft, structure)


if __name__ == "__main__":
    main()
