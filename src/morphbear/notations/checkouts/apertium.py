"""Working out the analyser and generator of an Apertium language, from its Makefile or its files' names."""

import glob
import os
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.notations.checkouts import lttoolbox
from morphbear.notations.checkouts.makefile import Makefile
from morphbear.notations.checkouts.plan import Plan, planned
from morphbear.notations.checkouts.products import Link, Piece, Product
from morphbear.notations.checkouts.regtest import corpora
from morphbear.notations.checkouts.tracing import Tracer
from morphbear.notations.xfst.commands import command_at
from morphbear.support.source import Loader

_NO_MORPHOLOGY = {
    "*.rlx": "disambiguation",
    "*.post-*.dix": "post-generation",
    "*.lsx": "separable multiwords",
}
_FORMATS = ("hfst", "hfstol", "ohfst", "bin", "att.gz")
"""Those in which a network is looked up from its upper side."""
_SOURCES = ("*.lex[cd]", "*.twol*", "*.twoc", "*.xfst", "*.foma", "*.xfscript")


def plan(folder: Path, loader: Loader) -> Plan:
    build = traced(folder, loader)
    networks = _by_makefile(*build) if build else None
    analyser, generator = networks or _by_names(folder, loader)
    if not analyser.links and (dictionary := lttoolbox.dictionary_by_names(folder)):
        analyser = generator = dictionary.without(*analyser.unfollowed, *generator.unfollowed)
    post = _target(*build, "autopgen.bin") if build else lttoolbox.post_generator_by_names(folder)
    analyser, generator, settings = lttoolbox.with_settings(analyser, generator, post or Product())
    found = planned(analyser, generator, build[1].built if build else {})
    if len(disambiguators := [path.name for path in folder.glob("*.rlx")]) > 1:
        disambiguators = [name for name in disambiguators if re.fullmatch(r"apertium-(\w+)\.\1\.rlx", name)]
    found.settings |= settings | ({"constraint_grammar": min(disambiguators)} if disambiguators else {})
    if not found.steps and not found.unfollowed:
        cause = "this checkout has no one lexc, lexd or .dix file to start from; add a grammar.toml"
        raise GrammarError(Origin(str(folder)), cause)
    if any(link.notation == lttoolbox.DIX for link in analyser.links):
        found.warnings += filter(None, [lttoolbox.compounding(folder, loader)])
    rules = [name for step in found.steps for name in step.files if "twol" in (step.notation or name)]
    found.tests = [
        *_tests(folder),
        *(n for n in dict.fromkeys(rules) if "\n!@" in loader.open(folder / n).text),
    ]
    found.others = [
        f"{path.name} ({use})"
        for name, use in _NO_MORPHOLOGY.items()
        for path in sorted(folder.glob(name))
        if path.name not in (settings.get("post_generator"), found.settings.get("constraint_grammar"))
    ]
    found.others += _untested(folder, loader)
    return found


def traced(folder: Path, loader: Loader) -> tuple[Makefile, Tracer] | None:
    """A folder's Makefile, with all that a bare `make` would write already traced."""
    for path in (folder / name for name in ("Makefile.am", "GNUmakefile", "Makefile", "makefile")):
        if os.path.isfile(path):
            makefile = Makefile(folder, loader, {"top_srcdir": ".", "top_builddir": "."}).read(path)
            tracer = Tracer(folder, [makefile], loader, _stamp)
            if path.suffix != ".am" and makefile.goal():
                tracer.product(makefile.goal())
            return makefile, tracer
    return None


def _stamp(name: str) -> Product | None:
    """Apertium's shared rules make an empty file to stand for each folder of the build."""
    return Product((Piece(),)) if name.endswith("/.d") else None


def _target(makefile: Makefile, tracer: Tracer, *endings: str) -> Product | None:
    """With several scripts or dialects, the shortest name is the main one."""
    names = [*makefile.targets(), *tracer.written]
    names += [name for listed in ("TARGETS_COMMON", "TARGETS") for name in makefile.words(listed)]
    for ending in endings:
        if fitting := [name for name in names if name.endswith(f".{ending}")]:
            name = min(fitting, key=len)
            product, missing = tracer.product(name), Diagnostic(makefile.origin, f"the making of {name}")
            return product if product.links or product.unfollowed else Product(unfollowed=(missing,))
    return None


def _by_makefile(makefile: Makefile, tracer: Tracer) -> tuple[Product, Product] | None:
    """The analyser and the generator. If only one is built, it is run both ways."""
    target = partial(_target, makefile, tracer)
    analyser = target(*(f"automorf.{extension}" for extension in _FORMATS))
    generator = target(*(f"autogen.{extension}" for extension in _FORMATS))
    if analyser is not None:
        generator = target("gen.hfst") if generator is None else generator
        return analyser.inverted(), analyser.inverted() if generator is None else generator
    return (generator, generator) if generator is not None else _by_results(makefile, tracer)


def _by_results(makefile: Makefile, tracer: Tracer) -> tuple[Product, Product] | None:
    """With other names, the networks that hold a lexicon and are not made into anything else."""
    results = {}
    for name in tracer.written:
        product = tracer.products[name]
        holds_words = product.has_lexicon or any(
            link.uses or link.notation == "xfst" for link in product.links
        )
        if holds_words or (product.unfollowed and name.endswith((".hfst", ".hfstol", ".fst"))):
            results[name] = _unsaved(product, tracer).upright()
    last = {name: product for name, product in results.items() if name not in tracer.consumed}
    if len(set(last.values())) < 2:
        only = next(iter(last.values()), None)
        earlier = [product for name, product in results.items() if "gen" in name]
        return None if only is None else (only, earlier[-1] if earlier else only)
    analysers, generators = (
        {p for n, p in last.items() if re.search(kind, n)} for kind in ("mor|ana", "gen")
    )
    if len(analysers) == 1 and len(generators) < 2:
        return next(iter(analysers)), next(iter(generators or analysers))
    first = next(iter(last.values())).without(
        Diagnostic(makefile.origin, f"the choice among {', '.join(last)}")
    )
    return first, first


def _unsaved(product: Product, tracer: Tracer) -> Product:
    """If a script only saves its network both ways up, its reader can tell which has the analyses on top."""
    if len(product.links) == 1 and (link := product.links[0]).files and link.notation == "xfst":
        text = tracer.loader.open(tracer.top / link.files[0]).text
        said = [found[0] for line in text.split("\n") if (found := command_at(line.strip(), 0))]
        if [name for name in said if name in ("save", "invert")] == ["save", "invert", "save"]:
            settings = tuple(setting for setting in link.settings if setting[0] != "network")
            return replace(product, links=(replace(link, settings=settings),))
    return product


def _by_names(folder: Path, loader: Loader) -> tuple[Product, Product]:
    """The analyser and the generator that a new language's Makefile would build."""
    lexicons = sorted((path.name for path in folder.glob("*.lex[cd]")), key=len)
    usual = [name for name in lexicons if re.fullmatch(r"apertium-(\w+)\.\1\.lex.", name)]
    if not usual and len(lexicons) != 1:
        return Product(), Product()
    stem, _, notation = (usual or lexicons)[0].rpartition(".")

    def first(*names: str) -> list[tuple[Piece]]:
        return [(Piece(name),) for name in names if os.path.isfile(folder / name)][:1]

    def lexicon(skipped: str) -> Link:
        return Link(notation, (Piece(f"{stem}.{notation}", (skipped,)),))

    above = [Link("twolc", text, inverted=True) for text in first(f"{stem}.twoc")]
    rules = [Link("twolc", text) for text in first(f"{stem}.twol", f"{stem}.twolc")]
    relaxed = [
        Link(
            "twolc" if re.search(r"(?m)^\s*Rules\b", loader.open(folder / text[0].file).text) else "regex",
            text,
        )
        for text in first(f"{stem}.spellrelax", "dev/spellrelax.twol")
    ]
    analyser = Product(links=(*above, lexicon("Dir/RL"), *rules, *relaxed))
    used = {name for link in analyser.links for name in link.files}
    unused = [
        Diagnostic(Origin(str(path)), f"the use of {path.name}, which no Makefile gives")
        for pattern in _SOURCES
        for path in sorted(folder.glob(pattern))
        if path.name not in used
        and path.suffix in (".lexc", ".lexd", ".twol", ".twolc", *(p[1:] for p in _SOURCES))
    ]
    return analyser.without(*unused), Product(links=(*above, lexicon("Dir/LR"), *rules))


def _untested(folder: Path, loader: Loader) -> list[str]:
    index = folder / "test" / "tests.json"
    try:
        every = corpora(loader.open(index)) if index.is_file() else []
    except GrammarError:
        return []
    return [
        f'the test corpus "{corpus.name}", which has no morphology to expect'
        for corpus in every
        if not corpus.step
    ]


def _tests(folder: Path) -> list[str]:
    """The test files.

    If a folder also has YAML files that are not morph-test's, the tests are listed singly.
    """
    found = ["test/tests.json"] * os.path.lexists(folder / "test" / "tests.json")
    for pattern in ("test/**/*.yaml", "tests/**/*.yaml"):
        paths = sorted(folder.glob(pattern))
        test_files = [path for path in paths if _may_be_test(path)]
        names = [glob.escape(path.relative_to(folder).as_posix()) for path in test_files]
        found += [pattern] if test_files and test_files == paths else names
    return found


def _may_be_test(path: Path) -> bool:
    """A file that is empty or cannot be read counts, so that `test` reports it."""
    with suppress(OSError):
        data = path.read_bytes() if os.path.isfile(path) else b""
        return bool(re.search(rb"(?m)^(?:\xef\xbb\xbf)?\s*(?:Tests|Config)\s*:|\A\s*\Z|\0", data))
    return True
