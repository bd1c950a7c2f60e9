"""From the dictionaries of a grammar to its `Lexicon` for one direction, as `lt-comp lr` or `rl` reads them.

`lt-proc` lets any capital stand for its small letter, and an `.acx` file lets some characters stand for
others. Both are feasible pairs that no rule restricts, and hold only in analysis.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from morphbear.errors import GrammarError
from morphbear.lexicon.entries import START, Entry, Listing, Section
from morphbear.lexicon.flags import Flag
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.chain import DIRECTIONS, GENERATION
from morphbear.notations.dix import document
from morphbear.notations.dix.document import WAKE_UP, Dictionary, Pair, Selection
from morphbear.notations.dix.glossing import (
    HEAD_TAGS,
    MODIFIER_TAGS,
    CompoundGlossing,
    DixGlossing,
)
from morphbear.notations.dix.lowering import ENDS, Lowering
from morphbear.notations.dix.tokenising import Options
from morphbear.notations.glossings import refuse_word_grammar
from morphbear.notations.readers import Gives, Reading
from morphbear.orthography import pairs
from morphbear.orthography.ruleset import RuleSet
from morphbear.support.source import Source
from morphbear.support.symbols import Splitter

_SET, _REQUIRE, _CLEAR = "@P.compound.modifier@", "@R.compound.modifier@", "@C.compound@"
_JOINT = "the next member of a compound\n"
"""The section of the one entry that leads from the end of a word to the start of another."""
_SECOND_CAPITALS = "İẞϴ\u2126\u212a\u212b"
"""Their small letters have other capitals. The last three are the signs for ohm, kelvin and ångström."""


class _Files(NamedTuple):
    dictionaries: list[Dictionary]
    equivalents: dict[str, list[str]]


def chosen(setting: str | Mapping[str, str] | None, step: str) -> str:
    """The value of `variant` or `alt` for one step. The setting is one name for all steps, or a table."""
    return setting.get(step, "") if isinstance(setting, Mapping) else setting or ""


def parse_lexicon_files(_: list[Source], reading: Reading) -> _Files:
    """This is a reader of its own, so that the two directions share its result."""
    return _parsed(reading.files(Gives.LEXICON), reading)


def _parsed(sources: Iterable[Source], reading: Reading) -> _Files:
    variant, alt = reading.setting("variant"), reading.setting("alt")
    selections = [Selection(chosen(variant, way), chosen(alt, way)) for way in DIRECTIONS]
    files = _Files([], {})
    for source in sources:
        if source.name.lower().endswith(".acx"):
            for character, others in document.parse_equivalents(source, reading.loader).items():
                files.equivalents.setdefault(character, []).extend(others)
        else:
            files.dictionaries.append(document.parse_dictionary(source, reading.loader, *selections))
    return files


def read_dix(sources: list[Source], reading: Reading) -> Lexicon:
    refuse_word_grammar(sources, reading)
    is_the_lexicon = tuple(sources) == reading.files(Gives.LEXICON)
    files = reading.made_by(parse_lexicon_files) if is_the_lexicon else _parsed(sources, reading)
    dictionaries, equivalents = files
    if equivalents and not is_the_lexicon:
        raise GrammarError(sources[-1].at(1), "an .acx file must be in the first step of its chain")
    if not dictionaries:
        raise GrammarError(sources[0].at(1), "an .acx file goes with a dictionary; name the .dix file too")
    tags = {tag: dictionary for dictionary in dictionaries for tag in dictionary.tags}
    options = Options(
        frozenset("".join(dictionary.alphabet for dictionary in dictionaries)),
        folds_case=reading.setting("fold_case") is not False,
        dictionary_case=bool(reading.setting("dictionary_case")),
    )
    lexicon = Lexicon(glossing=DixGlossing(tags, options), long_symbols=frozenset())

    def lowered(direction: int, form: Callable[[Pair], Sequence[str]]) -> Lowering:
        lowering = Lowering(direction, form, Splitter(tags), reading.loader.limits)
        for dictionary in dictionaries:
            lowering.add(dictionary)
        lexicon.sections, lexicon.continuations = lowering.sections, dict(lowering.follow)
        return lowering

    if reading.setting("direction") == GENERATION:
        # The mark for the post-generator stays in the lexical string, and is not spelt.
        lowered(document.RIGHT_TO_LEFT, lambda pair: pair.left.replace(WAKE_UP, ""))
        return lexicon
    modifier, head = _compound_tags(tags, sources[0]) if reading.setting("compounds") else ("", "")
    lowering = lowered(document.LEFT_TO_RIGHT, _analysis_form(equivalents, modifier))
    surfaces = {letter: [letter] for letter in sorted(lowering.letters)}
    surfaces |= {_archiphoneme(letter): [letter, *others] for letter, others in equivalents.items()}
    lexicon.long_symbols = frozenset(map(_archiphoneme, equivalents))
    reading.declare(RuleSet(pairs=list(dict.fromkeys(_feasible_pairs(surfaces, options.folds_case)))))
    if modifier:
        lexicon.glossing = CompoundGlossing(tags, options, modifier, head)
        _add_joint(lexicon, tags[modifier].source, tags[modifier].tags[modifier])
    return lexicon


def _archiphoneme(letter: str) -> str:
    """The symbol for a letter that has equivalents. Those do not hold for the same letter in an `<re>`."""
    return f"{{{letter}}}"


def _analysis_form(equivalents: Iterable[str], modifier: str) -> Callable[[Pair], Sequence[str]]:
    symbols = {WAKE_UP: "~"} | {letter: _archiphoneme(letter) for letter in equivalents}
    is_special = re.compile(f"[{re.escape(''.join(symbols))}]").search

    def form(pair: Pair) -> Sequence[str]:
        left = pair.left
        whole = [symbols.get(letter, letter) for letter in left] if is_special(left) else left
        return [*whole, _SET] if modifier and modifier in pair.right else whole

    return form


def _feasible_pairs(surfaces: Mapping[str, list[str]], folds_case: bool) -> Iterator[pairs.Pair]:
    """A symbol that some pair names no longer stands for itself, unless another pair says so."""
    for lexical, letters in surfaces.items():
        capitals = (
            capital
            for letter in letters
            for capital in letter.upper()[0] + _SECOND_CAPITALS
            if folds_case and capital.lower()[0] == letter
        )
        if others := [surface for surface in (*letters, *capitals) if surface != lexical]:
            yield pairs.Pair(lexical, letters[0])
            yield from (pairs.Pair(surface, surface) for surface in others)
            yield from (pairs.Tolerated(lexical, surface) for surface in others if surface != letters[0])


def _compound_tags(tags: Iterable[str], source: Source) -> tuple[str, str]:
    modifier, head = (next((tag for tag in some if tag in tags), "") for some in (MODIFIER_TAGS, HEAD_TAGS))
    if not (modifier and head):
        cause = f'the setting "compounds" needs the tags {MODIFIER_TAGS[-1]} and {HEAD_TAGS[-1]}'
        raise GrammarError(source.at(1), f"{cause}, and this dictionary does not declare both")
    return modifier, head


def _add_joint(lexicon: Lexicon, source: Source, line: int) -> None:
    """Let a word follow a modifier. Like a guess, this is tried only if a word has no other analysis."""
    joint = Entry("", [_REQUIRE, _CLEAR], START, source, line, "+", section=_JOINT)
    listing = Listing([joint.symbols], lambda _: joint, glosses=lambda: ["+"])
    lexicon.sections.append(Section(_JOINT, listing, [0], guessed=True))
    lexicon.flags = {name: flag for name in (_SET, _REQUIRE, _CLEAR) if (flag := Flag.of(name))}
    follow = lexicon.continuations or {}
    follow.update({end: [*follow[end], _JOINT] for end in ENDS.values()})
