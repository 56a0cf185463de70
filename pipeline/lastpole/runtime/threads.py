"""Overlaps calls that spend their time in compiled code, which lets other threads run.

pandas rearranges a table even as it is read, so two threads must not share one.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


@contextmanager
def meanwhile(function: Callable[..., T], *arguments: object) -> Iterator[Future[T]]:
    """Runs a call beside the block, which must change nothing that the call reads."""
    with ThreadPoolExecutor(1) as other:
        yield other.submit(function, *arguments)


def side_by_side(calls: Iterable[Callable[[], T]]) -> list[T]:
    """Runs a few calls at once. None may change what another reads."""
    with ThreadPoolExecutor() as others:
        return list(others.map(operator.call, calls))
