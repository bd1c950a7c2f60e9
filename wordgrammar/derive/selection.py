"""Which words the lexicon lists."""

import re
from collections.abc import Iterator
from itertools import groupby

from draft import Draft
from sources import ADJ, ADV, NOUN, PARTS, TRUSTED, VERB, Word, table
from spelling import Line

from morphbear import Analysis, Analyzer
from morphbear.engine.analysing import at_back_off_level
from morphbear.grammar import BackOffLevel

_SPELLING = re.compile(r"[^\W\d_]+(?:['-][^\W\d_]+)*|[A-Z][a-z]+\.|(?:[A-Za-z]\.){2,}")
_ADJECTIVE_ENDING = re.compile(r"(al|ic|ous|ive|ble|less|ful|ish|ary|ed|ant|ent|oid|like|ar|y)$")
_SCOWL_WORDS, _SCOWL_NAMES = 60, 50
"""The levels up to which SCOWL's words and names are taken, where WordNet lacks them."""


def derived(analyzer: Analyzer, spelling: str) -> list[Analysis]:
    """The analyses by inflection and the common affixes.

    Compounds are left out, so that real ones get listed.
    """
    engine = analyzer._engine
    for fallback_level in range(2):
        if found := at_back_off_level(engine, spelling, BackOffLevel(fallback_level), engine.begin(spelling)):
            return sorted(found, key=lambda analysis: analysis.weight)
    return []


def wordnet_words(draft: Draft) -> set[Word]:
    """WordNet's single words, less those that are really a function word or a form of speech."""
    net = draft.sources.net
    closed = {entry.lexical for section in draft.closed._grammar.words.sections for entry in section}
    words = set()
    for word in net.senses:
        spelling, part = word
        if not _SPELLING.fullmatch(spelling) or (len(spelling) == 1 and part != NOUN):
            continue
        analyses = draft.closed.analyze(spelling.lower()) if closed >= {*spelling.lower().split("-")} else []
        rivals = [a for a in analyses if len(a._entries) == 1]
        if "-" in spelling and any(a.features["cat"] == "num" for a in analyses):
            continue
        kinds = {part, "num", "det"} if part == ADJ else {part}
        if any(a.features["cat"] in kinds and (a.lemma == spelling or part != VERB) for a in rivals):
            words |= {word} if spelling in ("such", "half") else set()
        elif not rivals or net.counts[word] > 1 or part == ADV or min(a.weight for a in rivals) > 5:
            words.add(word)
    # Names of peoples and of believers serve as adjectives too: Sunni, terrorist.
    words |= {(spelling, ADJ) for spelling in net.peoples if spelling.isalpha()}
    words |= {
        (spelling, ADJ)
        for spelling, part in words
        if part == NOUN and re.fullmatch("[a-z]{4,}ist", spelling) and (spelling[:-1] + "m", NOUN) in words
    }
    words |= {(spelling, NOUN) for spelling in table("plural-as-singular.txt")}
    return words | {(spelling, ADV) for spelling in table("flat-adverbs.txt")}


def drop_inflected_words(draft: Draft) -> None:
    """Drop the inflected forms that WordNet lists, such as `years` and `older`, unless they have a plural.

    A dropped plural in -s keeps a rare reading in which it is its own lemma, as `statistics` does.
    """
    net, scowl, by_form = draft.sources.net, draft.sources.scowl, draft.by_form()
    for word in sorted(draft.words):
        spelling, part = word
        bases = [
            base for base in sorted(by_form[spelling]) if base[1] == part != VERB and base[0] != spelling
        ]
        if not (bases := [base for base in bases if scowl[base[0]] <= scowl[spelling] + 15]):
            continue
        is_regular = spelling.endswith("s")
        if (len(spelling) < 4 and is_regular) or not (spelling.islower() or bases[0][0] in net.peoples):
            continue
        if part == NOUN and ((spelling.endswith("ics") and net.counts[word]) or spelling in _SINGULARS):
            continue
        if part == NOUN and not is_regular and _has_own_plural(spelling, bases[0][0], draft):
            continue
        draft.words.remove(word)
        if part == NOUN and is_regular:
            draft.extras[word] = _as_its_own_lemma(spelling, bases[0], draft)


_SINGULARS = table("plural-as-singular.txt").keys() | {"news", "summons", "biceps", "triceps"}


def _has_own_plural(spelling: str, base: str, draft: Draft) -> bool:
    """*Agendas* and *operas* are in use. *Bacterias* is listed too, but is an error."""
    sources = draft.sources
    is_synonym = any(base in sense.synonyms for sense in sources.net.senses.get((spelling, NOUN), [])[:1])
    is_error = is_synonym and 30 * sources.web[spelling + "s"] < sources.web[spelling]
    return sources.scowl[spelling + "s"] <= _SCOWL_WORDS and not is_error


def _as_its_own_lemma(plural: str, base: Word, draft: Draft) -> list[Line]:
    web, weight = draft.sources.web, draft.weights.of
    behind = 1.3 if web[plural] > 3 * web[base[0]] else 4.1
    extra = weight(base) + behind - weight((plural, NOUN))
    return [Line(plural, "Plural", plural, extra, seldom=True)]


def add_extras(draft: Draft) -> None:
    net = draft.sources.net
    spellings = {spelling for spelling, _ in draft.words}
    for word in sorted(draft.words):
        spelling, part = word
        # The verb "to french" would hide the adjective from a text with no capitals.
        small = spelling.lower()
        if part == ADJ and spelling.istitle() and small in spellings and (small, ADJ) not in draft.words:
            draft.extras[word] = [Line(small, "Adj Marked", spelling, 2)]
    for acronym in filter(str.isupper, draft.sources.scowl.up_to(_SCOWL_WORDS)):
        # Or else DJ would be "dj" in capitals, with the plural DJS.
        is_function_word = draft.weights.closed_weight(acronym.lower()) < 20
        if len(acronym) > 1 and (acronym.lower(), NOUN) in draft.words and not is_function_word:
            draft.words.add((acronym, NOUN))
    for plural in table("plurals-only.txt"):
        draft.words.discard(word := (plural, NOUN))
        bases = [base for base in ((plural[:-1], NOUN), (plural[:-3] + "y", NOUN)) if base in draft.words]
        lightest = min(map(draft.weights.of, [word, *bases]))
        draft.extras[word] = [Line(plural, "Plural", plural, lightest - draft.weights.of(word))]
    spaced = {(spelling.replace("-", " "), part) for spelling, part in draft.words if "-" in spelling}
    for phrase, part in sorted(net.phrases | spaced):
        if lines := [*_against_the_rules(phrase, part, draft), *_foreign_plurals(phrase, part, draft)]:
            draft.extras[phrase, part] = lines


def _foreign_plurals(phrase: str, part: str, draft: Draft) -> Iterator[Line]:
    """Entries for a noun such as "amicus curiae", whose first word inflects."""
    first, *rest = phrase.split()
    listed = draft.sources.net.exceptions.get((phrase, NOUN), ()) if part == NOUN else ()
    plurals = [form for form in sorted(listed) if form.count(" ") == len(rest) and form.split()[0] != first]
    if plurals and "of" not in rest:
        yield Line(phrase, "Singular")
        yield from (Line(form, "Plural", phrase, 1 + 0.1 * rank) for rank, form in enumerate(plurals))


def _against_the_rules(phrase: str, part: str, draft: Draft) -> Iterator[Line]:
    """Entries for a phrasal verb such as "ice skate",
    whose head is not its first word as the rules assume.
    """
    *first, last = phrase.split()
    counts = draft.sources.net.counts
    if part != VERB or len(first) != 1 or (last, VERB) not in draft.words or not first[0].isalpha():
        return
    is_modifier = counts[first[0], VERB] <= 2 * max(counts[first[0], other] for other in (NOUN, ADJ))
    is_head = draft.weights.closed_weight(last) > 20 and counts[last, ADV] <= counts[last, VERB] / 10
    if is_modifier and is_head:
        for line in draft.lines((last, VERB)):
            if not line.description.startswith("Adj"):
                yield Line(f"{first[0]} {line.form}", line.description, line.lemma and phrase, line.extra)


def add_scowl_words(draft: Draft) -> None:
    """SCOWL has no parts of speech, but the forms that it lists beside a word give them away."""
    common = [word for word in draft.sources.scowl.up_to(_SCOWL_WORDS) if _SPELLING.fullmatch(word)]
    common = [word for word in common if len(word) > 2 and "'" not in word]
    # Babysit goes in before babysat.
    common.sort(key=lambda word: (len(word), not draft.paradigms.is_strong_compound(word)))
    listed = draft.by_form()
    # Shorter words go in first, so that the longer ones are seen to be their forms.
    for _, spellings in groupby(common, key=lambda word: (len(word) > 6) + (len(word) > 9)):
        known = _Known(draft, listed)
        for spelling in spellings:
            for word in set(_missing(spelling, known, draft)) - draft.words:
                draft.words.add(word)
                for form in draft.forms(word):
                    listed.setdefault(form, []).append(word)


class _Known:
    def __init__(self, draft: Draft, listed: dict[str, list[Word]]) -> None:
        self._draft, self._listed, self._analyzer = draft, listed, draft.analyzer()

    def __call__(self, spelling: str) -> list[Word]:
        """The lemma and the category of each analysis."""
        found = self._listed.get(spelling, [])
        if not found or self._draft.sources.scowl[spelling] <= 20:
            found = found + [(a.lemma, a.features["cat"]) for a in derived(self._analyzer, spelling)]
        return found


def _missing(spelling: str, known: _Known, draft: Draft) -> Iterator[Word]:
    scowl, rules = draft.sources.scowl, draft.spelling
    if not spelling.islower():
        is_plural = spelling.endswith("es") and {spelling[:-1], spelling[:-2]} & draft.sources.net.peoples
        # The possessive Laos's shows that Laos is a singular name, and not only the plural of Lao. Romans
        # and Corinthians have such a possessive as books of the Bible, but are mostly plurals.
        has_possessive = spelling.endswith("s") and scowl[spelling + "'s"] <= _SCOWL_NAMES
        allowed = {spelling[:-1]} if has_possessive and not spelling.endswith(("mans", "ians")) else set()
        if scowl[spelling] <= _SCOWL_NAMES and not is_plural and {w for w, _ in known(spelling)} <= allowed:
            yield spelling, NOUN
            yield from [(spelling, ADJ)] if re.fullmatch("[A-Z][a-z]{4,}ian", spelling) else ()
        return
    analyses = known(spelling)
    if not analyses and spelling.endswith("s"):
        singulars = (spelling[:-1], spelling.removesuffix("es"))
        # A plural that was left out as unused must not come back as a separate word.
        if any((stem, NOUN) in draft.words or known(stem) == [(stem, NOUN)] for stem in singulars):
            return
        if scowl[singulars[0]] <= scowl[spelling]:
            yield singulars[0], NOUN
            return
    if any(part not in PARTS or lemma != spelling for lemma, part in analyses):
        if spelling.endswith("ing") and scowl[spelling + "s"] <= _SCOWL_WORDS:
            yield spelling, NOUN
        return
    parts = {part for _, part in analyses}

    def attested(part: str, *endings: str) -> bool:
        stems = (
            spelling[:-1],
            spelling[:-1] + "i",
            *(spelling + end for end in ("", spelling[-1], "e", "k")),
        )
        # The rules make crunchy, but only a listed adjective is compared.
        is_known = part in parts and (part != ADJ or (spelling, ADJ) in draft.words)
        if is_known or all(scowl[stem + endings[-1]] > TRUSTED for stem in stems):
            return False
        word = (spelling, part)
        switches = rules.switches(word, endings)
        if any(rules.level(word, ending, switches) > TRUSTED for ending in endings):
            return False
        forms = [form for ending in endings for form in rules.spelt(spelling, ending, *switches)]
        return any(all(category != part for _, category in known(form)) for form in forms)

    is_superlative_taken = (spelling.removesuffix("e") + "est", ADJ) in draft.sources.net
    is_strong = VERB not in parts and draft.paradigms.is_strong_compound(spelling)
    found = {VERB} if is_strong or attested(VERB, "ed", "ing") else set()
    found |= {ADJ} if not is_superlative_taken and attested(ADJ, "er", "est") else set()
    if scowl[spelling + "'s"] <= TRUSTED or (VERB not in found | parts and attested(NOUN, "s")):
        found.add(NOUN)
    if not found and not parts:
        found.add(ADV if spelling.endswith("ly") else ADJ if _ADJECTIVE_ENDING.search(spelling) else NOUN)
    if found - (parts - {ADJ}):
        # Once a spelling is listed, no rule derives it, so each of its parts of speech must be listed.
        yield from ((spelling, part) for part in found | parts)
