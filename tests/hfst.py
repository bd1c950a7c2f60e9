"""HFST as an oracle: the commands that a grammar's own build would run."""

import subprocess


def build(folder, lexc, twolc=None, twolc_flags=""):
    """Compile into `folder`, and give the paths of the analyser and the generator."""
    script = f'hfst-lexc -q "{lexc}" -o lexicon.hfst'
    if twolc:
        script += f' && hfst-twolc -q {twolc_flags} "{twolc}" -o rules.hfst'
        script += " && hfst-compose-intersect -1 lexicon.hfst -2 rules.hfst -o whole.hfst"
    else:
        script += " && cp lexicon.hfst whole.hfst"
    script += " && hfst-invert whole.hfst | hfst-minimize | hfst-fst2fst -w -o analyser.hfstol"
    subprocess.run(["bash", "-o", "pipefail", "-c", script], cwd=folder, check=True, capture_output=True)
    return folder / "analyser.hfstol"


def generator(folder):
    script = "hfst-minimize whole.hfst | hfst-fst2fst -w -o generator.hfstol"
    subprocess.run(script, shell=True, cwd=folder, check=True, capture_output=True)
    return folder / "generator.hfstol"


def output(program, transducer, text):
    done = subprocess.run(
        [program, *["-q"] * (program == "hfst-lookup"), transducer],
        input=text,
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    return done.stdout


def lookup(transducer, items):
    """For each item, its results with the least weight of each."""
    found = {item: {} for item in items}
    for line in output("hfst-lookup", transducer, "".join(f"{item}\n" for item in found)).splitlines():
        item, result, weight = [*line.split("\t"), "", "inf"][:3] if line else ("", "", "inf")
        if weight not in ("inf", ""):
            found[item][result] = min(float(weight), found[item].get(result, float("inf")))
    return found
