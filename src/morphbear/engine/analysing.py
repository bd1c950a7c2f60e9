# cython: language_level=3, annotation_typing=False, infer_types=True
"""From a word to its analyses.

A word is tried at each back-off level in turn: with the word grammar's ordinary rules, then with each group
of `Fallback` rules too, and last with guessed stems. The first level that gives an analysis is the last. At
each:

1. The word's *spellings* are listed: as it was typed, and in the other letter cases and normal forms.
2. The search finds each sequence of morphemes that the spelling rules spell so.
3. The word grammar gives each sequence its feature structures, if it has any.
4. *Blocking* drops what a listed word makes needless, and the rest is ranked by weight.

Every word comes through here, so this file is compiled, with the C types in `analysing.pxd`. It prefers loops
to generators, which stay slow in C.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import inf
from operator import attrgetter

from morphbear.analysis import Analysis, Answers, complete, may_have_any, within_limits
from morphbear.engine.engine import TOO_DEEP, Engine
from morphbear.errors import LimitError
from morphbear.features import expansions
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Morphemes, joined_glosses
from morphbear.lexicon.lattice import ENDLESS, Link, paths, spans
from morphbear.limits import Budget
from morphbear.support.letters import may_have_hint
from morphbear.support.symbols import Splitter
from morphbear.wordgrammar.structures import Structure

_FEW_PATHS = 200
"""Up to this many paths are parsed one by one, which the cache makes quick. More go on one chart together."""
_RECENT_WORDS = 20_000
_SELDOM_MARGIN = 3.0
"""Weights are logarithms, so an analysis that is this much heavier is about a twentieth as likely."""
_JUST_AHEAD = 0.01
"""How much lighter a guess is made than the analysis that it is put before."""
_WEIGHT = attrgetter("weight")


def analyses(
    engine: Engine, word: str, guess: bool | None = None, tags: Collection[str] = ()
) -> Answers[Analysis]:
    """Those of the first attempt that has any. With `tags`, each has a reading with one of them."""
    budget = engine.begin(word)
    found = _first_found(engine, word, guess, tags, budget)
    return ranked(found if engine.grammar.patr.blocking_feature is None else _without_repeats(found), budget)


def _first_found(
    engine: Engine, word: str, guess: bool | None, tags: Collection[str], budget: Budget
) -> list[Analysis]:
    levels = engine.back_off_levels(guess)
    try:
        for level, spellings in attempts(engine, word, levels, budget):
            if found := _attempt(engine, spellings, level, tags, budget):
                if level.fallback_level and _may_be_a_name(engine, spellings[0], found, level, levels):
                    found += _attempt(engine, spellings[:1], levels[-1], tags, budget)
                return found
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
    return []


def _attempt(
    engine: Engine, spellings: Sequence[str], level: BackOffLevel, tags: Collection[str], budget: Budget
) -> list[Analysis]:
    found: list[Analysis] = []
    for spelling in spellings:
        found += at_back_off_level(engine, spelling, level, budget)
    has_two_small_forms = len(spellings) > 1 and engine.grammar.letters.preferred
    if has_two_small_forms and {analysis.word for analysis in found} <= {spellings[0]}:
        for spelling in engine.grammar.letters.with_unicode_small_letters(
            spellings, partial(engine.may_begin_a_word, budget=budget)
        ):
            found += at_back_off_level(engine, spelling, level, budget)
    return found and chosen(engine, found, level, tags, budget)


def at_back_off_level(engine: Engine, spelling: str, level: BackOffLevel, budget: Budget) -> list[Analysis]:
    """All the analyses of just this spelling at just this level, before any are blocked."""
    sequences = morpheme_sequences(engine, spelling, level, budget)
    return parsed(engine, spelling, sequences, level.fallback_level, budget) if sequences else []


def _may_be_a_name(
    engine: Engine, spelling: str, found: list[Analysis], level: BackOffLevel, levels: Sequence[BackOffLevel]
) -> bool:
    """Mansour could be man+sour, but only in lower case and by the last `Fallback` rules.

    Where the grammar's `guess_names` says so, such a word is also guessed to be a name.
    """
    is_last = levels[-1].guessing and levels[-2] == level
    has_capital = spelling[0].isupper() and not spelling.isupper()
    return (
        engine.grammar.guess_names and is_last and has_capital and not any(a.word[0].isupper() for a in found)
    )


# ---- 1. Spellings


def attempts(
    engine: Engine, word: str, levels: Sequence[BackOffLevel], budget: Budget
) -> Iterator[tuple[BackOffLevel, Sequence[str]]]:
    """Each back-off level in order, with each group of spellings that are tried together at it."""
    grammar = engine.grammar
    word = as_written(grammar, word)
    may_begin = partial(engine.may_begin_a_word, budget=budget) if word.isupper() else None
    nearest = nearest_cases(grammar, word, may_begin)
    larger = None
    for level in levels if word else ():
        yield level, nearest
        for variant in () if word.isascii() else grammar.accents.variants(word):
            budget.spend(len(word))
            yield level, nearest_cases(grammar, variant, may_begin)
        if grammar.fold_case and not level.guessing:
            if larger is None:
                larger = [spelling for spelling in grammar.letters.larger(word) if spelling not in nearest]
            yield level, larger


def as_written(grammar: Grammar, word: str) -> str:
    """The word in the characters that the grammar's files use."""
    if not word.isascii():
        word = grammar.accents.matched(
            grammar.letters.without_strange_hints(word) if may_have_hint(word) else word
        )
    elif not grammar.changes_ascii:
        return word
    return word.translate(grammar.read_as) if grammar.read_as else word


def nearest_cases(grammar: Grammar, word: str, may_begin: Callable[[str], bool] | None = None) -> list[str]:
    """The word itself and, where the grammar folds case, the word with small letters for its capitals.

    A soft hyphen or the like that the grammar has somewhere may be part of the word, or may not.
    """
    if not word.isascii() and may_have_hint(word) and (bare := grammar.letters.without_hints(word)) != word:
        return [word, *(nearest_cases(grammar, bare, may_begin) if bare else ())]
    return [word] if not grammar.fold_case or word.islower() else grammar.letters.smaller(word, may_begin)


# ---- 2. Morphemes


def morpheme_sequences(
    engine: Engine, spelling: str, level: BackOffLevel, budget: Budget
) -> Iterable[Morphemes]:
    """Those that are worth parsing."""
    search, split, was_whole = engine.searches[level], engine.grammar.split_word, not budget.cut_short
    symbols = split(spelling) if split.long else spelling
    found = search.paths(symbols, _FEW_PATHS, budget)
    if found is None:
        found = _paths_in(engine, search.lattice(symbols, budget), level.fallback_level, budget)
    if was_whole and budget.cut_short == ENDLESS:
        found = _with_empty_morphemes(engine, found, spelling, level.fallback_level, budget)
    return found and engine.glossing.sequences(found, budget)


def sequences_in(
    engine: Engine, lattice: list[Link], fallback_level: int, budget: Budget, spelling: str | None = None
) -> Iterable[Morphemes]:
    """The same for a lattice that the caller has found. `spelling` is the word, if it is a word's lattice."""
    was_whole, found = not budget.cut_short, _paths_in(engine, lattice, fallback_level, budget)
    if was_whole and budget.cut_short == ENDLESS and spelling is not None:
        found = _with_empty_morphemes(engine, found, spelling, fallback_level, budget)
    return found and engine.glossing.sequences(found, budget)


def _paths_in(engine: Engine, lattice: list[Link], fallback_level: int, budget: Budget) -> list[Morphemes]:
    every = paths(lattice, budget)
    found = list(islice(every, _FEW_PATHS))
    if len(found) == _FEW_PATHS:
        if engine.grammar.patr.rules:
            arcs, ends = spans(lattice, budget)
            every, found = engine.parser.viable(arcs, [0], ends, fallback_level, budget), []
        found += islice(every, budget.limits.analyses + 1)
        if len(found) > budget.limits.analyses:
            budget.cut(budget.limits.passed("analyses", "there are too many analyses"))
    return list(dict.fromkeys(found))


def _with_empty_morphemes(
    engine: Engine, found: list[Morphemes], spelling: str, fallback_level: int, budget: Budget
) -> list[Morphemes]:
    """Some paths that met a loop of morphemes which spell nothing, and any that go round it more often.

    The search knows only categories, so it may see a loop where the word grammar's features allow none. Those
    morphemes then go on the chart as empty edges, and the answer is cut short only if the chart has a cycle.
    """
    grammar, every = engine.grammar, dict.fromkeys(found)
    deletable, lexicon = grammar.trees.deletable, grammar.words
    entries = dict.fromkeys(entry for morphemes in found for entry in morphemes)
    patterns = {section.listing[section.rows[0]].origin for section in lexicon.sections if section.pattern}
    loops_in_a_pattern = any(e.origin in patterns and not deletable.isdisjoint(e.symbols) for e in entries)
    if loops_in_a_pattern or lexicon.continuations or lexicon.subnetwork or not grammar.patr.rules:
        return found
    budget.cut_short = None
    empty = [entry for entry in entries if deletable.issuperset(entry.symbols)]
    for overt in dict.fromkeys(tuple(entry for entry in path if entry not in empty) for path in found):
        arcs = [(at, at + 1, entry) for at, entry in enumerate(overt)]
        arcs += [(at, at, entry) for at in range(len(overt) + 1) for entry in empty]
        for path in engine.parser.viable(arcs, [0], [len(overt)], fallback_level, budget):
            if path not in every and spelling.casefold() in map(
                str.casefold, engine.speller.words(path, budget)
            ):
                every[path] = None
    return list(every)


def written_as(engine: Engine, lexical: str, budget: Budget, guessing: bool = False) -> list[Morphemes]:
    """The first few sequences that make a lexical string, whatever the word grammar says of them."""
    grammar = engine.grammar
    symbols = Splitter([*grammar.alphabet.split_lexical.long, *(grammar.words.long_symbols or ())])(lexical)
    search = engine.unruled(grammar.guessing_form_network if guessing else grammar.form_network)
    found = islice(paths(search.lattice(symbols, budget), budget), _FEW_PATHS)
    return list(
        islice(engine.glossing.sequences(found, budget), _FEW_PATHS) if grammar.words.subnetwork else found
    )


# ---- 3. Feature structures


def parsed(
    engine: Engine, spelling: str, sequences: Iterable[Morphemes], fallback_level: int, budget: Budget
) -> list[Analysis]:
    found = []
    rules_have_more_to_say = engine.grammar.conditions or engine.grammar.rules.has_weights
    for morphemes in sequences:
        structures, names = engine.structures(morphemes, fallback_level, budget)
        for structure in structures:
            if rules_have_more_to_say:
                found += analyses_as(engine, spelling, morphemes, structure, names, budget)
            else:
                found.append(Analysis(spelling, morphemes, structure, names, engine))
    return found


def analyses_as(
    engine: Engine,
    word: str,
    morphemes: Morphemes,
    structure: Structure,
    names: dict[str, str],
    budget: Budget,
) -> list[Analysis]:
    """The analyses for those alternatives of a structure under whose features the rules do spell this word.

    The search cannot know a word's features, so it takes the spelling rules that depend on them as optional.
    Nor does it count a script's weights, which are added here.
    """
    if weight := engine.speller.weight(morphemes, word, budget):
        structure = structure.changed(added_weight=weight)
    if engine.grammar.conditions:
        speller, cases = engine.speller, list(expansions(structure.dag))
        kept = [
            case
            for case in cases
            if word in speller.words(morphemes, budget, speller.switches_for(case.renamed(names)))
        ]
        if len(kept) < len(cases):
            return [Analysis(word, morphemes, structure.changed(case), names, engine) for case in kept]
    return [Analysis(word, morphemes, structure, names, engine)]


# ---- 4. Blocking and ranking


def chosen(
    engine: Engine, found: list[Analysis], level: BackOffLevel, tags: Collection[str], budget: Budget
) -> list[Analysis]:
    """Those that have one of any `tags`, and that nothing blocks."""
    if tags:
        found = [analysis for analysis in found if _has_any_tag(analysis, tags)]
    for analysis in found if level.fallback_level else ():
        if analysis.lemma != analysis.word and listed_rivals(analysis, engine, budget):
            return []
    if len(found) == 1:
        return found
    found = found and distinct(engine, found)
    return found if engine.grammar.patr.blocking_feature is None else _unblocked(found)


def _has_any_tag(analysis: Analysis, tags: Collection[str]) -> bool:
    return any(r["upos"] in tags or r["xpos"] in tags for r in analysis._structure.readings)


def distinct(engine: Engine, found: list[Analysis]) -> list[Analysis]:
    """Where no rule built them, two paths that read alike are one analysis, and the lighter one counts."""
    if not found[0]._structure.is_given:
        return found
    firsts: dict[str, Analysis] = {}
    shared: dict[str, list[Analysis]] = {}
    for analysis in _sorted_by_weight(found):
        gloss = joined_glosses(analysis._entries) if engine.joins_glosses else analysis._found_gloss()
        analysis._gloss = gloss
        if (first := firsts.setdefault(gloss, analysis)) is not analysis:
            shared.setdefault(gloss, [first]).append(analysis)
    kept: list[Analysis] = []
    for gloss in sorted(firsts):
        if gloss in shared:
            kept += _distinct_by_lexical_form(shared[gloss])
        else:
            kept.append(firsts[gloss])
    return _sorted_by_weight(kept)


def _distinct_by_lexical_form(found: list[Analysis]) -> list[Analysis]:
    kept: dict[object, Analysis] = {}
    for analysis in found:
        kept.setdefault((analysis.word, analysis._found_lexical(), analysis._structure.dag), analysis)
    return list(kept.values())


def _sorted_by_weight(found: list[Analysis]) -> list[Analysis]:
    """Sort a list in place. Most are in order already, and C finds that out sooner than `sort` would."""
    weight = -inf
    for analysis in found:
        if analysis.weight < weight:
            found.sort(key=_WEIGHT)
            break
        weight = analysis.weight
    return found


def listed_rivals(analysis: Analysis, engine: Engine, budget: Budget) -> list[Analysis]:
    """A listed lemma has only its own inflections: `carpet` blocks car+pet+ed, spelt `carpetted`."""
    if engine.grammar.patr.blocking_feature is None:
        return []
    listed = at_back_off_level(engine, analysis.lemma, BackOffLevel(), budget)
    return [rival for rival in listed if _blocking_key(rival) == _blocking_key(analysis)]


def _unblocked(found: list[Analysis]) -> list[Analysis]:
    """Of the analyses with one lemma and one blocking value, those of fewest stems."""
    if len({_stems(analysis) for analysis in found}) < 2:
        return found
    blocked = set()
    for group in _rivals(found):
        fewest = min([_stems(analysis) for analysis in group])
        blocked.update([id(analysis) for analysis in group if _stems(analysis) > fewest])
    return [analysis for analysis in found if id(analysis) not in blocked]


def _without_repeats(found: list[Analysis]) -> list[Analysis]:
    """Of two equal analyses the lighter is kept."""
    groups = _rivals(sorted(found, key=_WEIGHT)) if len(found) > 1 else []
    if len(groups) in (0, len(found)):
        return found
    kept: list[Analysis] = []
    for group in groups:
        first = len(kept)
        for analysis in group:
            if not _is_among(analysis, kept[first:]):
                kept.append(analysis)
    return kept


def _is_among(analysis: Analysis, others: list[Analysis]) -> bool:
    """Most that differ do so in their structures, which can be compared before their slots are filled."""
    for other in others:
        may_be_equal = other._names != analysis._names or other._structure.dag == analysis._structure.dag
        if may_be_equal and other == analysis:
            return True
    return False


def _rivals(found: list[Analysis]) -> list[list[Analysis]]:
    """The analyses by lemma and blocking value. A lemma is worked out only where it decides."""
    is_shared: dict[str | None, bool] = {}
    for analysis in found:
        value = analysis._blocking_value()
        is_shared[value] = value in is_shared
    groups: dict[object, list[Analysis]] = {}
    for analysis in found:
        value = analysis._blocking_value()
        groups.setdefault(_blocking_key(analysis) if is_shared[value] else value, []).append(analysis)
    return list(groups.values())


def _blocking_key(analysis: Analysis) -> tuple[str, str | None]:
    return analysis._found_lemma(), analysis._blocking_value()


def _stems(analysis: Analysis) -> int:
    count = 0
    for entry in analysis._entries:
        count += entry.lemma != ""
    return count


def ranked(found: list[Analysis], budget: Budget) -> Answers[Analysis]:
    if len(_sorted_by_weight(found)) > budget.limits.analyses:
        budget.cut(budget.limits.passed("analyses", "there are too many analyses"))
        del found[budget.limits.analyses :]
    return Answers(found, budget.cut_short)


def usual(found: Answers[Analysis]) -> Answers[Analysis]:
    """Some ranked analyses, without those that have a seldom entry and are far behind the first."""
    if len(found) < 2 or found[-1].weight <= found[0].weight + _SELDOM_MARGIN:
        return found
    most = found[0].weight + _SELDOM_MARGIN
    kept = [a for a in found if a.weight <= most or not [entry for entry in a._entries if entry.seldom]]
    return Answers(kept, found.cut_short)


def with_other_cuts(engine: Engine, found: Answers[Analysis], guess: bool | None) -> Answers[Analysis]:
    """Put a guess before some ranked analyses, if the weights of cuts prefer other parts than the first has.

    The rules can build *recomend* by chance, as re+co+mend. The guess has the same lemma and readings, so a
    caller that wants only those need not ask.
    """
    cuts = engine.grammar.cuts
    if cuts is None or not found or _stems(found[0]) < 2 or found[0]._has_guess():
        return found
    first, word, guessing = found[0], found[0].word, engine.back_off_levels(guess)[-1]
    # An inflection, a hyphen or a space shows that a word is complex.
    is_complex = "-" in word or " " in word or bool([a for a in found if a.lemma != a.word])
    if is_complex or not guessing.guessing or word in cuts.kept:
        return found
    key = (word, first._entries, first._structure)
    if (ahead := engine.guesses_ahead.get(key)) is None:
        ahead = within_limits(partial(_guess_ahead_of, engine, first, guessing))
        if not ahead.cut_short:
            engine.guesses_ahead[key] = ahead
    return Answers([*[analysis._again() for analysis in ahead], *found], found.cut_short or ahead.cut_short)


def _guess_ahead_of(engine: Engine, first: Analysis, guessing: BackOffLevel) -> Answers[Analysis]:
    budget = engine.begin(first.word)
    guess = _guess_like(engine, first, guessing, budget)
    return Answers([] if guess is None or guess.lexical == first.lexical else [guess], budget.cut_short)


def _guess_like(engine: Engine, first: Analysis, guessing: BackOffLevel, budget: Budget) -> Analysis | None:
    """The word as one guessed stem with parts, if that can have the lemma and readings of an analysis."""
    word = first.word
    for analysis in sorted(at_back_off_level(engine, word, guessing, budget), key=_WEIGHT):
        structure, (stem, *affixes) = analysis._structure, analysis._entries
        is_alike = structure.readings == first._structure.readings
        if stem.guessed and not affixes and is_alike and _blocking_key(analysis) == _blocking_key(first):
            stem = stem.changed(weight=first.weight - structure.weight - _JUST_AHEAD)
            return Analysis(word, (stem,), structure, analysis._names, engine) if stem.parts else None
    return None


# ---- Words that come again


def remembered_analyses(engine: Engine, word: str, guess: bool | None) -> Answers[Analysis]:
    """A word that has come twice is not analysed again. Each caller gets copies, which it may change."""
    recent, key = engine.recent, (word, guess)
    if (known := recent.get(key)) is not None:
        return Answers([analysis._again() for analysis in known])
    found = analyses(engine, word, guess)
    if len(recent) >= _RECENT_WORDS:
        recent.clear()
    if not found.cut_short:
        recent[key] = [analysis._again() for analysis in found] if key in recent else None
    return found


def likeliest_lemma(engine: Engine, word: str) -> str:
    """That of the first of its `analyses`."""
    budget = engine.begin(word)
    found = _first_found(engine, word, None, (), budget)
    if budget.cut_short or len(found) > budget.limits.analyses:
        found = list(complete(analyses(engine, word)))
    first = None
    for analysis in found:
        if first is None or analysis.weight < first.weight:
            first = analysis
    return engine.remember_lemma(word, word if first is None else first._found_lemma())


def analyses_of_each(
    engine: Engine, words: Iterable[str], guess: bool | None, seldom: bool
) -> list[Answers[Analysis]]:
    """A word that is past a limit must not lose the others."""
    every = []
    for word in words:
        try:
            found = with_other_cuts(engine, remembered_analyses(engine, word, guess), guess)
        except LimitError as error:
            found = Answers((), str(error))
        every.append(found if seldom else usual(found))
    return every


def lemma_of_each(engine: Engine, words: Iterable[str]) -> list[str]:
    return [engine.lemmas.get(word) or likeliest_lemma(engine, word) for word in words]


def tagged(engine: Engine, word: str, upos: str | None, xpos: str | None) -> Answers[Analysis]:
    """The analyses for a tagged word: by its treebank tag, its UD tag, or failing both, any."""
    for tag in filter(None, (xpos, upos)):
        if may_have_any(found := analyses(engine, word, None, {tag})):
            return found
    return remembered_analyses(engine, word, None)
