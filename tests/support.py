"""What the tests and the benchmarks share."""

import importlib
import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"


def shared(*parts):
    """A path in the reference data, which is not part of the project."""
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"the reference data {'/'.join(parts)} is not in ../shared")
    return path


def needs(*programs):
    for program in programs:
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed")


def library(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        pytest.skip(f"{name} is not installed")


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def lexicals(analyses):
    return {analysis.lexical for analysis in analyses}


def glosses(analyses):
    return {analysis.gloss for analysis in analyses}


def options(paths):
    return [part for path in paths for part in ("-g", path)]
