"""Least-cost screening for rural electrification.

The names here are the whole public interface; every module beneath is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lastpole.errors import InputError, LastpoleError, OutputError
from lastpole.runtime.cache import place_library_caches

if TYPE_CHECKING:
    from lastpole.publish.result import Result, read_result
    from lastpole.screening.run import screen

__version__ = "0.3.0"
__all__ = ["InputError", "LastpoleError", "OutputError", "Result", "read_result", "screen"]

_MODULES = {"screen": "screening.run", "Result": "publish.result", "read_result": "publish.result"}

place_library_caches()  # before numba is imported


def __getattr__(name: str) -> object:
    """Imports the pipeline on first use, which keeps `lastpole --help` instant."""
    if name in _MODULES:
        return getattr(import_module(f"lastpole.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'lastpole' has no attribute {name!r}")
