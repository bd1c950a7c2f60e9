"""The time from a keystroke in a rule to new answers in the page, in Chromium.

The clock runs in the page. It starts when the key goes down, and stops at the first frame in which the
chosen word's answer has changed and every other word and the pictures are up to date. Each edit breaks or
mends a rule, and no text is seen twice.
"""

import os
import sys
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent.parent))

from support import EXAMPLES, SHARED, options
from web.driving import Page, chromium, serving

EDITS = 20
TURKISH = SHARED / "data" / "apertium" / "tur"

_START_CLOCK = """
const answer = () => document.querySelector("#words .chosen .labels").textContent;
const before = answer();
const busy = () => document.querySelector("#words [aria-busy=true], #detail[aria-busy=true]");
const ready = () => answer() !== before && !busy();
window.elapsed = new Promise((done) => addEventListener("keydown", ({ timeStamp }) => {
  const look = () => ready() ? done(performance.now() - timeStamp) : requestAnimationFrame(look);
  look();
}, { once: true, capture: true }));
"""


def times(driver, grammar, file, words, line, letters):
    """`line` has a place for one letter, which each edit changes to the other of `letters`."""
    head, tail = line.split("@")
    with serving(*options(grammar)) as address:
        page = Page(driver, address)
        page.shows("#test-count", "passed")
        page.open(file)
        for word in words:
            page.add_word(word)
        for edit in range(EDITS):
            present, wanted = letters[edit % 2], letters[1 - edit % 2]
            page.select("\n")
            page.press(" \n")
            page.until(lambda: not page.texts("[aria-busy=true]"))
            page.select(head + present + tail, len(head), 1)
            driver.execute_script(_START_CLOCK)
            page.press(wanted)
            yield driver.execute_async_script("window.elapsed.then(arguments[0])")


def main():
    bear = [EXAMPLES / "bear1986"], "bear.rules", ["swimmers", "spies", "boxes"], "{@ | z | y/i", "xq"
    turkish = (
        [TURKISH / "tur.twol", TURKISH / "tur.lexc"],
        "tur.twol",
        ["evlerde", "kitabı", "geliyor", "çocukların", "gözlerimiz", "diyecek"],
        "%{e%}:@ <=>  _ %>: %{y%}: ;",
        "ia",
    )
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, {EDITS} edits each")
    missed = False
    with chromium() as driver:
        for name, case, target in (("examples/bear1986", bear, 200), ("Turkish rule", turkish, 1000)):
            if not case[0][0].exists():
                print(f"{name}: not measured, since the reference data is not in ../shared")
                continue
            found = list(times(driver, *case))
            missed |= median(found) >= target
            print(f"{name}: median {median(found):.0f} ms, slowest {max(found):.0f} ms (target {target} ms)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
