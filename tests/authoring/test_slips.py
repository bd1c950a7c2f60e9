"""`check` finds most slips that change an answer, and with declarations all that break one."""

import re
from collections import Counter

import pytest
from slips import example
from support import EXAMPLES

from morphbear import GrammarError

# A grammar over the bundled English takes too long for each slip. The benchmark has those too.
FOLDERS = sorted(
    path.parent
    for path in EXAMPLES.glob("*/grammar.toml")
    if '"english"' not in path.read_text("utf-8") and any(path.parent.glob("*.patr"))
)


def test_nine_in_ten_slips_that_change_an_answer_are_found_with_nothing_declared():
    outcomes, missed = Counter(), []
    for subject in map(example, FOLDERS):
        assert not subject.findings
        for slip in subject.sample(seed=27, size=10):
            outcomes[outcome := subject.outcome(slip)] += 1
            missed += [subject.shown(slip)] * (outcome == "missed")
    assert outcomes["found"] >= 50
    assert outcomes["found"] >= 0.9 * (outcomes["found"] + outcomes["missed"]), "\n".join(missed)


@pytest.mark.parametrize("name", ["bear1986", "german-case", "german-umlaut", "spanish-spreadsheet"])
def test_the_implied_declarations_are_kept_to_and_refuse_every_new_name(name):
    """A name that the declarations lack must break one, unless it is a value of a feature that takes any."""
    subject = example(EXAMPLES / name, declared=True)
    assert not subject.findings
    declared = set(re.findall(r"[^\s.]+", subject.declarations))
    lines = re.findall(r"(?s)Feature ([^.]*?) (?:is|has) ([^.]*)\.", subject.declarations)
    closed = {feature for names, values in lines if "*" not in values for feature in names.split()}
    for slip in subject.sample(seed=27, size=8):
        before = subject.files[slip.file][: slip.start]
        feature = re.search(r"([^\s\[<]*)(?:>\s*<?=|:)\s*!?(?:\{[^{}]*)?$", before)
        is_open = slip.kind == "value" and feature and feature[1] not in closed
        if slip.kind in ("feature", "value", "category") and slip.text not in declared and not is_open:
            with pytest.raises(GrammarError):
                print(subject.shown(slip))
                subject.edited(slip)
