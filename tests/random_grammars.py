"""Small random grammars as text, for the property tests."""

LETTERS = "abc"


def bear_rules(rng):
    pairs = ["a/b", "b/0", "+/c", "0/a", "c/a"]

    def item(depth):
        roll = rng.random()
        if depth and roll < 0.15:
            return "{" + f"{item(depth - 1)} | {side(depth - 1)}" + "}"
        if depth and roll < 0.25:
            return f"({item(depth - 1)})"
        if depth and roll < 0.32:
            return rng.choice(["V", "c", "="]) + "*"
        return rng.choice([*LETTERS, *LETTERS, "+", "V", "=", "#", "a/=", "=/0", "+/=", *pairs[:3]])

    def side(depth):
        return " ".join(item(depth) for _ in range(rng.choice([0, 1, 1, 2])))

    lines = ["set V = {a b}"]
    for number in range(rng.randint(1, 4)):
        pair = rng.choice(pairs)
        head = rng.choice(
            [
                pair.replace("/", " -> ") + " /",
                f"{pair} allowed in context",
                f"{pair} disallowed in context",
                f"{pair} {rng.choice(['=>', '<=', '<=>', '/<='])}",
            ]
        )
        exception = f" except {side(0)} _ {side(0)}" if rng.random() < 0.25 else ""
        lines.append(f"{'minor ' * (rng.random() < 0.15)}r{number}: {head} {side(2)} _ {side(2)}{exception}")
    return "\n".join(lines) + "\n"


def twolc_rules(rng, insertions=True):
    pairs = [
        "a:b",
        "b:0",
        "c:a",
        "%{X%}:a",
        "%{X%}:b",
        "%>:0",
        *["0:c"] * (insertions and rng.random() < 0.3),
    ]

    def atom():
        return rng.choice([*LETTERS, *LETTERS, "V", ":V", "V:", ":0", "?", ".#.", "%>:", "D", *pairs])

    def item(depth):
        if not depth or rng.random() < 0.55:
            return atom()
        one, other = item(depth - 1), item(depth - 1)
        shapes = [
            f"[ {one} | {other} ]",
            f"[ {one} - {other} ]",
            f"[ {one} & {other} ]",
            f"( {one} )",
            f"[ {one} ]*",
        ]
        shapes += [
            f"[ {one} {other} ]/[ {atom()} ]",
            f"\\[ {atom()} ]",
            f"~[ {one} ]",
            f"$[ {one} ]",
            f"[ {one} ]^1,2",
        ]
        return rng.choice([*shapes, f"[ {one} ]+"])

    def context():
        return " _ ".join(" ".join(item(2) for _ in range(rng.choice([0, 1, 1, 2]))) for _ in "lr") + " ;"

    lines = [f"Alphabet a b c {' '.join(pairs)} ;", "Sets V = a c ;", "Definitions D = b | c a ;", "Rules"]
    for number in range(rng.randint(1, 3)):
        operator = rng.choice(["=>", "<=", "<=>", "<=>", "/<="])
        contexts = " ".join(context() for _ in range(rng.choice([1, 1, 2])))
        contexts += f" except {context()}" if rng.random() < 0.25 else ""
        if rng.random() < 0.2:
            where = f"where X in ( a b ) Y in ( c a ) {rng.choice(['matched', 'mixed', 'freely'])} ;"
            lines.append(f'"r{number}" %{{X%}}:X {operator} Y {contexts} {where}')
        else:
            lines.append(f'"r{number}" {rng.choice(pairs[:6])} {operator} {contexts}')
    if "0:c" in pairs:
        lines.append(
            f'"insert" 0:c {rng.choice(["=>", "<=>"])} {rng.choice("ab")} _ {rng.choice(["a", "b", "%>:"])} ;'
        )
    return "\n".join(lines) + "\n"


def lexc(rng):
    flags = [
        "@P.F.x@",
        "@P.F.y@",
        "@N.F.x@",
        "@R.F.x@",
        "@R.F@",
        "@D.F.x@",
        "@D.F@",
        "@C.F@",
        "@U.F.x@",
        "@U.F.y@",
    ]
    names = ["Root", "One", "Two", "#"]
    lines = [f"Multichar_Symbols %{{X%}} +T +Tag {' '.join(flags)}", "Definitions Vowel = a | c ;"]
    for at, name in enumerate(names[:-1]):
        lines.append(f"LEXICON {name}")
        for _ in range(rng.randint(2, 4)):
            flag = rng.choice(flags) if rng.random() < 0.3 else ""
            lower = "".join(rng.choices([*LETTERS, "%{X%}", "%>", "0", "q"], k=rng.randint(0, 3)))
            upper = "".join(rng.choices([*LETTERS, "+T", "+Tag"], k=rng.randint(0, 2)))
            form = f"{flag}{upper}:{flag}{lower}" if rng.random() < 0.7 else flag + lower
            if rng.random() < 0.12:
                form = rng.choice(
                    ["< Vowel (b) >", '< [a|b]^2 - [a a] "+T":0 >', "< {ab}:{c} >", "< a:b::2 | c >"]
                )
            weight = f' "weight: {rng.randint(1, 3)}"' if rng.random() < 0.2 else ""
            lines.append(f"{form} {rng.choice(names[at + 1 :])}{weight} ; ! a comment")
    return "\n".join(lines) + "\n"
