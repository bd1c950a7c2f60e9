"""The two servers: `serve` for a browser, and `lsp` for an editor."""

import os
import webbrowser
from argparse import Namespace
from importlib.util import find_spec
from threading import Thread

from morphbear.cli.streams import note
from morphbear.cli.words import show_warnings
from morphbear.errors import GrammarError, MorphbearError
from morphbear.grammar import Recipe
from morphbear.web.access import Access, new_secret, redirect_file, stored_secret
from morphbear.web.workspace import Workspace


def _recipe(options: Namespace) -> Recipe:
    settings: dict[str, object] = {} if options.resolve_right else {"resolve_right": False}
    settings |= {"network": options.network} if options.network else {}
    return Recipe(
        tuple(options.grammar), options.limits, options.encoding, options.resolve, settings=settings
    )


def _needs(what: str, extra: str, *libraries: str) -> None:
    if not all(map(find_spec, libraries)):
        raise MorphbearError(
            f"{what} needs {' and '.join(libraries)}; in a clone of morphbear, run: pip install '.[{extra}]'"
        )


def _secret() -> bytes:
    try:
        return stored_secret()
    except OSError as error:
        note(
            f"morphbear: warning: {error.filename}: {error.strerror}; for an open page to reconnect after "
            "a restart, set XDG_STATE_HOME to a folder that you can write to"
        )
        return new_secret()


def serve(options: Namespace) -> int:
    """A grammar that fails to load is served too, since the workbench is the place to fix it."""
    _needs("the workbench", "web", "starlette", "uvicorn")
    from morphbear.web.server import Server, listen

    with listen(options.port) as listener:
        workspace = Workspace(_recipe(options), options.guess)
        try:
            show_warnings(options, workspace.saved().warnings)
        except GrammarError as error:
            note(error)
        host, port = listener.getsockname()
        access = Access(_secret(), workspace.files.home, port, os.environ.get("MORPHBEAR_TOKEN"))
        address, server = f"http://{host}:{port}/{access.query}", Server(workspace, access)
        print(f"The workbench is at {address} (Ctrl-C stops it)", flush=True)
        with server.resources:
            if options.browser:
                uri = server.resources.enter_context(redirect_file(address))
                # A browser that runs in the terminal does not return until it is closed.
                Thread(target=webbrowser.open, args=(uri,), daemon=True).start()
            server.run([listener])
    return 0


def lsp(options: Namespace) -> int:
    _needs("the language server", "lsp", "pygls")
    from morphbear.editor.server import Server

    return Server(_recipe(options), options.guess).run()
