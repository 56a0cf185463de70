"""Sets a process up for a run. Only lastpole's own processes do so, never a caller's."""

from __future__ import annotations

import ctypes
import gc
import os
import sys

FOR_LIBRARIES = {
    # The cores run whole tasks. Threads for linear algebra would only spin beside them.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    # Arrow's own heap would hold on to memory that NumPy could use.
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}
_GLIBC_MOST_ARENAS = -8


def set_up_for_a_run() -> None:
    """Call it before NumPy is imported."""
    for name, value in FOR_LIBRARIES.items():
        os.environ.setdefault(name, value)
    # The libraries make half a million objects that last, and a run makes little garbage.
    gc.set_threshold(1_000_000)
    # The threads that feed the workers should not wait long for one that computes.
    sys.setswitchinterval(0.001)
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        tune(_GLIBC_MOST_ARENAS, 1)  # so that what one thread frees, another can use
