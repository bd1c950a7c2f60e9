"""The inner loops in C++, where the install could build them. Each has a twin in Python."""

import os
from contextlib import suppress
from importlib import import_module
from typing import Any

compiled: Any = None
if os.environ.get("MORPHBEAR_COMPILED") != "off":
    with suppress(ImportError):
        compiled = import_module("morphbear.support._compiled")
