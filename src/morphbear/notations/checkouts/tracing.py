"""Following a Makefile's recipes symbolically, to find the chain of source files behind a target.

No command is run. `programs` and `sessions` have a model of each known one, and this module passes their
results from file to file as make and the shell would. A step with no model is recorded as not followed, and
so is all that is made from its output.
"""

import os
import re
from collections.abc import Callable, Iterable
from glob import glob
from pathlib import Path

from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.notations import sed
from morphbear.notations.checkouts import sessions
from morphbear.notations.checkouts.makefile import GENERATED, Makefile, Rule, Way
from morphbear.notations.checkouts.products import Link, Piece, Product, joined
from morphbear.notations.checkouts.programs import UnknownStep, effect
from morphbear.notations.checkouts.shell import Command, pipelines
from morphbear.notations.xfst.dependencies import mentions
from morphbear.support.source import Loader

_COMPILED = re.compile(r".*\.(?:o?hfst(?:ol)?|bin|gz|fst|fomabin)")
_CHANGE_NO_FILE = re.compile(
    r"rm|mkdir|touch|test|\[|true|exit|chmod|ls|wc|diff|cmp|zip|tar|hfst-(?:summari[sz]e|\w*lookup)"
    r"|apertium-validate-\w+|xmllint"
)
_DEEPEST, _MOST_STEPS = 40, 20_000


class Tracer:
    """Files are named by their paths from the top of the checkout."""

    def __init__(
        self,
        top: Path,
        makefiles: Iterable[Makefile],
        loader: Loader,
        supplied: Callable[[str], Product | None] = lambda name: None,
    ) -> None:
        """`supplied` gives the files that the build would get from outside the checkout."""
        self.top, self.loader, self._supplied = top, loader, supplied
        self.products: dict[str, Product] = {}
        self.written: dict[str, None] = {}
        self.consumed: set[str] = set()
        """The files that any recipe has written, and those that any has read."""
        self.built: dict[str, Product] = {}
        """The products that scripts and expressions name, by the names that they use."""
        self._makefiles = sorted(makefiles, key=lambda makefile: -len(makefile.folder.parts))
        self._depth = self._steps = 0

    def product(self, name: str) -> Product:
        """Trace a file to its sources. If a rule makes it, the rule is followed even when the file exists."""
        name = os.path.normpath(GENERATED.sub("", name))
        if name not in self.products:
            as_it_is = self.products[name] = self._as_it_is(name)
            if found := self._way_to(name):
                self._depth += 1
                self._follow(name, *found)
                self._depth -= 1
            if as_it_is and self.products[name].unfollowed:
                self.products[name] = as_it_is
        return self.products[name]

    def _as_it_is(self, name: str) -> Product:
        if os.path.isfile(self.top / name) and not _COMPILED.fullmatch(name):
            return Product((Piece(name),))
        return self._supplied(name) or Product()

    def _ways(self, name: str) -> Iterable[tuple[Makefile, str, Way]]:
        """Each with the folder of its Makefile. The Makefile that is nearest to the file comes first."""
        self._steps += 1
        if self._steps > _MOST_STEPS or self._depth > _DEEPEST:
            raise GrammarError(
                self._makefiles[-1].origin, "the rules of this file need each other without end"
            )
        for makefile in self._makefiles:
            folder = os.path.relpath(makefile.folder, self.top)
            if not (inside := os.path.relpath(name, folder)).startswith(".."):
                return [
                    (makefile, folder, way)
                    for way in makefile.ways(inside)
                    if inside not in way.prerequisites
                ]
        return ()

    def _way_to(self, name: str) -> tuple[Makefile, str, Way] | None:
        """Of the pattern rules whose prerequisites can be made, make takes the one with the shortest stem.

        A project's own rule is never passed over for a default one because a later prerequisite is unknown.
        """
        ranked = []
        for makefile, folder, way in self._ways(name):
            if not way.stem:
                return makefile, folder, way
            can = [self._can_make(os.path.join(folder, need), (way.rule,)) for need in way.prerequisites]
            overrules = not way.rule.is_default and makefile.rules[-1].is_default
            if all(can) or can[0]:
                rank = (not (all(can) or overrules), len(way.stem), way.rule.is_default, not all(can))
                ranked.append((rank, (makefile, folder, way)))
        return min(ranked, key=lambda pair: pair[0])[1] if ranked else None

    def _can_make(self, name: str, used: tuple[Rule, ...]) -> bool:
        """As in make, no pattern rule is used twice on the way to one file."""
        name = os.path.normpath(name)
        return bool(name in self.written or self._as_it_is(name)) or any(
            not way.stem
            or all(
                self._can_make(os.path.join(folder, need), (*used, way.rule))
                for need in way.prerequisites[:1]
            )
            for _, folder, way in self._ways(name)
            if not any(way.rule is rule for rule in used)
        )

    def _follow(self, name: str, makefile: Makefile, folder: str, way: Way) -> None:
        for need in way.prerequisites:
            self.product(os.path.join(folder, need))
        recipe = _Recipe(self, folder)
        for origin, line in makefile.recipe(os.path.relpath(name, folder), way):
            recipe.run(origin, line)
        if name not in recipe.written and recipe.unknown:
            self.products[name] = Product(unfollowed=tuple(recipe.unknown))


class _Recipe:
    """One run of a recipe. It is the `Build` that the programs see."""

    def __init__(self, tracer: Tracer, folder: str) -> None:
        self._tracer = tracer
        self._home = self._folder = folder
        self._origin = Origin("")
        self._step = ""
        self.written: set[str] = set()
        self.unknown: list[Diagnostic] = []

    def run(self, origin: Origin, line: str) -> None:
        self._origin, self._folder = origin, self._home
        for pipeline in pipelines(line):
            piped = Product()
            for command in pipeline:
                self._step = " ".join(" ".join(command.words).split())[:160]
                piped = self._output(command, self.product(command.reads) if command.reads else piped)

    def _output(self, command: Command, piped: Product) -> Product:
        output, written = Product(), ""
        try:
            if command.program in sessions.PROGRAMS:
                for name, product in sessions.saved(command, piped, self).items():
                    self._write(name, product)
            elif command.program == "cd":
                self._folder = self._path("".join(command.words[1:2]))
            elif command.program == "make" and not any(word[0] == "-" for word in command.words[1:]):
                for name in command.words[1:]:
                    self._tracer.product(self._path(name))
            elif command.writes or not _CHANGE_NO_FILE.fullmatch(command.program):
                output, written = effect(command, piped, self)
        except (UnknownStep, OverflowError):
            output, written = self._unknown(command, piped)
        if command.appends:
            output = joined([self._tracer.products.get(self._path(command.writes), Product()), output])
        if written or command.writes:
            self._write(written or command.writes, output)
        return output

    def _unknown(self, command: Command, piped: Product) -> tuple[Product, str]:
        """To `adopt`, a lexicon or a text is useful without the step, but rules might reject all words."""
        is_there = "/" not in "".join(command.words[:1]) or os.path.exists(
            self._tracer.top / self._path(command.words[0])
        )
        step = Diagnostic(self._origin, self._step, "error" if is_there else "missing")
        operands, options = command.arguments({"-o", "--output"})
        written = next((value for option, value in options if option in ("-o", "--output")), "")
        names = [name for name in operands if self._path(name) in self._tracer.products]
        inputs = [piped, *map(self.product, names)]
        kept = next((given for given in inputs if given.has_lexicon or (given.text and is_there)), Product())
        if not re.fullmatch(
            r"(?:if|then|else|fi|\|\|)(?: !?(?:test|\[|mkdir|true|exit|echo|rm)\b.*| \[.*)?", self._step
        ):
            self.unknown.append(step)
            for name in () if written or command.writes else names:
                if self._path(name) in self.written:
                    self._write(name, self.product(name).without(step))
        return kept.without(*piped.unfollowed, step), written

    def _path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self._folder, GENERATED.sub("", name)))

    def _write(self, name: str, product: Product) -> None:
        self.written.add(path := self._path(name))
        self._tracer.products[path], self._tracer.written[path] = product, None

    def product(self, name: str) -> Product:
        if name == "/dev/null":
            return Product((Piece(),))
        self._tracer.consumed.add(path := self._path(name))
        product = self._tracer.product(path)
        if product or product.unfollowed:
            return product
        return product.without(Diagnostic(self._origin, f"{name}, which has no source here"))

    def matching(self, pattern: str) -> list[str]:
        return sorted(glob(pattern, root_dir=self._tracer.top / self._folder)) if "*" in pattern else []

    def content(self, text: tuple[Piece, ...]) -> str:
        loader, top = self._tracer.loader, self._tracer.top
        return "".join(
            sed.edited(loader.open(top / p.file).text, p.sed) if p.file else p.printed for p in text
        )

    def named(self, product: Product, name: str) -> str:
        if product == Product((Piece(name),)) and self._folder == ".":
            return name
        built, name = self._tracer.built, "piped" if name == "-" else os.path.normpath(name)
        name = next(
            n
            for n in (name, *(f"{name}-{at}" for at in range(len(built) + 1)))
            if built.get(n, product) == product
        )
        built[name] = product
        if product.text:
            self._tracer.products.setdefault(self._path(name), product)
        return name

    def compiled(self, text: tuple[Piece, ...], notation: str) -> Product:
        if any(piece.file for piece in text) and len(text) > 1:
            raise UnknownStep
        uses: dict[str, Product] = {}
        self._note_uses(text, uses, set())
        for name, product in uses.items():
            if self._tracer.built.setdefault(name, product) != product:
                raise UnknownStep
        unfollowed = joined(Product(unfollowed=product.unfollowed) for product in uses.values()).unfollowed
        return Product(links=(Link(notation, text, uses=tuple(uses)),), unfollowed=unfollowed)

    def _note_uses(self, text: tuple[Piece, ...], uses: dict[str, Product], seen: set[str]) -> None:
        """The files that a script reads, but for the sources that it would find beside itself anyway."""
        beside = os.path.dirname(text[0].file) if text else ""
        for kind, name in mentions(self.content(text)):
            if (name := os.path.normpath(name)) in seen:
                continue
            seen.add(name)
            if kind == "save":
                continue
            self._tracer.consumed.add(self._path(name))
            product = self._tracer.built.get(name) if kind == "source" else None
            product = product or self._tracer.product(self._path(name))
            is_plain = product == Product((Piece(os.path.normpath(os.path.join(beside, name))),))
            if (product or product.unfollowed) and not is_plain:
                uses[name] = product
            if kind == "source":
                self._note_uses(product.text, uses, seen)
