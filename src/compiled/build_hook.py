"""Builds the compiled inner loops when the package is installed. Where that fails, Python's serve."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_HAS_STABLE_ABI = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")


class CompiledLoops(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        in_place = Path(self.root, "src/morphbear/compiled")
        folder = in_place if version == "editable" else Path(self._scratch.name, "compiled")
        is_stable = version != "editable" and _HAS_STABLE_ABI
        if self._cythonized(folder, is_stable) and version != "editable":
            python, _, platform = self.build_config.builder.get_best_matching_tag().split("-")
            tag = {"tag": f"{python}-abi3-{platform}"} if is_stable else {"infer_tag": True}
            build_data |= {"pure_python": False, **tag}
            build_data["force_include"][str(folder)] = "morphbear/compiled"

    def _cythonized(self, folder: Path, is_stable: bool) -> bool:
        """It is tried wherever there may be a compiler."""
        if os.environ.get("MORPHBEAR_COMPILED") == "off":
            return False
        command = [sys.executable, str(Path(__file__).with_name("cythonizing.py")), str(folder)]
        command += ["--stable-abi"] if is_stable else []
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2]
            self.app.display_warning(f"morphbear: the inner loops stay in Python, which is slower: {cause}")
        return not done.returncode

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
