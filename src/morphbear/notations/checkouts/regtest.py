"""Reading the tests of `apertium-regtest`: `test/tests.json`, and each corpus's input and expected output."""

import json
import re
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.support.source import Loader, Source

ANALYSING, GENERATING = "morph", "generator"
_RECORD = re.compile(r"\[([\w-]{12})(?:#\d+)?\]((?>[^\[]++|\[(?!/\1\]|[\w-]{12}[#\]]))*+)\[/\1\]")


class Corpus(NamedTuple):
    name: str
    input: Path
    step: str
    """`ANALYSING` or `GENERATING`, or "" if the corpus tests another part of the pipeline."""
    expected: Path
    gold: Path
    mode: str
    """The pipeline in `modes.xml` that gave its expected output."""


class Line(NamedTuple):
    origin: Origin
    text: str
    outputs: list[str]
    """The output that was last accepted, followed by any that were marked as ideal (the gold ones)."""


def corpora(index: Source) -> list[Corpus]:
    try:
        listed = json.loads(index.text)
    except (ValueError, RecursionError) as error:
        raise GrammarError(
            index.at(min(getattr(error, "lineno", 1), len(index.lines))), "this is not JSON"
        ) from None
    if not isinstance(listed, dict) or not all(isinstance(corpus, dict) for corpus in listed.values()):
        raise GrammarError(index.at(1), 'this should hold corpora, each with its "input" and "mode"')
    is_nested = listed.pop("settings", {}).get("structure") == "nested"
    folder, found = Path(index.name).parent, []

    def path(name: str, step: str, kind: str) -> Path:
        return folder / (f"{kind}/{name}-{step}.txt" if is_nested else f"{name}-{step}-{kind}.txt")

    for name, corpus in listed.items():
        steps = (ANALYSING, GENERATING) if isinstance(corpus.get("input"), str) else ()
        step = next((step for step in steps if path(name, step, "expected").is_file()), "")
        expected, gold = (path(name, step, kind) for kind in ("expected", "gold"))
        found.append(
            Corpus(name, folder / str(corpus.get("input")), step, expected, gold, str(corpus.get("mode")))
        )
    return found


def lines(corpus: Corpus, loader: Loader, named_at: Origin) -> Iterator[Line]:
    """Outputs are keyed by a hash of their input line. A newly added line has no output yet."""
    expected, gold = (
        dict(_RECORD.findall(loader.open(path).text)) if path.is_file() else {}
        for path in (corpus.expected, corpus.gold)
    )
    source = loader.open(corpus.input, named_at)
    for number, line in enumerate(source.lines, 1):
        text = re.split(r"(?<!\\)#", line)[0].replace("\\#", "").replace("\\n", "\n").strip()
        key = urlsafe_b64encode(sha256(text.encode()).digest())[:12].decode()
        outputs = [expected.get(key, ""), *gold.get(key, "").split("[/option]")]
        if text:
            yield Line(source.at(number), text, [output.strip() for output in outputs if output.strip()])
