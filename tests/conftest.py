"""Fixtures and skips that all tests share."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import hypothesis
import pytest

from lastpole.settings.load import load_settings

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

# Tests leave the user's own cache alone.
os.environ["LASTPOLE_CACHE"] = tempfile.mkdtemp(prefix="lastpole-tests-")
atexit.register(shutil.rmtree, os.environ["LASTPOLE_CACHE"], ignore_errors=True)

hypothesis.settings.register_profile(
    "quick", max_examples=25, deadline=None, derandomize=True, database=None
)
hypothesis.settings.load_profile("quick")


def need(present, what):
    """Skips where something is absent, unless CI has promised that it is there."""
    if not present:
        if os.environ.get("LASTPOLE_SKIP_NOTHING"):
            pytest.fail(f"{what} is absent")
        pytest.skip(f"{what} is absent")


def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker(pytest.mark.shared)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data."""
    need(SHARED.is_dir(), "../shared/data")
    return SHARED


@pytest.fixture(scope="session")
def settings():
    """Fixed settings, so that a hand calculation holds when a default follows new evidence."""
    return load_settings(config="first_release")
