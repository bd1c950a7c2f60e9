"""The statements that only a sentence grammar needs: `Lemmas of`, `Describe`, and weights."""

import re

from morphbear.errors import GrammarError, Origin
from morphbear.features import Dag, either
from morphbear.notations.parsing import Parsed, Token, place, tokens
from morphbear.notations.patr.descriptions import Describer
from morphbear.wordgrammar.rules import LemmaClass, Term

_LEMMAS = r"(?is)\w+\s+of\s(?P<features>[^\n]*?)(?P<weight>(?<=\s)@\S*)?\s+are(?=\s)(?P<list>.*)"
_LEMMA = r'(-?)(?:["“]([^"”\n]+)["”]|([^\s"“,]+))'
_TERM = r"(?i)\w+\s+(?P<features>\[.*\])\s+as\s(?P<names>.*)"
_NAMES = r'\s*["“]([^"”]+)["”](?:[\s,]*["“]([^"”]+)["”])?\s*\.?\s*'
_EVERY = "*"


def weight(text: str, origin: Origin) -> float:
    if not re.fullmatch(r"@-?(\d{1,9}(\.\d+)?|\.\d+)", text):
        raise GrammarError(origin, "a weight is a number, such as @1.5")
    return float(text[1:])


def lemma_class(describer: Describer, node: Parsed) -> LemmaClass:
    """`Lemmas of Giving @2 are give hand.` The list goes on over the lines that are indented."""
    (token,) = tokens(node)
    if (parts := re.fullmatch(_LEMMAS, token)) is None:
        raise describer.error(token, 'the features of these lemmas are missing between "of" and "are"')
    listed = parts["list"].rstrip().removesuffix(".")
    if stop := re.search(r"\.\s+(?=\S)", re.sub(r'"[^"\n]*"', lambda quoted: "_" * len(quoted[0]), listed)):
        cause = "this list goes on after a full stop; quote a lemma that has one, and indent no statement"
        raise GrammarError(_at(describer, token, parts.start("list") + stop.start()), cause)
    names = [(sign, quoted or bare) for sign, quoted, bare in re.findall(_LEMMA, listed)]
    is_open = listed.split()[:1] == [_EVERY]
    names = names[is_open:]
    if any(bool(sign) != is_open for sign, _ in names) or not (names or is_open):
        cause = 'list the lemmas, or write "*" for all of them and then "-lemma" for each exception'
        raise describer.error(token, cause)
    cost = parts["weight"] and weight(parts["weight"], _at(describer, token, parts.start("weight")))
    dags = _dags(describer, token, parts)
    return LemmaClass(tuple(dags), frozenset(name for _, name in names), is_open, cost or 0.0)


def term(describer: Describer, node: Parsed) -> Term:
    """`Describe [nbr: pl] as "plural", "a plural".`"""
    (token,) = tokens(node)
    parts = re.fullmatch(_TERM, token)
    names = parts and re.fullmatch(_NAMES, parts["names"])
    dag = parts and either(_dags(describer, token, parts))
    features = dag.plain() if dag else None
    if not names or not dag or not isinstance(features, dict) or len(features) != 1:
        raise describer.error(
            token, 'name one feature\'s value so: Describe [nbr: pl] as "plural", "a plural"'
        )
    (feature,) = features
    return Term(feature, dag.get(feature) or dag, names[1], names[2] or names[1])


def _at(describer: Describer, token: Token, offset: int) -> Origin:
    above, _, before = token[:offset].rpartition("\n")
    return describer.source.at(token.line + above.count("\n") + bool(above), len(before) + 1)


def _dags(describer: Describer, token: Token, parts: re.Match[str]) -> list[Dag]:
    inner = describer.within(parts["features"], token.line, parts.start("features") + 1)
    if not (dags := inner.dags(inner.parse())):
        raise GrammarError(place(describer.source, token), "these features contradict each other")
    return dags
