"""foma as an oracle, and random expressions, rules and words to ask it about."""

import random
import subprocess
from collections import Counter
from pathlib import Path

from morphbear import Analyzer, LimitError
from morphbear.relations.lattices import accepts

LISTED = 100
"""foma prints no more answers than this."""

MOST_BYTES = 2 << 30
"""On some expressions foma takes all the memory that there is."""

LETTERS = "abc"

PIN = '[a | b | c | "+T"] (->) q || q q _ q q'
"""foma may drop from a rule's alphabet a symbol that the rule needs, and then treats it as any other.

It keeps each symbol that some rule changes, so this parallel rule, which no word meets, prevents that.
"""


def run(script, timeout=20):
    """What foma prints for a script, or None if it crashes or takes too long."""
    try:
        done = subprocess.run(
            ["prlimit", f"--as={MOST_BYTES}", "foma", "-q", "-f", script.name],
            cwd=script.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=timeout,
        )
    except subprocess.TimeoutExpired:
        return None
    return done.stdout.decode() if done.returncode == 0 else None


def answers(folder, text, questions, timeout=20):
    """For each direction and word, the set of foma's answers."""
    asking = "".join(f"echo --\n{direction} {word}\n" for direction, word in questions)
    (script := Path(folder) / "asked.foma").write_text(f"{text}\n{asking}")
    printed = run(script, timeout)
    if printed is None or printed.count("--\n") != len(questions):
        return None
    return [own.split("\n")[:-1] for own in printed.split("--\n")[1:]]


class Writer:
    """Writes what foma's reference defines."""

    def __init__(self, rng, pinned=False):
        self.rng, self.pinned = rng, pinned

    def pick(self, *options):
        option = self.rng.choice(options)
        return option() if callable(option) else option

    def letter(self):
        return self.pick(*LETTERS, *LETTERS, *LETTERS, '"+T"')

    def word(self, least=1):
        return " ".join(self.letter() for _ in range(self.rng.randint(least, 2))) or "0"

    def solid(self):
        """A language that does not have the empty string."""
        one, word = self.letter, self.word
        return self.pick(
            *[one, one, word, word, "?", lambda: f"\\{one()}", lambda: f"[{word()} | {word()}]"],
            *[lambda: f"{one()}+", lambda: f"[{one()} {self.language(1)}]", lambda: f"[{one()}* {one()}]"],
        )

    def language(self, depth):
        if depth <= 0:
            return self.pick(self.letter, self.letter, lambda: f"[{self.word(0)}]", "?", "?*", "{ab}")
        one, other = (self.language(depth - self.rng.randint(1, 2)) for _ in range(2))
        joining = ["", "", "", "|", "|", "&", "-", "/", ".o.", ".P.", "<>", "<", ">", "///", "\\\\\\"]
        return self.pick(
            *[lambda: f"[[{one}] {self.pick(*joining)} [{other}]]"] * 7,
            lambda: (
                f"[{one} {self.pick('', '|', '&', '-')} {other} {self.pick('', '|', '-')} {self.letter()}]"
            ),
            *[lambda: f"[{one}]{self.pick('*', '+', '^2', '^{1,2}', '^<3', '^>1', '.r')}"] * 2,
            *[lambda: f"[{self.pick('~', '~', '$', '~$', '$.', '$?')}[{one}]]"] * 3,
            f"[({one})]",
            lambda: f"[[{self.word()} {self.letter()}] ./. {self.letter()}]",
            lambda: f"[{self.relation(depth - 1)}].{self.pick(*'ul')}",
            lambda: f"[{self.solid()} => {self.contexts()}]",
        )

    def context(self, edged):
        plain = self.pick("", "", self.letter, self.letter, self.solid, lambda: self.language(1))
        return self.pick(plain, plain, plain, edged.format(plain), f"[{self.letter()} | .#.]")

    def contexts(self):
        return " , ".join(
            f"{self.context('.#. {}')} _ {self.context('{} .#.')}" for _ in range(self.pick(1, 1, 1, 2))
        )

    def replacement(self, arrow):
        new = self.pick(
            self.letter, self.letter, self.word, "0", lambda: f"[{self.letter()} | {self.letter()}]"
        )
        plain = f"{self.solid()} {arrow} {new}"
        if "<" in arrow:
            return f"{self.word()} {arrow} {self.solid() if self.rng.random() < 0.3 else self.word()}"
        return self.pick(
            *[plain] * 6,
            lambda: f"{self.solid()} {arrow} {self.markup()}",
            lambda: f"[{self.letter()}:{self.letter()} {self.pick('', self.letter)}] {arrow}",
            *[f"[..] {arrow} {self.word()}", f"[. {self.letter()}* .] {arrow} {self.letter()}"]
            * ("@" not in arrow),
        )

    def markup(self):
        return self.pick("{} ...", "... {}", "{} ... {}").format(self.letter(), self.letter())

    def rule(self):
        arrow = self.pick(
            *["->"] * 8, "(->)", "(->)", "@->", "@->", "@>", "(@->)", "->@", ">@", "<-", "<->", "<-@"
        )
        sets = []
        for _ in range(self.pick(1, 1, 1, 2)):
            own = " , ".join(self.replacement(arrow) for _ in range(self.pick(1, 1, 1, 2)))
            direction = self.pick("", "||", "||", "||", "//", "\\\\", "\\/")
            # Before ",,", foma misreads a rule that ends in its arrow, and cannot parse one that ends in "_".
            own += f" {direction} {self.contexts()}" if direction else " || _" * own.endswith(arrow)
            sets.append(own + " []" * own.rstrip().endswith("_"))
        text = " ".join(sets)
        if text.count(arrow) > 1 and ("@" in arrow or "[." in text):
            # foma has known bugs in such parallel rules, so HFST is the reference for them.
            return self.rule()
        return f"[{' ,, '.join(sets + [PIN] * self.pinned)}]"

    def lexicon(self):
        pairs = (f"[{self.word()} {self.word(0)}]:[{self.word()} {self.word(0)}]" for _ in range(4))
        return f"[{' | '.join(pairs)}]{self.pick('', '', '+')}"

    def pairs(self):
        """A relation whose symbols are aligned in one plain way."""
        pair = [lambda: f"{self.letter()}:{self.pick(self.letter, '0')}", self.letter]
        return f"[{' | '.join(self.pick(*pair) for _ in range(4))}]*"

    def relation(self, depth):
        if depth <= 0:
            return self.pick(
                *[self.rule] * 4,
                *[self.lexicon, self.pairs, lambda: self.language(1)],
                lambda: f"[[{self.solid()}] .x. [{self.word(0)}]]",
            )
        one, other = (self.relation(depth - self.rng.randint(1, 2)) for _ in range(2))
        return self.pick(
            *[f"[{one} .o. {other}]"] * 4,
            lambda: f"[{self.lexicon()} .o. {self.rule()} .o. {one}]",
            *[lambda: f"[{one} {self.pick('', '|', '.P.', '.p.', '.O.')} {other}]"] * 4,
            lambda: f"[{one} .O. {self.language(1)}]",
            lambda: f"[{self.pairs()} {self.pick(*'&-')} {self.pairs()}]",
            *[lambda: f"[{one}]{self.pick('.i', '.i', '.r', '^2')}"] * 2,
            lambda: f"[{self.lexicon()}]/{self.letter()}",
            lambda: f"`[{self.lexicon()} .o. {self.rule()}, {self.pick(*LETTERS)}, {self.pick('x', 'b')}]",
        )

    def expression(self):
        depth = self.rng.randint(1, 3)
        return self.pick(self.rule, self.rule, lambda: self.relation(depth), lambda: self.language(depth))

    def questions(self):
        symbols = [*LETTERS * 4, "+T", "z"]
        words = {"".join(self.rng.choices(symbols, k=self.rng.randint(1, 5))) for _ in range(8)}
        return [(direction, word) for word in sorted(words) for direction in ("up", "down")]


def compare(folder, seed, tally=None):
    """Where morphbear differs from foma on one random expression: a direction, a word and the two answers."""
    tally = Counter() if tally is None else tally
    if not _differences(folder, Writer(random.Random(seed)), tally):
        return []
    tally["asked again with the alphabet pinned"] += 1
    return _differences(folder, Writer(random.Random(seed), pinned=True), Counter())


def _differences(folder, writer, tally):
    # foma forgets a symbol that makes no difference, and would then cut the words in another way.
    text = f'regex [{writer.expression()}] | [a b c x "+T"]^2;'
    questions = writer.questions()
    theirs = answers(folder, text, questions, timeout=4)
    if theirs is None:
        tally["foma failed"] += 1
        return []
    (path := Path(folder) / "g.foma").write_text(text)
    analyzer, differences = Analyzer.load(path), []
    tally["expressions"] += 1
    for (direction, word), listed in zip(questions, theirs, strict=True):
        try:
            found = analyzer.analyze(word) if direction == "up" else analyzer.generate(word)
        except LimitError:
            tally["words past the work limit"] += 1
            differences += [] if len(listed) >= LISTED else [(text, direction, word, listed, "LimitError")]
            continue
        ours, wanted = {getattr(own, "gloss", own) for own in found}, set(listed) - {"???"}
        tally["words"] += 1
        tally["words with answers"] += bool(wanted)
        if found.cut_short:
            tally["words with endless answers"] += 1
            agrees = bool(wanted) and all(_relates(analyzer, direction, word, own) for own in wanted)
        else:
            agrees = wanted <= ours if len(listed) >= LISTED else wanted == ours
        differences += [] if agrees else [(text, direction, word, sorted(wanted), sorted(ours))]
    return differences


def _relates(analyzer, direction, word, answer):
    """Where the answers have no end, each tool lists its own few, and ours must at least hold foma's."""
    script, budget = analyzer._grammar.rules.script, analyzer._engine.begin(word)
    upper, lower = (script.split(own) for own in ((answer, word) if direction == "up" else (word, answer)))
    return "?" in answer or accepts(script.relation.down(upper, budget), lower)
