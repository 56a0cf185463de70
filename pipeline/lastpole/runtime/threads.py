"""Overlaps calls that spend their time in compiled code, which lets other threads run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
A = TypeVar("A")


@contextmanager
def meanwhile(function: Callable[..., T], *arguments: object) -> Iterator[Future[T]]:
    """Runs a call beside the block, which must change nothing that the call reads."""
    with ThreadPoolExecutor(1) as other:
        yield other.submit(function, *arguments)


def side_by_side(function: Callable[[A], T], items: Iterable[A]) -> list[T]:
    """Calls a function on each of a few items, all at once."""
    with ThreadPoolExecutor() as others:
        return list(others.map(function, items))
