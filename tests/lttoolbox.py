"""lttoolbox as an oracle, and seeded random dictionaries to compare it on."""

import re
import subprocess

_UNIT = re.compile(r"\\.|\^((?:\\.|[^$\\])*)\$")


def compiled(folder, direction, dictionary, *equivalents, options=()):
    path = folder / f"{dictionary.stem}.{direction}.bin"
    command = ["lt-comp", *options, direction, dictionary, path, *equivalents]
    subprocess.run(command, capture_output=True, check=True)
    return path


def lt_proc(text, transducer, *options):
    command = ["lt-proc", *options, transducer]
    return subprocess.run(
        command, input=text.encode(), capture_output=True, check=True, timeout=60
    ).stdout.decode()


def fields(unit):
    return re.findall(r"(?:\\.|[^/\\])+", unit)


def unescaped(text):
    return re.sub(r"\\(.)", r"\1", text)


def escaped(text):
    return re.sub(r"[\[\]{}^$/\\@<>]", r"\\\g<0>", text)


def units(stream):
    """The form and the readings of each word."""
    return [fields(unit) for unit in _UNIT.findall(stream) if unit]


def sorted_readings(stream):
    """The lines of a stream. lt-proc gives a word's readings in no particular order, so they are sorted."""

    def unit(found):
        form, *readings = fields(found[1] or "-")
        return found[0] if found[1] is None else f"^{'/'.join([form, *sorted(readings)])}$"

    return _UNIT.sub(unit, stream).split("\n")


def sorted_forms(generated):
    return [sorted(fields(line)) for line in generated.split("\n")]


TAGS = ("n", "v", "pl", "compound-only-L", "compound-R")
_EXPRESSIONS = ("[0-9]+", "1(,2)?", "[A-B]+", "a|bb|'", r"[.\-]", "(1|2a)*1", "b?2")


def random_dictionary(random, other_sections=("inconditional", "postblank", "preblank")):
    """It has every kind of element, section and restriction, over so few letters that entries collide."""

    def text(least, letters="aaabbbABé'"):
        return "".join(random.choices(letters, k=random.randint(least, 2)))

    def tags():
        return "".join(f'<s n="{tag}"/>' for tag in random.sample(TAGS, random.randint(0, 2)))

    def item(paradigms):
        kind = random.choices(["i", "p", "par", "re", "group", "join"], [3, 5, 4 * bool(paradigms), 1, 1, 1])[
            0
        ]
        if kind == "par":
            return f'<par n="P{random.randrange(paradigms)}"/>'
        word = text(1)
        return {
            "i": f"<i>{word}{random.choice(['', '', '<b/>a', '-', '<m/>'])}</i>",
            "p": f"<p><l>{text(0)}</l><r>{text(0)}{tags()}</r></p>",
            "re": f"<re>{random.choice(_EXPRESSIONS)}</re>",
            "group": random.choice(
                [f"<ig><b/>{word}</ig>", f"<p><l><b/>{word}</l><r><g><b/>{word}</g></r></p>"]
            ),
            "join": f"<p><l>{word}</l><r><j/>{text(1)}{tags()}</r></p>",
        }[kind]

    def entry(paradigms, first=""):
        restrictions = ['r="LR"', 'r="RL"', 'v="x"', 'v="x y"', 'v="y"', 'alt="x"', 'i="yes"', 'w="1"']
        items = [item(paradigms) for _ in range(random.randint(not first, 2))]
        return f"<e {random.choice([*restrictions, *[''] * 16])}>{first}{''.join(items)}</e>\n"

    def stem():
        prefix = random.choice(["", "", "", '<par n="prefix"/>'])
        return prefix + random.choice(
            [f"<i>{text(1)}</i>", f"<p><l>{text(1)}</l><r>{text(1)}{tags()}</r></p>"]
        )

    count = random.randint(1, 4)
    paradigms = "".join(
        f'<pardef n="P{number}">\n{"".join(entry(number) for _ in range(random.randint(1, 3)))}</pardef>\n'
        for number in range(count)
    )
    kinds = ["standard", *(kind for kind in other_sections if random.random() < 0.4)]
    sections = "".join(
        f'<section id="{kind}" type="{kind}">\n<e><i>{kind}</i></e>\n'
        + "".join(entry(count, stem()) for _ in range(10 if kind == "standard" else 2))
        + "</section>\n"
        for kind in kinds
    )
    alphabet, declared = (
        random.choice(["abAB", "abAB'", "ab-é"]),
        "".join(f'<sdef n="{tag}"/>' for tag in TAGS),
    )
    return (
        f"<dictionary><alphabet>{alphabet}</alphabet><sdefs>{declared}</sdefs>\n<pardefs>\n"
        # If the last paradigm has no entry in some direction, lt-comp 3.7.1 loses all the sections.
        f'{paradigms}<pardef n="prefix"><e><i/></e><e><p><l>b</l><r>B</r></p></e></pardef>\n'
        f"</pardefs>\n{sections}</dictionary>\n"
    )


EQUIVALENTS = """<analysis-chars>
<char value="'"><equiv-char value="’"/></char><char value="é"><equiv-char value="e"/></char>
</analysis-chars>"""
"""The dictionaries have neither equivalent, or lt-comp would let the equivalence run both ways at times."""


def random_line(random):
    pieces = [*"aaaabbbbABéÉeE'’12,-.x", *" " * 6, "[<br>]", r"\/", "\xad"]
    return "".join(random.choices(pieces, k=random.randint(1, 25))) + " ;"


def random_post_generator(random):
    """Each rule begins with a word of its own, since lt-proc chooses freely between equal matches."""

    def side(least):
        return "".join(random.choices("aabbc'", k=random.randint(least, 2)))

    def rule(word):
        return random.choice(
            [
                f"<p><l><a/>{word}<b/></l><r>{side(1)}<b/></r></p><i>{side(0)}</i>",
                f"<p><l><a/>{word}<b/></l><r>{side(1)}</r></p><re>[ab]</re>",
                f"<p><l><a/>{word}<b/><a/>{side(1)}<b/></l><r>{side(1)}<b/></r></p>",
                f"<p><l><a/>{word}</l><r>{side(1)}<b/>{side(1)}</r></p>",
            ]
        )

    entries = "".join(f"<e>{rule(word)}</e>\n" for word in ("a", "b", "c", "aa", "ab", "ba", "a'"))
    return f'<dictionary><section id="main" type="standard">\n{entries}</section></dictionary>\n'
