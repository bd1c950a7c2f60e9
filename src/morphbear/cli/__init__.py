"""The `morphbear` command."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from morphbear.cli.arguments import parse_arguments
from morphbear.errors import GrammarError, MorphbearError

_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 for work done, 1 for a failed test or check, and 2 for a bad call or file."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A grammar is a great many small objects that all stay alive, so frequent collections find nothing.
    gc.set_threshold(1_000_000, 0, 0)
    if argv is None:
        # Nor is it worth taking them apart one by one as the process ends.
        atexit.register(gc.freeze)
    try:
        options = parse_arguments(argv)
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except GrammarError as error:
        print(error, file=sys.stderr)
    except MorphbearError as error:
        print(f"morphbear: error: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python would try the failed stream again on its way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        print(f"morphbear: error: {error.filename or 'cannot write'}: {error.strerror}", file=sys.stderr)
    return 2
