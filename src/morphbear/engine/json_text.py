# cython: language_level=3, annotation_typing=False, infer_types=True
"""A word's analyses as the text of their JSON, without the dictionaries that `Analysis.to_json` makes.

Most of that text is the same for all the words that have one structure. So it is written once, as a template
with the structure's slots in it, and is saved with the parses.
"""

import json
import re
from functools import lru_cache, partial
from json.encoder import encode_basestring as _quoted

from morphbear.analysis import Analysis, Answers
from morphbear.features.printing import sharing
from morphbear.wordgrammar.structures import Structure

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_SLOT = re.compile(r'"\\n(\w+)"')


def analyses_text(word: str, found: Answers[Analysis], more: str = "", trees: bool = False) -> str:
    """The record of a word and its analyses, with the text of any `more` fields between the two."""
    texts = ", ".join([_whole_text(analysis, trees) if trees else _text(analysis) for analysis in found])
    cut = f', "cut_short": {_quoted(found.cut_short)}' if found.cut_short else ""
    return f'{{"word": {_quoted(word)}, {more}"analyses": [{texts}]{cut}}}'


def _whole_text(analysis: Analysis, trees: bool) -> str:
    tree = {"tree": analysis.tree.to_json()} if trees and analysis.tree else {}
    return _encode(analysis.to_json() | tree)


def _text(analysis: Analysis) -> str:
    lexical, structure = analysis._found_lexical(), analysis._structure
    if analysis._entries[0].is_pattern_line or analysis._describer.parts.has_been_cut:
        return _whole_text(analysis, False)
    if (template := structure.json_template) is None:
        template = structure.json_template = structure.remembered("json", partial(_template, structure))
    pieces = ['{"lexical": ', _quoted(lexical), ', "gloss": ', _quoted(analysis._found_gloss())]
    pieces += ', "lemma": ', _quoted(analysis._found_lemma()), ", ", template[0]
    for at in range(1, len(template), 2):
        pieces.append(_quoted(analysis._names[template[at]]))
        pieces.append(template[at + 1])
    pieces.append(', "guessed": true' if analysis._has_guess() else ', "guessed": false')
    pieces += ', "bracketing": ', _quoted(analysis._bracketing()), _weight_text(analysis.weight)
    return "".join(pieces)


def _template(structure: Structure) -> tuple[str, ...]:
    """Pieces of text, with a slot between each two."""
    dag = structure.dag
    text = _encode({"features": dag.plain(), **sharing(dag), "readings": structure.readings})[1:-1]
    return tuple([f"\n{piece}" if at % 2 else piece for at, piece in enumerate(_SLOT.split(text))])


@lru_cache(maxsize=1024)
def _weight_text(weight: float) -> str:
    return f', "weight": {round(weight, 6)}}}'
