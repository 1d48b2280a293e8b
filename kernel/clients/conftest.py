"""Tests of the built binary under real Jupyter clients. HINDCAST names it; ./hindcast is the default."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def missing():
    return pytest.fail if os.environ.get("CI") == "true" else pytest.skip


@pytest.fixture(scope="session", autouse=True)
def hindcast(tmp_path_factory, missing):
    """The binary, installed in Jupyter folders that no one else uses."""
    binary = Path(os.environ.get("HINDCAST", ROOT / "hindcast")).resolve()
    if not binary.exists():
        missing(f"needs {binary}: go build -o hindcast .")
    with pytest.MonkeyPatch.context() as patch:
        for kind in ("DATA", "CONFIG", "RUNTIME"):
            patch.setenv(f"JUPYTER_{kind}_DIR", str(tmp_path_factory.mktemp(kind)))
        patch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
        subprocess.run([binary, "install"], check=True)
        yield binary


@pytest.fixture(scope="session")
def notebooks():
    return ROOT / "notebooks"
