"""What the lexicon has against a row of morphemes: a missing continuation, or a failed flag."""

from collections.abc import Iterator
from itertools import pairwise

from morphbear.explaining.explanation import Place, Reason
from morphbear.lexicon.entries import END, START, Entry, Lexicon, Morphemes
from morphbear.lexicon.flags import NO_SETTINGS


def _shown(name: str) -> str:
    return name.partition("\n")[0]


def continuation_reasons(lexicon: Lexicon, row: Morphemes) -> Iterator[Reason]:
    """A lexicon with no continuations of its own leaves the order of morphemes to the word grammar."""
    follow = lexicon.continuations
    for before, after in pairwise([None, *row, None]) if follow else ():
        wanted = after.section if after else END
        if follow and wanted not in follow.get(before.continuation if before else START, ()):
            goal = f'"{_shown(wanted)}"' if after else "the end of the word"
            goal += f", where {Place.of(after).name} is" if after and (after.lexical or after.gloss) else ""
            source = (
                f'{Place.of(before).name} goes on to "{_shown(before.continuation)}", which does not lead'
                if before
                else "no word starts by going"
            )
            yield Reason(
                "continuation",
                f"{source} to {goal}",
                tuple(Place.of(entry) for entry in (before, after) if entry),
            )


def flag_reasons(lexicon: Lexicon, row: Morphemes) -> Iterator[Reason]:
    settings = NO_SETTINGS
    setters: dict[str, Entry] = {}
    for entry in row:
        for symbol in entry.symbols:
            if (flag := lexicon.flags.get(symbol)) is None:
                continue
            changed = flag.apply(settings)
            if changed is None:
                is_set, value = settings.get(flag.feature, (True, ""))
                state = f"is {'set to' if is_set else 'set against'} {value}" if value else "is not set"
                culprits = dict.fromkeys([entry, setters.get(flag.feature, entry)])
                yield Reason(
                    "flag",
                    f"the flag {symbol} fails, since {flag.feature} {state}",
                    tuple(map(Place.of, culprits)),
                )
            elif changed != settings:
                settings, setters[flag.feature] = changed, entry
