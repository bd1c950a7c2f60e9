"""What each program of a build would make of its inputs: `cat`, `grep`, `sed`, `lexd`, and those of HFST.

A program or an option that has no model here raises `UnknownStep`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

from morphbear.notations import sed
from morphbear.notations.checkouts.products import Link, Piece, Product, joined
from morphbear.notations.checkouts.shell import Command


class UnknownStep(Exception):
    pass


class Build(Protocol):
    """What a program needs of the build around it. Names are as a recipe would write them."""

    def product(self, name: str) -> Product: ...

    def content(self, text: tuple[Piece, ...]) -> str: ...

    def named(self, product: Product, name: str) -> str:
        """A name by which an expression can refer to a product."""

    def compiled(self, text: tuple[Piece, ...], notation: str) -> Product:
        """A script or an expression as a link, with the files that it names."""

    def matching(self, pattern: str) -> list[str]: ...


class Program(NamedTuple):
    effect: Callable[["_Call"], Product]
    options: str = ""
    """Those that are understood. A long form follows its short one after a comma, and `=` marks a value."""
    inputs: int = 1
    """How many it takes at the least. Standard input stands in for one that is missing."""
    output_last: bool = False


class _Call(NamedTuple):
    build: Build
    inputs: list[Product]
    names: list[str]
    options: dict[str, str]
    """By their short forms."""
    patterns: list[str]

    @property
    def text(self) -> tuple[Piece, ...]:
        if not all(given.text for given in self.inputs):
            raise UnknownStep
        return joined(self.inputs).text

    def references(self) -> list[str]:
        if not all(given.links for given in self.inputs):
            raise UnknownStep
        return [self.build.named(*pair) for pair in zip(self.inputs, self.names, strict=True)]


def effect(command: Command, piped: Product, build: Build) -> tuple[Product, str]:
    """A command's output, and the file that its arguments say to write it to, if any."""
    name = command.program.replace("minimise", "minimize").replace("determinise", "determinize")
    if name in ("echo", "printf"):
        return Product((Piece(printed=_printed(command)),)), ""
    if command.words[:1] and name.endswith(".pl"):
        command, name = Command(["perl", *command.words]), "perl"
    if name not in _PROGRAMS:
        raise UnknownStep
    program = _PROGRAMS[name]
    forms = [option.rstrip("=").split(",") for option in program.options.split()]
    short = {form: every[0] for every in forms for form in every}
    valued = {
        form
        for option, every in zip(program.options.split(), forms, strict=True)
        for form in every
        if "=" in option
    }
    operands, written = command.arguments(valued)
    if any(option not in short for option, _ in written):
        raise UnknownStep
    options = {short[option]: value for option, value in written} | ({"-E": ""} if name == "egrep" else {})
    patterns = [value for option, value in written if short[option] == "-e"]
    parameters = sum(option == "--stringparam" for option, _ in written)
    if parameters > 1:
        raise UnknownStep
    if parameters or (
        name in ("lt-comp", "apertium-genvdix", "grep", "egrep", "sed", "perl") and not patterns
    ):
        patterns, operands = operands[:1], operands[1:]
    names = [path for operand in operands for path in build.matching(operand) or [operand]]
    if name == "lt-comp":
        # An .acx file may follow the output.
        names[1:] = names[:0:-1]
    output = names.pop() if program.output_last and len(names) > 1 else options.get("-o", "")
    if not name.startswith("hfst"):
        output = names[0] if "-i" in options and len(names) == 1 else output
    elif "-i" in options:
        names = [options["-i"], *names]
    if program.inputs == 2 and len(names) < 2:
        spare = ["-", *names] if {"-1", "-2"}.isdisjoint(options) else [*names, "-", "-"]
        names = [options[side] if side in options else spare.pop(0) for side in ("-1", "-2") if spare]
    names = names or ["-"]
    inputs = [piped if name == "-" else build.product(name) for name in names]
    unfollowed = joined(Product(unfollowed=given.unfollowed) for given in inputs).unfollowed
    if unfollowed and not all(inputs):
        # The fault is known already. What is left is of use to `adopt`.
        usable = inputs if program.effect in (_unchanged, _network) else [*filter(None, inputs)][:1]
        return joined(usable).without(*unfollowed), output
    return program.effect(_Call(build, inputs, names, options, patterns)).without(*unfollowed), output


# Texts


def _printed(command: Command) -> str:
    words = command.words[1:]
    if command.program == "echo":
        text = " ".join(word for word in words if word not in ("-e", "-n")) + "\n" * ("-n" not in words)
    else:
        values = iter(words[1:])
        text = re.sub("%[%s]", lambda sign: "%" if sign[0] == "%%" else next(values, ""), "".join(words[:1]))
        if next(values, None) is not None:
            raise UnknownStep
    if "`" in text:
        raise UnknownStep
    return re.sub(r"\\([nt\\])", lambda escape: {"n": "\n", "t": "\t"}.get(escape[1], "\\"), text)


def _unchanged(call: _Call) -> Product:
    """Several networks in one file are not their composition."""
    if not all(call.inputs) or (len(call.inputs) > 1 and any(given.links for given in call.inputs)):
        raise UnknownStep
    return joined(call.inputs)


def _edited(call: _Call, commands: list[str] | None) -> Product:
    if commands is None or not all(map(sed.is_command, commands)):
        raise UnknownStep
    return Product(
        tuple(
            piece._replace(sed=(*piece.sed, *commands))
            if piece.file
            else Piece(printed=sed.edited(piece.printed, commands))
            for piece in call.text
        )
    )


def _grep(call: _Call) -> Product:
    if "-v" not in call.options:
        raise UnknownStep
    to_extended = re.escape if "-F" in call.options else str if "-E" in call.options else sed.extended
    patterns = [to_extended(pattern) for pattern in call.patterns]
    texts = [text for pattern in patterns for text in re.split(r"(?<!\\)\|", pattern)]
    are_plain = all(re.fullmatch(r"(?:[^\\.*\[^$()+?{]|\\[^\w<>])+", text) for text in texts)
    if are_plain and all(piece.file and not piece.sed for piece in call.text):
        skip = tuple(re.sub(r"\\(.)", r"\1", text) for text in texts)
        return Product(tuple(piece._replace(skip=piece.skip + skip) for piece in call.text))
    return _edited(call, [deleting(pattern) for pattern in patterns])


def deleting(pattern: str) -> str:
    """The command of sed that does what `grep -vE` does."""
    return "/" + re.sub(r"\\.|/", lambda sign: "\\/" if sign[0] == "/" else sign[0], pattern) + "/d"


def _sed(call: _Call) -> Product:
    if "-i" in call.options and len(call.names) > 1:
        raise UnknownStep
    return _edited(call, sed.commands_in("\n".join(call.patterns), "-E" in call.options))


_PERL_FRAME = re.compile(r"(?m)^\s*(?:#.*|use [\w: ,'\"()]+;|binmode[^;]*;)|(?<=;)[ \t]*#.*")
_PERL_LOOP = re.compile(
    r"(?s)\s*while\s*\(<>\)\s*\{(.*?)(?:my (\$\w+) = \$_;\s*print \2|print(?: \$_)?)\s*;\s*\}\s*"
)


def _perl(call: _Call) -> Product:
    """Only a program that makes substitutions in each line and prints it."""
    body = "\n".join(call.patterns)
    if "-e" not in call.options and (script := call.build.product(body).text):
        loop = _PERL_LOOP.fullmatch(_PERL_FRAME.sub("", call.build.content(script)))
        body = loop[1] if loop else "?"
    elif "-p" not in call.options:
        raise UnknownStep
    if re.search(r"[$@][A-Za-z_{]", body):
        raise UnknownStep
    return _edited(call, sed.commands_in(re.sub(r"\$(\d)", r"\\\1", body.replace("&", "\\&")), True))


# Compilers


def _compiler(notation: str) -> Callable[[_Call], Product]:
    def compile_text(call: _Call) -> Product:
        """A recipe may print comments between the files. Each file is read once, and has one set of edits."""
        text = tuple(dict.fromkeys(piece for piece in call.text if piece.file))
        printed = "".join(piece.printed for piece in call.text)
        if (
            re.search(r"(?m)^\s*[^\s!#]", printed)
            or not text
            or len(text) > len({piece.file for piece in text})
        ):
            raise UnknownStep
        link = Link(notation, text)
        if notation == "lexd":
            link = link.setting("combining_marks", "separate" if "-U" in call.options else "joined")
        for option, name, value in [("-R", "resolve", True), ("-D", "resolve_right", False)]:
            link = link.setting(name, value) if notation == "twolc" and option in call.options else link
        return Product(links=(link,))

    return compile_text


def _regexp2fst(call: _Call) -> Product:
    """Without `-j`, several expressions would be several networks."""
    content = re.sub(
        r'%.|"[^"\n]*"|\{[^}\n]*\}|\.#\.|([!#].*)',
        lambda s: "" if s[1] else "x",
        call.build.content(call.text),
    )
    count = len([part for part in content.split(";" if "-S" in call.options else "\n") if part.strip()])
    if count > 1 and "-j" not in call.options:
        raise UnknownStep
    text = (
        _edited(call, ["s/^([^!#;]+)$/\\1 ;/"]).text if count > 1 and "-S" not in call.options else call.text
    )
    product = call.build.compiled(text, "regex")
    return replace(product, links=tuple(link.setting("dialect", "hfst") for link in product.links))


def _txt2fst(call: _Call) -> Product:
    """The text is that of a network of the build, or else a source file."""
    if call.inputs[0].links:
        return call.inputs[0]
    name = call.build.named(Product(call.text), call.names[0])
    return _made_of("xfst", f"read att {name}\n", [name])


def _lt_comp(call: _Call) -> Product:
    """The input is a dictionary, or else AT&T text from another network."""
    given, *equivalents = call.inputs
    if call.patterns not in (["lr"], ["rl"]):
        raise UnknownStep
    if given.links and given.links[0].notation != _XML:
        return given.inverted() if call.patterns == ["rl"] else given
    link, analyses = _dictionary(given), call.patterns == ["lr"]
    for option, name in (("-v", "variant"), ("-a", "alt")):
        link = link.setting(name, call.options[option]) if option in call.options else link
    text = link.text + (joined(equivalents).text if analyses else ())
    return Product(links=(replace(link, notation="dix", text=text, inverted=analyses),))


_XML = "xml"
"""The notation of a dictionary that a stylesheet has prepared, until `lt-comp` compiles it."""
_METADIX = Product((Piece(printed="the stylesheet that fills in the parameters of a metadix"),))


def _dictionary(product: Product) -> Link:
    link = product.links[0] if product.links else Link(_XML, product.text)
    if link.notation != _XML or len(link.text) != 1 or not link.text[0].file.endswith(("dix", ".xml")):
        raise UnknownStep
    return link


def _xsltproc(call: _Call) -> Product:
    """Only Apertium's usual stylesheets, whose work the reader of dictionaries does itself.

    `alt.xsl` chooses among alternatives. `buscaPar.xsl` makes a stylesheet that imports `principal.xsl`, and
    that one fills in the parameters. A project's own additions to it show by their tests on strings.
    """
    if any(given.unfollowed for given in call.inputs):
        return Product()
    if len(call.inputs) != 2:
        raise UnknownStep
    stylesheet, link, name = call.inputs[0], _dictionary(call.inputs[1]), call.names[0].rpartition("/")[2]
    if name == "alt.xsl" and call.options.get("--stringparam") == "alt":
        return Product(links=(link.setting("alt", call.patterns[0]),))
    if name == "buscaPar.xsl":
        principal = call.build.content(call.build.product("principal.xsl").text)
        if principal and not re.search(r"\b(?:starts-with|contains|substring[\w-]*|translate)\(", principal):
            return _METADIX
    if stylesheet != _METADIX:
        raise UnknownStep
    return Product(links=(link,))


def _uniq(call: _Call) -> Product:
    if any(given.unfollowed for given in call.inputs):
        return Product()
    if call.inputs != [_METADIX]:
        raise UnknownStep
    return _METADIX


# Operations on networks


def _network(call: _Call) -> Product:
    if not all(given.links for given in call.inputs):
        raise UnknownStep
    return joined(call.inputs)


def _made_of(notation: str, text: str, names: list[str]) -> Product:
    return Product(links=(Link(notation, (Piece(printed=text),), uses=tuple(names)),))


def _operator(shape: str) -> Callable[[_Call], Product]:
    def apply(call: _Call) -> Product:
        names = call.references()
        # These compare paths, and a lexd lexicon has no one alignment of its symbols here.
        if shape[3:4] in ("-", "&") and any(link.notation == "lexd" for link in joined(call.inputs).links):
            raise UnknownStep
        return _made_of("regex", shape.format(*(f'@"{name}"' for name in names)), names)

    return apply


def _compose_intersect(call: _Call) -> Product:
    return _network(call._replace(inputs=call.inputs[::-1]) if "-I" in call.options else call)


def _project(call: _Call) -> Product:
    is_upper = call.options.get("-p", "").lower() in ("upper", "input", "first", "analysis")
    return _operator("{}.u" if is_upper else "{}.l")(call)


def _repeat(call: _Call) -> Product:
    least, most = call.options.get("-f", "0"), call.options.get("-t", "inf")
    if not least.isdecimal() or not (most.isdecimal() or most.lower().startswith("inf")):
        raise UnknownStep
    if most.isdecimal():
        return _operator(f"{{}}^{{{{{least},{most}}}}}")(call)
    return _operator({"0": "{}*", "1": "{}+"}.get(least) or f"{{}}^>{int(least) - 1}")(call)


def _substitute(call: _Call) -> Product:
    """Only a symbol by another, or a symbol over itself by a network."""
    old, new, (name,) = call.options.get("-f", ""), call.options.get("-t", ""), call.references()
    upper, _, lower = old.partition(":")
    if (
        "-T" in call.options
        and upper == (lower or upper)
        and (other := call.build.product(call.options["-T"]))
    ):
        names = [name, call.build.named(other, call.options["-T"])]
        script = f'define New @"{names[1]}" ;\nload stack {name}\nsubstitute defined New for "{upper}"\n'
        return _made_of("xfst", script, names).without(*other.unfollowed)
    if not (old and new) or re.search(r'[:"\s]', old + new):
        raise UnknownStep
    new = "0" if new in ("@0@", "@_EPSILON_SYMBOL_@") else f'"{new}"'
    return _made_of("regex", f'`[@"{name}", "{old}", {new}]', [name])


def _hfst(effect: Callable[[_Call], Product], options: str = "", inputs: int = 1) -> Program:
    common = "-v,--verbose -q,--quiet -s,--silent --color --colour -o,--output= -C,--do-not-convert"
    given = "-i,--input=" if inputs == 1 else "-1,--input1= -2,--input2= -F,--harmonize-flags"
    return Program(effect, f"{common} {given} {options}", inputs)


_FORMAT = "-f,--format="
_WEIGHTS = "-E,--encode-weights"
_GREP = "-v,--invert-match -e,--regexp= -E,-P,--extended-regexp -F,--fixed-strings -a -h"
_PROGRAMS = {
    "cat": Program(_unchanged),
    **dict.fromkeys(["cp", "mv", "ln"], Program(_unchanged, "-f -s -p -v", output_last=True)),
    **dict.fromkeys(["zcat", "gzip", "gunzip"], Program(_network, "-c -d -f -n -1 -9")),
    **dict.fromkeys(["grep", "egrep"], Program(_grep, _GREP)),
    "sed": Program(_sed, "-e,--expression= -E,-r,--regexp-extended -i"),
    "perl": Program(_perl, "-e= -p -w -i -C="),
    "lexd": Program(
        _compiler("lexd"), "-U,--no-combine -a -b -c -f -m -t -x --align --compress", output_last=True
    ),
    "lt-comp": Program(
        _lt_comp, "-H,--hfst -S,--no-split -j,--jobs -V,--verbose -v,--var= -a,--alt=", output_last=True
    ),
    # It only rewrites `v="a b"` for versions of lt-comp that took no list.
    "apertium-genvdix": Program(_unchanged),
    "xsltproc": Program(_xsltproc, "-o,--output= --stringparam= --novalid --nonet"),
    "uniq": Program(_uniq),
    "lt-print": Program(_network, "-H,--hfst", output_last=True),
    "hfst-lexc": _hfst(
        _compiler("lexc"),
        f"{_FORMAT} {_WEIGHTS} -A,--alignStrings -F,--withFlags -M,--minimizeFlags -R -W= --Werror --Wall",
    ),
    "hfst-twolc": _hfst(_compiler("twolc"), f"{_FORMAT} -R,--resolve -D,--dont-resolve-right"),
    "hfst-regexp2fst": _hfst(
        _regexp2fst,
        f"{_FORMAT} {_WEIGHTS} -S,--semicolon -l,--line -j,--disjunct -x,--xerox-composition= -F -M",
    ),
    "hfst-txt2fst": _hfst(_txt2fst, _FORMAT),
    "hfst-fst2txt": _hfst(_network, "-w -D"),
    "hfst-fst2fst": _hfst(
        _network,
        f"{_FORMAT} -O,--optimized-lookup-unweighted -w,--optimized-lookup-weighted -t,--openfst-tropical "
        "-F,--foma -S,--sfst -l -Q -b",
    ),
    **{
        f"hfst-{name}": _hfst(_network, f"{_WEIGHTS} -p,--push= -b,--boundary= -f,--force -S,--safe")
        for name in ("minimize", "determinize", "realign", "remove-epsilons", "push-weights", "push-labels")
    },
    # Weights change no analysis and no form.
    "hfst-reweight": _hfst(
        _network, "-a,--addition= -b,--multiplier= -S,--symbol= -e,--end-states-only -A,--arcs-only"
    ),
    "hfst-prune-alphabet": _hfst(_network, "-S,--safe"),
    "hfst-eliminate-flags": _hfst(_network),
    "hfst-name": _hfst(_network, "-n,--name="),
    "hfst-edit-metadata": _hfst(_network, "-a,--add="),
    "hfst-invert": _hfst(lambda call: _network(call).inverted()),
    "hfst-reverse": _hfst(_operator("{}.r")),
    "hfst-project": _hfst(_project, "-p,--project="),
    "hfst-repeat": _hfst(_repeat, "-f,--from= -t,--to="),
    "hfst-substitute": _hfst(_substitute, "-f,--from-label= -t,--to-label= -T,--to-transducer="),
    "hfst-compose": _hfst(_network, "-x,--xerox-composition=", 2),
    "hfst-compose-intersect": _hfst(_compose_intersect, "-I,--invert -f,--fast -e,--encode-weights -a", 2),
    **dict.fromkeys(["hfst-union", "hfst-disjunct"], _hfst(_operator("{} | {}"), inputs=2)),
    **dict.fromkeys(["hfst-intersect", "hfst-conjunct"], _hfst(_operator("{} & {}"), inputs=2)),
    **dict.fromkeys(["hfst-subtract", "hfst-minus"], _hfst(_operator("{} - {}"), inputs=2)),
    **dict.fromkeys(
        ["hfst-priority-union", "hfst-priority-disjunct"], _hfst(_operator("{} .P. {}"), inputs=2)
    ),
    "hfst-concatenate": _hfst(_operator("{} {}"), inputs=2),
}
