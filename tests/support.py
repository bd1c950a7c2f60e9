"""What the tests and the benchmarks share."""

import importlib
import json
import os
import shutil
import subprocess
import sys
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


def uncompiled():
    """The environment for a process in which nothing is compiled, and so no sanitiser is wanted."""
    kept = {name: value for name, value in os.environ.items() if name not in ("LD_PRELOAD", "PYTHONMALLOC")}
    return kept | {"MORPHBEAR_COMPILED": "off"}


def compiled_and_not(module, function):
    """What a test module's function returns here, and in a process where nothing is compiled, as JSON."""
    if importlib.import_module(module).__file__.endswith(".py"):
        pytest.skip(f"{module} is not compiled, or a compiled source has changed since the build")
    program = f"""
import json, runpy, sys
sys.path.insert(0, {str(ROOT / "tests")!r})
import {module} as module
assert module.__file__.endswith(".py")
print(json.dumps(runpy.run_path({function.__code__.co_filename!r})[{function.__name__!r}]()))
"""
    plain = subprocess.check_output([sys.executable, "-c", program], env=uncompiled())
    return json.loads(json.dumps(function())), json.loads(plain)


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def lexicals(analyses):
    return {analysis.lexical for analysis in analyses}


def glosses(analyses):
    return {analysis.gloss for analysis in analyses}


def options(paths):
    return [part for path in paths for part in ("-g", path)]
