"""Entries that take any string of letters. With them every word is known, so some tools leave them out."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from random import Random

from morphbear.analysis import within_limits
from morphbear.engine.analysing import analyses
from morphbear.engine.engine import Engine
from morphbear.errors import Origin
from morphbear.explaining.lexicon_faults import with_lexicon
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry, Section

_PROBES, _LENGTH, _LETTERS, _FORMS_SAMPLED = 4, 14, 14, 300


def without_catch_alls(engine: Engine) -> tuple[Engine, list[Origin]]:
    """An engine without them, and their places. Those marked as guesses stay, and are counted apart."""
    found = _catch_alls(engine)
    origins = list(dict.fromkeys(entry.origin for entry in found))
    if not found:
        return engine, []
    homes = {entry.section for entry in found}
    lines = {(entry.source.name, entry.line) for entry in found}

    def kept(section: Section) -> Section:
        listing = section.listing
        rows = [row for row in section.rows if (listing[row].source.name, listing[row].line) not in lines]
        return replace(section, rows=rows)

    sections = (kept(s) if s.name in homes else s for s in engine.grammar.words.sections)
    lexicon = replace(engine.grammar.words, sections=[section for section in sections if section.rows])
    return Engine(with_lexicon(engine.grammar, lexicon), engine.guess), origins


def _catch_alls(engine: Engine) -> list[Entry]:
    """They are found by what they do, since each notation has its own way to write one."""
    found, sections = [], engine.grammar.words.sections
    forms = (s.listing.forms[row] for s in sections for row in s.rows[:: len(s.rows) // _FORMS_SAMPLED + 1])
    for word in nonsense(engine.grammar, (symbol for form in forms for symbol in form)):
        for analysis in within_limits(partial(analyses, engine, word, False)):
            spelt: Counter[Origin] = Counter()
            for entry in analysis._entries:
                spelt[entry.origin] += len(entry.lexical)
            found += [entry for entry in analysis._entries if spelt[entry.origin] > _LENGTH * 2 // 3]
    return found


def nonsense(grammar: Grammar, symbols: Iterable[str]) -> list[str]:
    """Strings of the commonest letters among some symbols, small and with a capital."""
    counts = Counter(
        symbol for symbol in symbols if len(symbol) == 1 and symbol.isalpha() and not symbol.isupper()
    )
    letters, random = [letter for letter, _ in counts.most_common(_LETTERS)], Random(0)
    words = ["".join(random.choices(letters, k=_LENGTH)) for _ in range(_PROBES if letters else 0)]
    return [
        cased
        for word in words
        for cased in (word, word.capitalize())
        if len(cased) <= grammar.limits.word_length
    ]
