"""How many slips `check` finds with nothing declared, in the examples and in PC-PATR's own test grammars.

python tests/benchmarks/found_slips.py [--seed N] [--size N] [--missed] [NAME...]
"""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from slips import Subject, example
from support import EXAMPLES, SHARED

PC_PATR = ["eng-ela", "gazdar", "shieber1", "shieber2", "shieber3", "shieber4"]


def subjects():
    for folder in sorted(path.parent for path in EXAMPLES.glob("**/grammar.toml")):
        yield "examples", str(folder.relative_to(EXAMPLES)), lambda folder=folder: example(folder)
    for name in PC_PATR if SHARED.exists() else ():
        folder = SHARED / "data" / "pcpatr" / name
        sentences = [
            json.loads(line)["sentence"] for line in (folder / "expected.jsonl").read_text().splitlines()
        ]
        paths = [folder / f"{name}.grm", folder / f"{name}.lex"]
        yield "PC-PATR", name, lambda paths=paths, sentences=sentences: Subject(paths, sentences[:15], True)


def row(name, counts):
    changed = counts["found"] + counts["missed"]
    share = f"{counts['found'] / changed:.1%}" if changed else ""
    others = f"{counts['refused']} refused, {counts['harmless']} harmless"
    print(f"{name:24}{counts['found']:5} of {changed:4} {share:>7}   {others}")


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("names", nargs="*")
    arguments.add_argument("--seed", type=int, default=4)
    arguments.add_argument("--size", type=int, default=40, help="slips in each grammar")
    arguments.add_argument("--missed", action="store_true", help="list the slips that were missed")
    options = arguments.parse_args()
    totals = {}
    for group, name, make in subjects():
        if not options.names or {name, group} & set(options.names):
            subject, counts = make(), Counter()
            for slip in subject.sample(options.seed, options.size):
                outcome = subject.outcome(slip)
                for counter in (
                    counts,
                    *(totals.setdefault(key, Counter()) for key in (f"all {group}", slip.kind)),
                ):
                    counter[outcome] += 1
                if outcome == "missed" and options.missed:
                    print("   ", subject.shown(slip))
            if counts:
                row(name, counts)
    for name, counts in sorted(totals.items()):
        row(name, counts)


if __name__ == "__main__":
    main()
