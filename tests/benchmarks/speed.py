"""Time morphbear beside its peers.

    pip install -e '.[test,benchmarks]'
    python tests/benchmarks/speed.py [--runs N] [hfst englex english jobs growth]

It needs HFST, and the reference data in ../shared.
"""

import argparse
import compileall
import json
import os
import random
import string
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parent.parent))

import hfst
from measure import MORPHBEAR, Run, inner, median, once, python
from support import ROOT, SHARED

DATA = SHARED / "data"
ANALYZE = [*MORPHBEAR, "analyze", "-q", "--format", "json"]
YARDSTICK = python("sum(i*i for i in range(30_000_000))")
TIMED = "import sys, time\n{setup}\nstart = time.perf_counter()\n{work}\nprint(time.perf_counter() - start)"
LOAD = "from morphbear import Analyzer\nanalyzer = Analyzer.load(*sys.argv[2:])\n"
WORDS = "words = open(sys.argv[1], encoding='utf-8').read().split('\\n')[:-1]\n"
EDIT = TIMED.format(
    setup=LOAD
    + "analyzer.analyze(sys.argv[1])\n"
    + "name = sys.argv[2]\ntext = analyzer.files[name].replace('<=>', '=>', 1)",
    work="analyzer.edited({name: text}).analyze(sys.argv[1])",
)
LOADED = TIMED.format(setup=LOAD + WORDS, work="for word in words: analyzer.analyze(word)")
PYHFST = TIMED.format(
    setup=WORDS + "import pyhfst\nfst = pyhfst.HfstInputStream(sys.argv[2]).read()",
    work="for word in words: fst.lookup(word)",
)
SIMPLEMMA = "import simplemma; simplemma.lemmatize('swimmers', lang='en')"
LEMMINFLECT = """
import sys
class NoSpacy:  # It imports spaCy if that is installed, which is no part of the job.
    def find_spec(name, *_):
        if name == 'spacy':
            raise ImportError
sys.meta_path.insert(0, NoSpacy)
import lemminflect
for word in sys.stdin.read().split():
    lemminflect.getAllLemmas(word) or lemminflect.getAllLemmasOOV(word, 'NOUN')
"""


class Benchmark:
    def __init__(self, folder, runs):
        self.folder, self.runs = folder, runs

    def row(self, work, peer, target, ours, theirs):
        """`ours` and `theirs` each make one run. They take turns, so that both meet the same machine."""
        pairs = [(ours(), theirs()) for _ in range(self.runs)]
        own, other = (median(runs) for runs in zip(*pairs, strict=True))
        ratio = other.seconds / own.seconds
        verdict = "" if target is None else f"{target:.3g}, {'met' if ratio >= target else 'short'}"
        cells = (work, f"{own.seconds:.2f}", peer, f"{other.seconds:.2f}", f"{ratio:.3g}", verdict)
        print(f"| {' | '.join(cells)} | {own.megabytes:.0f} |", flush=True)

    def written(self, name, lines):
        (path := self.folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return path

    def word_list(self, data):
        lines = (data / "expected.jsonl").read_text("utf-8").splitlines()
        return self.written(f"{data.name}.txt", (json.loads(line)["word"] for line in lines))

    def hfst(self):
        self.language("tur", "Turkish", "evlerimizden")
        self.language("kaz", "Kazakh", "кітаптар")

    def language(self, code, name, word):
        data = DATA / "apertium" / code
        rules, lexicon, words = data / f"{code}.twol", data / f"{code}.lexc", self.word_list(data)
        command = [*ANALYZE, "-g", rules, "-g", lexicon]
        start = time.perf_counter()
        fst = hfst.build(self.folder, lexicon, rules)
        rebuild = Run(time.perf_counter() - start, 0, "")

        def with_lookup():
            return Run(rebuild.seconds + once(["hfst-lookup", "-q", fst], words).seconds, 0, "")

        def loaded():
            return inner(LOADED, words, rules, lexicon)

        peer = "HFST rebuild"
        self.row(f"{name}, first word", peer, 30, lambda: once([*command, word]), lambda: rebuild)
        self.row(
            f"{name}, after an edit", peer, 100, lambda: inner(EDIT, word, rules, lexicon), lambda: rebuild
        )
        target = 5 if code == "tur" else None
        self.row(
            f"{name}, word list", f"{peer} and look-up", target, lambda: once(command, words), with_lookup
        )
        if code == "tur":
            work = f"{name}, word list once loaded"
            self.row(work, "pyhfst", 1 / 3, loaded, lambda: inner(PYHFST, words, fst))
            limit = ["hfst-optimized-lookup", fst]
            self.row(work, limit[0], None, loaded, lambda: once(limit, words))

    def englex(self):
        data = DATA / "englex"
        command = [
            *ANALYZE,
            *(part for kind in ("rul", "lex", "grm") for part in ("-g", data / f"english.{kind}")),
        ]
        words = self.word_list(data)

        def kimmo():
            return Run(0.8 * once(YARDSTICK).seconds, 0, "")

        self.row("Englex, word list", "PC-KIMMO, by the yardstick", 1, lambda: once(command, words), kimmo)

    def english_tokens(self):
        rows = (
            line.split("\t") for line in (DATA / "english" / "en_ewt-ud-dev.conllu").open(encoding="utf-8")
        )
        return [row[1] for row in rows if row[0].isdecimal()]

    def english(self):
        types = self.written("types.txt", dict.fromkeys(self.english_tokens()))
        one, peer = [*ANALYZE, "swimmers"], python(LEMMINFLECT)
        once(one)  # This fills the cache on disk, as a user's first run does.
        self.row("English, one word", "simplemma", 1, lambda: once(one), lambda: once(python(SIMPLEMMA)))
        self.row(
            "English, EWT types", "LemmInflect", 1, lambda: once(ANALYZE, types), lambda: once(peer, types)
        )

    def jobs(self):
        data = DATA / "apertium" / "tur"
        command, words = [*ANALYZE, "-g", data / "tur.twol", "-g", data / "tur.lexc"], self.word_list(data)
        self.row(
            "Turkish, word list, --jobs 2",
            "one job",
            None,
            lambda: once([*command, "--jobs", "2"], words),
            lambda: once(command, words),
        )

    def growth(self):
        """Each row has ten times its peer's size in one respect, so linear growth is a ratio of 0.1."""
        base = {"entries": 20_000, "rules": 20, "length": 6, "words": 5_000}
        small = self.synthetic("base", **base)
        for name in base:
            large = self.synthetic(name, **base | {name: base[name] * 10})
            work = f"Ten times the {name}"
            self.row(work, "the base size", 0.1, lambda large=large: once(*large), lambda: once(*small))

    def synthetic(self, name, entries, rules, length, words):
        chance = random.Random(1)
        stems = ["".join(chance.choices(string.ascii_lowercase, k=length)) for _ in range(entries)]
        contexts = ["{} {} _ + s".format(*chance.choices(string.ascii_lowercase, k=2)) for _ in range(rules)]
        grammar = (
            self.written(f"{name}.rules", (f"y/i allowed in context {context}" for context in contexts)),
            self.written(f"{name}.lexicon", (*(f"{stem} [cat: stem]" for stem in stems), "s = 0 [cat: end]")),
            self.written(f"{name}.patr", ["Rule word -> stem (end)."]),
        )
        text = self.written(f"{name}.txt", (f"{stem}s" for stem in chance.choices(stems, k=words)))
        return [*ANALYZE, *(part for path in grammar for part in ("-g", path))], text


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["hfst", "englex", "english", "jobs", "growth"])
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    print("| Work | Seconds | Peer | Its seconds | Ratio | Target | MB |\n|---|--:|---|--:|--:|---|--:|")
    with TemporaryDirectory() as folder:
        # An installed package has its bytecode, as the peers do.
        compileall.compile_dir(ROOT / "src", quiet=1)
        os.environ.pop("PYTHONUNBUFFERED", None)
        os.environ["XDG_CACHE_HOME"] = folder
        for part in options.parts:
            os.environ["MORPHBEAR_CACHE"] = "on" if part == "english" else "off"
            getattr(Benchmark(Path(folder), options.runs), part)()


if __name__ == "__main__":
    main()
