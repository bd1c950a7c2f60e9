import shutil

import pytest
from support import EXAMPLES


@pytest.fixture
def folder(tmp_path):
    """A copy of Bear's grammar that a test may write to."""
    return shutil.copytree(EXAMPLES / "bear1986", tmp_path / "bear")
