"""What a run of `foma` or `hfst-xfst` in a recipe would save.

Most such runs only compose compiled files, or compile one script. Those become links of a chain, like the
steps of any other program. Any other run is kept whole, as a script that is read when the grammar is loaded.
"""

import re
from dataclasses import replace

from morphbear.notations.checkouts.products import Piece, Product, joined
from morphbear.notations.checkouts.programs import Build, UnknownStep
from morphbear.notations.checkouts.shell import Command
from morphbear.notations.xfst.commands import command_at, file_in
from morphbear.notations.xfst.dependencies import mentions

PROGRAMS = ("foma", "hfst-xfst", "xfst")

_OPERAND = re.compile(r'\s*(?:@(?:bin)?"([^"]+)"|(\w+))(\.i)?\s*')
_VALUED = {"-e", "-l", "-f", "-F", "--execute", "--startupfile", "--scriptfile", "--format"}


def saved(command: Command, piped: Product, build: Build) -> dict[str, Product]:
    """The content of each file that a run saves."""
    is_foma = command.program == "foma"
    lines: list[str] = []
    unfollowed = piped.unfollowed
    operands, options = command.arguments(_VALUED)
    for option, value in options:
        if option in ("-e", "--execute"):
            lines.append(f"{value}\n")
        elif option in ("-l", "-F", "--startupfile", "--scriptfile") or (option == "-f" and is_foma):
            lines.append(f"source {value}\n")
    if operands:
        raise UnknownStep
    if not any(option in (("-s", "-f") if is_foma else ("-F", "--scriptfile")) for option, _ in options):
        lines += [
            piece.printed or f"source {build.named(Product((piece,)), piece.file)}\n"
            for piece in piped.text
            if piece != Piece()
        ]
    script = re.sub(r"(?m)^\s+|[ \t]+$|(?<=[ \t])[ \t]+", "", "".join(lines))
    try:
        products = _Session(build, is_foma).run(script)
    except UnknownStep:
        products = _whole(script, build, is_foma)
    return {name: product.without(*unfollowed) for name, product in products.items()}


def _compiled(text: tuple[Piece, ...], build: Build, is_foma: bool, network: str = "") -> Product:
    product = build.compiled(text, "xfst")
    links = [link if is_foma else link.setting("dialect", "hfst") for link in product.links]
    return replace(
        product, links=tuple(link.setting("network", network) if network else link for link in links)
    )


def _saves(script: str, build: Build, depth: int = 0) -> list[str]:
    names = []
    for kind, name in mentions(script):
        if kind == "source" and depth < 3:
            names += _saves(build.content(build.product(name).text), build, depth + 1)
        names += [name] * (kind == "save")
    return names


def _whole(script: str, build: Build, is_foma: bool) -> dict[str, Product]:
    text: tuple[Piece, ...] = (Piece(printed=script),)
    if (only := re.fullmatch(r"source (\S+)\n(?:quit\n)?", script)) and len(build.product(only[1]).text) == 1:
        text = build.product(only[1]).text
    products = {name: _compiled(text, build, is_foma, name) for name in _saves(script, build)}
    unfollowed = [
        step for kind, name in mentions(script) if kind == "source" for step in build.product(name).unfollowed
    ]
    return {name: product.without(*unfollowed) for name, product in products.items()}


class _Session:
    """Obeys the few commands that keep a chain a chain, and raises `UnknownStep` at any other."""

    def __init__(self, build: Build, is_foma: bool) -> None:
        self._build, self._is_foma = build, is_foma
        self._stack: list[Product] = []
        self._defined: dict[str, Product] = {}
        self._script: Product | None = None
        self._flags_pass = False

    def run(self, script: str) -> dict[str, Product]:
        products, at = {}, 0
        while at < len(script):
            command, start = command_at(script, at) or ("", at)
            end = script.find(";" if command == "regex" else "\n", start) % (len(script) + 1)
            rest, is_first = script[start:end].strip(), not at
            at = len(script) - len(script[end + 1 :].lstrip())
            if command == "quit":
                break
            if command == "save" and len(self._stack) == 1:
                products[file_in(rest)] = self._stack[0]
            elif command == "source" and is_first:
                self._source(file_in(rest))
            else:
                self._obey(command, rest)
        return products

    def _source(self, name: str) -> None:
        """What the script leaves on the stack shows only when it is read. It is taken for one network."""
        build, self._script = self._build, self._build.product(name)
        if len(self._script.text) != 1 or _saves(build.content(self._script.text), build):
            raise UnknownStep
        self._stack = [_compiled(self._script.text, build, self._is_foma).without(*self._script.unfollowed)]

    def _obey(self, command: str, rest: str) -> None:
        stack, script = self._stack, self._script
        if command == "invert" and stack:
            stack[-1] = stack[-1].inverted()
        elif command == "optimise" and script is None and stack and not rest:
            pass
        elif command == "push" and script and stack == [_compiled(script.text, self._build, self._is_foma)]:
            stack[:] = [_compiled(script.text, self._build, self._is_foma, rest)]
        elif script is not None:
            raise UnknownStep
        elif command == "regex":
            stack.append(self._composed([self._operand(text) for text in rest.split(".o.")]))
        elif command == "load":
            stack.append(self._operand(f'@"{file_in(rest)}"'))
        elif command == "define" and stack and re.fullmatch(r"\w+\s*;?", rest):
            self._defined[rest.rstrip("; ")] = stack.pop()
        elif command == "set" and (
            setting := re.fullmatch(r"(flag-is-epsilon|encode-weights) (ON|OFF)", rest)
        ):
            self._flags_pass = setting[2] == "ON" if setting[1] == "flag-is-epsilon" else self._flags_pass
        else:
            raise UnknownStep

    def _operand(self, text: str) -> Product:
        if not (operand := _OPERAND.fullmatch(text)) or (operand[2] and operand[2] not in self._defined):
            raise UnknownStep
        product = self._build.product(operand[1]) if operand[1] else self._defined[operand[2]]
        if product.text:
            raise UnknownStep
        return product.inverted() if operand[3] else product

    def _composed(self, operands: list[Product]) -> Product:
        """Unless `flag-is-epsilon` is on, the rules below a lexicon take its flags for symbols."""
        at = next((at for at, operand in enumerate(operands) if operand.has_lexicon), None)
        if at is not None and not self._flags_pass and operands[at].upright() == operands[at]:
            operands[at + 1 :] = map(seeing_flags, operands[at + 1 :])
        return joined(operands)


def seeing_flags(rules: Product) -> Product:
    is_script = [link.notation in ("xfst", "regex") and not link.inverted for link in rules.links]
    links = (
        link.setting("sees_flags", True) if fits else link
        for link, fits in zip(rules.links, is_script, strict=True)
    )
    return replace(rules, links=tuple(links))
