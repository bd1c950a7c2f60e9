"""The reader for `test_*.sentences` files, which list sentences that must parse or must not."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from morphbear.errors import GrammarError, Origin
from morphbear.features import Dag
from morphbear.support.source import Source

_GAP = r"(?:\t|\s\s)\s*"
_COMMENT = re.compile(rf"(?:^\s*|{_GAP})%.*")
_COUNT = r"\d{1,18}\s+parses?\b"
_MEANS = r"means\s+(?=[\[<])"
_LINE = re.compile(
    rf'\s*(?P<star>\*?)\s*(?P<sentence>.*?)(?:{_GAP}(?P<rest>(?:[(\["“]|{_COUNT}|{_MEANS}).*?))?\s*'
)
_EXPECTED = re.compile(
    rf"""\s*(?: \((?P<category>[^\s()]+)\s+(?P<words>[^()]*[^\s()])\s*\) | ["“](?P<reason>[^"”]+)["”]
    | (?P<count>{_COUNT}),? | (?P<means>{_MEANS})? (?P<features>[\[<].*?) (?=\s+(?:{_COUNT}|{_MEANS})|$) )""",
    re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class SentenceTest:
    """A sentence that must have a parse, or with a star must have none."""

    origin: Origin
    sentence: str
    starred: bool
    phrases: tuple[tuple[str, str], ...]
    """The category and the words of each phrase that the first parse must have."""
    features: Dag | None
    """The features that the root of the first parse must have."""
    reasons: tuple[str, ...]
    """For a starred sentence, texts that the message about its feature clash must contain."""
    count: int | None = None
    meanings: tuple[Dag, ...] = ()
    """Each is just what some parse has under the features that it names, and every parse has one of them."""

    @property
    def name(self) -> str:
        return " ".join(_COMMENT.sub("", self.origin.text).split())


def read_sentence_tests(source: Source, structure: Callable[[Source], Dag]) -> Iterator[SentenceTest]:
    for number, line in enumerate(source.lines, 1):
        parts = _LINE.fullmatch(_COMMENT.sub("", line))
        if parts and parts["sentence"]:
            yield _test(source, number, parts, structure)
        elif parts and parts["star"]:
            raise GrammarError(source.at(number), "a test starts with its sentence")


def _test(
    source: Source, number: int, parts: re.Match[str], structure: Callable[[Source], Dag]
) -> SentenceTest:
    phrases, reasons, meanings, features, count = [], [], [], None, None
    at, end = parts.span("rest")
    while at < end:
        found = _EXPECTED.match(parts.string, at, end)
        if found is None or bool(found["reason"]) != bool(parts["star"]):
            cause = (
                'a starred sentence may be followed only by "words of the message for its clash"'
                if parts["star"]
                else 'a sentence may be followed by "2 parses", by phrases such as (NP the cat), '
                'by [features], and by "means [features]"'
            )
            raise GrammarError(source.at(number, at + 1), cause)
        if found["features"]:
            dag = structure(source.fragment(found["features"], number, found.start("features") + 1))
            meanings += [dag] if found["means"] else []
            features = features if found["means"] else dag
        elif found["count"]:
            count = int(found["count"].split()[0])
        elif found["reason"]:
            reasons.append(found["reason"])
        else:
            phrases.append((found["category"], found["words"]))
        at = found.end()
    starred = bool(parts["star"])
    return SentenceTest(
        source.at(number),
        parts["sentence"],
        starred,
        tuple(phrases),
        features,
        tuple(reasons),
        count,
        tuple(meanings),
    )
