"""Time morphbear beside its peers.

    pip install -e '.[test,benchmarks]'
    python tests/benchmarks/speed.py [--runs N] [english hfst scripts jobs memory growth export]

It needs HFST, foma, Debian's wordnet-base, and the reference data in ../shared.
"""

import argparse
import json
import os
import random
import re
import shutil
import statistics
import string
import subprocess
import sys
import time
from functools import partial
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

sys.path.insert(0, str(Path(__file__).parent.parent))

import hfst
import scripts
from measure import MORPHBEAR, Run, inner, median, once, python, write_bytecode
from support import SHARED, options

DATA = SHARED / "data"
ANALYZE = [*MORPHBEAR, "analyze", "-q", "--format", "json"]
BUSY_LOOP = python("sum(i*i for i in range(30_000_000))")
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
GROWN = TIMED.format(
    setup="others = sys.argv.pop(1)\n"
    + LOAD
    + WORDS
    + "analyzer.analyze_many(open(others, encoding='utf-8').read().split())\n"
    + "analyzer = analyzer.edited()\nimport gc; gc.collect()",
    work="for word in words: analyzer.analyze(word)",
)
"""The new analyser keeps the letter trees and entries that the other words made, but no other table."""
PYHFST = TIMED.format(
    setup=WORDS + "import pyhfst\nfst = pyhfst.HfstInputStream(sys.argv[2]).read()",
    work="for word in words: fst.lookup(word)",
)
KFST = TIMED.format(
    setup=WORDS + "import kfst\nassert kfst.BACKEND == 'kfst_rs'\nfst = kfst.FST.from_att_file(sys.argv[2])",
    work="for word in words: list(fst.lookup(word))",
)
LEMMAS = "import sys\n{setup}\nfor line in sys.stdin:\n    lemmas = [{lemma} for word in line.split()]"
OUR_LEMMAS = LEMMAS.format(setup=LOAD, lemma="analyzer.lemmatize(word)")
THEIR_LEMMAS = LEMMAS.format(setup="import simplemma", lemma="simplemma.lemmatize(word, lang='en')")
TWICE = (
    "import sys, time\n"
    + LOAD
    + """
if sys.argv[1] == "json":
    from morphbear.engine.json_text import analyses_text
    work = lambda word: analyses_text(word, analyzer.analyze(word))
else:
    work = getattr(analyzer, sys.argv[1])
words = sys.stdin.read().split()
for _ in range(2):
    engine = analyzer._engine
    for answers in (engine.lemmas, engine.recent, engine.guesses_ahead, engine.parts._found):
        answers.clear()
    start = time.perf_counter()
    for word in words:
        work(word)
    print(time.perf_counter() - start)
"""
)
"""The second time, no word's answer is remembered, but every table has what the words need."""
PURE = ["env", "MORPHBEAR_COMPILED=off"]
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
        self.folder, self.runs, self.divided = folder, runs, []

    def row(self, work, peer, ours, theirs):
        """`ours` and `theirs` each make one run. They take turns, so that both meet the same machine."""
        pairs = [(ours(), theirs()) for _ in range(self.runs)]
        mine, other = (median(runs) for runs in zip(*pairs, strict=True))
        ratio = other.seconds / mine.seconds
        cells = (
            work,
            f"{mine.seconds:.2f}",
            peer,
            f"{other.seconds:.2f}",
            f"{ratio:.3g}",
        )
        print(f"| {' | '.join(cells)} | {mine.megabytes:.0f} |", flush=True)

    def parts(self, work, run, *arguments, stdin):
        """Note how the time of a row divides. `run` is `once`, or that with a warm cache."""
        command, every = python(TWICE, *arguments), []
        after_the_same_words = self.warmed(command, stdin)
        for _ in range(self.runs):
            whole = run(command, stdin, None, True)
            first, again = map(float, whole.output.split())
            with_all_saved = float(after_the_same_words(once, command, stdin, None, True).output.split()[0])
            every.append(
                (whole.seconds - first - again, again, with_all_saved - again, first - with_all_saved)
            )
        cells = [f"{statistics.median(part):.3f}" for part in zip(*every, strict=True)]
        self.divided.append(f"| {work} | {' | '.join(cells)} |")

    def written(self, name, lines):
        (path := self.folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return path

    def warmed(self, command, stdin=os.devnull):
        """Makes runs that each start from a cache on disk which only this command has filled."""
        filled, used = Path(mkdtemp(dir=self.folder)), self.folder / "cache"
        once(["env", "MORPHBEAR_CACHE=on", f"XDG_CACHE_HOME={filled}", *command], stdin)

        def run(timed, *arguments):
            shutil.rmtree(used, ignore_errors=True)
            shutil.copytree(filled, used)
            os.environ.update(MORPHBEAR_CACHE="on", XDG_CACHE_HOME=str(used))
            try:
                return timed(*arguments)
            finally:
                os.environ["MORPHBEAR_CACHE"] = "off"

        return run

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
        self.row(f"{name}, first word", peer, lambda: once([*command, word]), lambda: rebuild)
        self.row(f"{name}, after an edit", peer, lambda: inner(EDIT, word, rules, lexicon), lambda: rebuild)
        self.row(f"{name}, word list", f"{peer} and look-up", lambda: once(command, words), with_lookup)
        every = words.read_text("utf-8").split("\n")[:-1]
        random.Random(1).shuffle(every)
        unseen, others = self.written("unseen.txt", every[:600]), self.written("others.txt", every[600:])
        work, warm = f"{name}, 600 unseen words once loaded, warm", self.warmed(command, others)
        ours = partial(warm, inner, LOADED, unseen, rules, lexicon)
        self.row(work, "pyhfst", ours, lambda: inner(PYHFST, unseen, fst))
        grown = partial(warm, inner, GROWN, others, unseen, rules, lexicon)
        self.row("The same, letter trees already built", "pyhfst", grown, lambda: inner(PYHFST, unseen, fst))
        self.parts(work, partial(warm, once), "analyze", rules, lexicon, stdin=unseen)
        work = f"{name}, word list once loaded"
        self.parts(work, once, "analyze", rules, lexicon, stdin=words)
        self.row(work, "pyhfst", loaded, lambda: inner(PYHFST, words, fst))
        if code == "tur":
            script = "hfst-invert whole.hfst | hfst-minimize | hfst-fst2txt > analyser.att"
            subprocess.run(script, shell=True, cwd=self.folder, check=True)
            self.row(work, "kfst, in Rust", loaded, lambda: inner(KFST, words, self.folder / "analyser.att"))
            limit = ["hfst-optimized-lookup", fst]
            self.row(work, limit[0], loaded, lambda: once(limit, words))

            def pure():
                run = once([*PURE, *python(LOADED, words, rules, lexicon)], keep=True)
                return Run(float(run.output), run.megabytes, "")

            self.row(f"{work}, pure Python", "pyhfst", pure, lambda: inner(PYHFST, words, fst))

    def scripts(self):
        for path in scripts.REAL:
            script = shutil.copytree((DATA / path).parent, self.folder / Path(path).parent) / Path(path).name
            words = self.word_list(script.parent)
            both = f'foma -q -e "source {script.name}" -e "save stack g.bin" -s 2>&1 && flookup g.bin'
            self.row(
                f"{script.parent.name}, word list",
                "foma's build and look-up",
                partial(once, [*ANALYZE, "-g", script], words),
                partial(once, ["sh", "-c", both], words, script.parent),
            )

    def english_types(self, part):
        lines = (DATA / "english" / f"en_ewt-ud-{part}.conllu").read_text("utf-8").split("\n")
        rows = (line.split("\t") for line in lines)
        return self.written(f"{part}.txt", dict.fromkeys(row[1] for row in rows if row[0].isdecimal()))

    def definitions(self):
        """A million tokens of WordNet's definitions and examples, which is the longest text at hand."""
        parts = (Path(f"/usr/share/wordnet/data.{part}") for part in ("verb", "adj", "adv", "noun"))
        glosses = (line.partition(" | ")[2] for path in parts for line in path.open(encoding="latin-1"))
        return re.findall(r"\w+(?:['-]\w+)*|\S", " ".join(glosses))[:1_000_000]

    def english(self):
        warm, types = self.warmed(ANALYZE, self.english_types("train")), self.english_types("dev")
        tokens = self.definitions()
        text = self.written("text.txt", (" ".join(tokens[at : at + 20]) for at in range(0, len(tokens), 20)))
        for work, ours, peer, theirs, stdin in [
            ("lemmas of the EWT dev types", python(OUR_LEMMAS), "LemmInflect", LEMMINFLECT, types),
            ("the EWT dev types as JSON", ANALYZE, "LemmInflect", LEMMINFLECT, types),
            (
                "a million lemmas of WordNet's definitions",
                python(OUR_LEMMAS),
                "simplemma",
                THEIR_LEMMAS,
                text,
            ),
            ("one word", [*ANALYZE, "swimmers"], "simplemma", SIMPLEMMA, os.devnull),
        ]:
            runs = partial(warm, once, ours, stdin), partial(once, python(theirs), stdin)
            self.row(f"English, {work}, warm", peer, *runs)
            if stdin != os.devnull:
                method = "json" if ours == ANALYZE else "lemmatize"
                self.parts(f"English, {work}, warm", partial(warm, once), method, stdin=stdin)
        imports = partial(once, python("import morphbear.cli.analyses"))
        self.row(
            "English, one word: the imports alone", "simplemma", imports, partial(once, python(SIMPLEMMA))
        )

    def memory(self):
        chance = random.Random(1)
        unknown = ("".join(chance.choices(string.ascii_lowercase, k=chance.randint(5, 12))) for _ in count())
        words = self.written("unknown.txt", islice(unknown, 100_000))
        run = once(python(OUR_LEMMAS), words)
        print(
            f"| English, 100,000 unknown words | {run.seconds:.1f} | | | | {run.megabytes:.0f} |", flush=True
        )

    def jobs(self):
        words = self.written("long.txt", dict.fromkeys(self.definitions()))
        warm = self.warmed(ANALYZE, self.english_types("train"))
        two, one = (partial(warm, once, [*ANALYZE, "--jobs", jobs], words) for jobs in "21")
        self.row("English, the types of WordNet's definitions, warm, --jobs 2", "one job", two, one)
        lines = words.read_text("utf-8").splitlines()
        halves = [self.written(f"half{at}.txt", lines[at::2]) for at in range(2)]
        apart = ["sh", "-c", 'a=$1 b=$2; shift 2; "$@" <"$a" & "$@" <"$b"; wait', "-", *halves, *ANALYZE]
        self.row(
            "The same as two commands, each on half the words", "one job", partial(warm, once, apart), one
        )
        both = ["sh", "-c", '"$@" & "$@"; wait', "-", *BUSY_LOOP]
        self.row(
            "The machine's limit: two loops at once",
            "one after the other",
            partial(once, both),
            lambda: Run(2 * once(BUSY_LOOP).seconds, 0, ""),
        )

    def growth(self):
        """Each row has ten times its peer's size in one respect, so linear growth is a ratio of 0.1."""
        base = {"entries": 20_000, "rules": 20, "length": 6, "words": 5_000}
        for notation in (self.native, self.spreadsheet, self.lexd, self.copies):
            small = self.synthetic(notation, "base", **base)
            for name in base:
                large = self.synthetic(notation, name, **base | {name: base[name] * 10})
                work = f"{notation.__name__}: ten times the {name}"
                self.row(work, "the base size", partial(once, *large), partial(once, *small))

    def synthetic(self, notation, name, entries, rules, length, words):
        chance = random.Random(1)
        stems = ["".join(chance.choices(string.ascii_lowercase, k=length)) for _ in range(entries)]
        contexts = [" ".join(chance.choices(string.ascii_lowercase, k=2)) for _ in range(rules)]
        files, form = notation(stems, contexts)
        grammar = [self.written(f"{name}.{extension}", lines) for extension, lines in files.items()]
        text = self.written(f"{name}.txt", map(form.format, chance.choices(stems, k=words)))
        return [*ANALYZE, *options(grammar)], text

    def native(self, stems, contexts, ending="s = 0 [cat: end]"):
        """Each notation gives the lines of its files, and the form of a word."""
        return {
            "rules": [f"y/i allowed in context {context} _ + s" for context in contexts],
            "patr": ["Rule word -> stem (end)."],
            "lexicon": [*(f"{stem} [cat: stem]" for stem in stems), ending],
        }, "{}s"

    def spreadsheet(self, stems, contexts):
        files, form = self.native([], contexts)
        return files | {"csv": ["form,cat", *(f"{stem},stem" for stem in stems)]}, form

    def copies(self, stems, contexts):
        return self.native(stems, contexts, "copy /.+/ of previous = 0 [cat: end]")[0], "{0}{0}"

    def lexd(self, stems, contexts):
        rules = (f'"{at}" y:i => {context} _ s ;' for at, context in enumerate(contexts))
        return {
            "twol": [f"Alphabet {' '.join(string.ascii_lowercase)} y:i ;", "Rules", *rules],
            "lexd": ["PATTERNS", "Stem [<pl>:s] :Stem", "LEXICON Stem", *stems],
        }, "{0}s{0}"

    def export(self):
        bounds = ["--depth", "2", "--no-guess", "--no-patterns", "--no-fallback"]
        command = [*MORPHBEAR, "export", *bounds, "-o", self.folder / "english.att"]
        run = once(["sh", "-c", 'exec "$@" 2>/dev/null', "-", *command])
        print(f"| English, export | {run.seconds:.1f} | | | | {run.megabytes:.0f} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "parts", nargs="*", default=["english", "hfst", "scripts", "jobs", "memory", "growth", "export"]
    )
    parser.add_argument("--runs", type=int, default=5)
    asked = parser.parse_args()
    print("| Work | Seconds | Peer | Its seconds | Ratio | MB |")
    print("|---|--:|---|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        write_bytecode()
        os.environ.pop("PYTHONUNBUFFERED", None)
        os.environ["MORPHBEAR_CACHE"] = "off"
        benchmark = Benchmark(Path(folder), asked.runs)
        for part in asked.parts:
            getattr(benchmark, part)()
    if benchmark.divided:
        print("\n| Work | Start and exit | Words, with full tables | New nodes and entries ", end="")
        print("| New steps and parses |\n|---|--:|--:|--:|--:|")
        print(*benchmark.divided, sep="\n")


if __name__ == "__main__":
    main()
