"""What an Apertium checkout has of lttoolbox: a dictionary, the options of `lt-comp`, a post-generator."""

import re
from dataclasses import replace
from pathlib import Path

from morphbear.errors import Diagnostic
from morphbear.notations.checkouts.products import Link, Piece, Product
from morphbear.notations.manifest import STEPS
from morphbear.support.source import Loader

DIX = "dix"


def dictionary_by_names(folder: Path) -> Product:
    """The dictionary that a new language's Makefile would compile, with its `.acx` file."""
    names = sorted(path.name for path in folder.glob("*dix") if path.suffix in (".dix", ".metadix"))
    names = [name for name in names if ".post-" not in name]
    usual = [name for name in names if re.fullmatch(r"apertium-(\w+)\.\1\.\w+", name)]
    if not usual and len(names) != 1:
        return Product()
    name = (usual or names)[0]
    equivalents = [path.name for path in [(folder / name).with_suffix(".acx")] if path.is_file()]
    return Product(links=(Link(DIX, tuple(map(Piece, [name, *equivalents]))),))


def post_generator_by_names(folder: Path) -> Product:
    names = sorted((path.name for path in folder.glob("*.post-*.dix")), key=lambda name: (len(name), name))
    return Product(links=tuple(Link(DIX, (Piece(name),)) for name in names[:1]))


def with_settings(
    analyser: Product, generator: Product, post: Product
) -> tuple[Product, Product, dict[str, object]]:
    """The two networks with the options of `lt-comp` taken out of their links, and those as settings.

    Only analysis reads the `.acx` file, so one step can then serve both directions.
    """
    settings: dict[str, object] = {}
    links = [
        next((link for link in product.links if link.notation == DIX), None)
        for product in (analyser, generator, post)
    ]
    analysing, generating, rewriting = links
    if rewriting and not post.unfollowed and rewriting.text == (Piece(rewriting.files[0]),):
        settings["post_generator"] = rewriting.files[0]
    for name in ("variant", "alt"):
        values = (link and dict(link.settings).get(name) for link in links)
        if chosen := {step: value for step, value in zip(STEPS, values, strict=True) if value}:
            settings[name] = chosen

    def bare(link: Link) -> Link:
        is_shared = analysing and link is generating and link.text == analysing.text[: len(link.text)]
        return replace(link, text=analysing.text if analysing and is_shared else link.text, settings=())

    analyser, generator = (
        replace(product, links=tuple(bare(link) if link.notation == DIX else link for link in product.links))
        for product in (analyser, generator)
    )
    return analyser, generator, settings


def compounding(folder: Path, loader: Loader, mode: str = r"[\w-]+-morph") -> Diagnostic | None:
    """A warning, if a mode in `modes.xml` runs its analyser with `lt-proc -e`. `mode` is a pattern."""
    if not (folder / "modes.xml").is_file():
        return None
    source = loader.open(folder / "modes.xml")
    found = re.search(
        rf'<mode name="{mode}"[^>]*>\s*<pipeline>\s*<program name="(lt-proc[^"]* -[a-z]*e[^"]*)"', source.text
    )
    if found is None:
        return None
    cause = (
        'this mode builds compounds; to do the same, put "compounds = true" in the file of "morphbear adopt"'
    )
    return Diagnostic(source.at_offset(found.start(1), len(found[1])), cause)
