"""Mutation testing of Apertium's Turkish, against HFST.

Every mutant of `tur.twol` is tried on the grammar's own YAML tests, with the search for a difference, and the
time is compared with that of one rebuild by HFST. Then HFST gives its own verdict on a seeded sample of them.
All times are CPU time.

    python tests/benchmarks/mutation.py [speed] [verdicts]
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import hfst
import twolc_text
from support import SHARED

from morphbear import Analyzer
from morphbear.testing import read_cases
from morphbear.testing.mutation.changes import changes
from morphbear.testing.mutation.trials import Trials

TURKISH = SHARED / "data" / "apertium" / "tur"
LEAST_MUTANTS_A_REBUILD = 50
SAMPLE = 20


def seconds():
    return sum(os.times()[:4])


def shell(script, folder):
    subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=folder, check=True, capture_output=True)


def restrict_lexicon(folder, glosses):
    """A YAML test asks only about its own gloss, so the intersection need not be done for any other."""
    (folder / "glosses.txt").write_text("".join(f"{gloss}\n" for gloss in glosses), "utf-8")
    shell(f'hfst-lexc -q "{TURKISH / "tur.lexc"}" -o lexicon.hfst', folder)
    shell(
        "hfst-summarize -v lexicon.hfst 2>&1 | sed -n '/^sigma set/{n;p}'"
        " | sed 's/, /\\n/g' | grep '^<.*>$' > tags"
        " && hfst-strings2fst -j -m tags glosses.txt | hfst-compose -2 lexicon.hfst -o tested.hfst",
        folder,
    )


def passing_in_hfst(folder, rules, tests):
    shell(f'hfst-twolc -q "{rules}" -o rules.hfst', folder)
    shell(
        "hfst-compose-intersect -1 tested.hfst -2 rules.hfst | hfst-minimize"
        " | hfst-fst2fst -w -o forms.hfstol",
        folder,
    )
    forms = hfst.lookup(folder / "forms.hfstol", [gloss for gloss, _ in tests])
    return {(gloss, wanted) for gloss, wanted in tests if set(forms[gloss]) == wanted}


def loaded():
    analyzer = Analyzer.load(TURKISH / "tur.twol", TURKISH / "tur.lexc")
    cases = [case for path in sorted(TURKISH.glob("tests/*.yaml")) for case in read_cases(path, analyzer)]
    return cases, Trials(analyzer, cases), changes(analyzer, [str(TURKISH / "tur.twol")])


def speed(folder):
    start = seconds()
    cases, trials, every = loaded()
    verdicts = list(filter(None, map(trials.verdict, every)))
    ours = seconds() - start
    killed, known = (sum(map(bool, column)) for column in zip(*verdicts, strict=True))
    print(f"{len(trials.passing)} of {len(cases)} tests pass")
    print(f"{len(verdicts)} mutants in {ours:.1f} s: {killed} killed, {known} survive with a difference")
    start = seconds()
    hfst.build(folder, TURKISH / "tur.lexc", TURKISH / "tur.twol")
    rebuild = seconds() - start
    rate = len(verdicts) * rebuild / ours
    print(f"HFST rebuilds in {rebuild:.1f} s, which is the time of {rate:.0f} mutants")
    return rate >= LEAST_MUTANTS_A_REBUILD


def verdicts(folder):
    cases, trials, every = loaded()
    tests = {(case._request[0], frozenset(case.words)) for case in cases}
    restrict_lexicon(folder, {gloss for gloss, _ in tests})
    passing, agreed = passing_in_hfst(folder, TURKISH / "tur.twol", tests), 0
    assert passing == {(case._request[0], frozenset(case.words)) for case in trials.passing}
    for change in random.Random(0).sample(every, SAMPLE):
        (folder / "mutant.twol").write_text(twolc_text.text(change.written), "utf-8")
        is_killed = passing_in_hfst(folder, "mutant.twol", passing) != passing
        agreed += (agrees := is_killed == bool(trials.verdict(change).killed_by))
        said = f"{'killed' if is_killed else 'survives':8} {'same' if agrees else 'DIFFERS'}"
        print(f"  {said}  {change.origin.line}: {str(change)[:90]}", flush=True)
    print(f"HFST gives the same verdict on {agreed} of {SAMPLE}")
    return agreed == SAMPLE


if __name__ == "__main__":
    parts = {"speed": speed, "verdicts": verdicts}
    with tempfile.TemporaryDirectory() as name:
        met = [parts[part](Path(name)) for part in sys.argv[1:] or parts]
    sys.exit(0 if all(met) else 1)
