"""Hands layers to another process as Arrow files, as GDAL lets no other thread run as it writes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

import pyarrow as pa

from lastpole.publish.geopackage import storage
from lastpole.publish.result import Result
from lastpole.publish.tables import Layer

# These are made one partition at a time, so each is made while the one before is written.
_STREAMED = ("lv_lines", "poles", "households")
_FEW_CELLS = 100_000
LARGE_CALLS = 2


def layer_writers(result: Result, path: Path, scratch: Path) -> Iterator[Callable[[], None]]:
    """Yields calls that write every layer to `path`, if they are run one after the other.

    The first LARGE_CALLS write the large layers: the first of all by itself, so that it can begin
    while the others are handed over.
    """
    first, *whole = (name for name in result if name not in _STREAMED)
    large = [name for name in whole if result.table(name).size > _FEW_CELLS]
    small = [name for name in whole if name not in large]
    for names in ([first], large, small, *([name] for name in _STREAMED)):
        layers = {name: result.layer(name) for name in names}
        for name, layer in layers.items():
            with pa.ipc.new_stream(scratch / name, storage.arrow_schema(layer)) as file:
                for batch in storage.as_batches(layer, result.parts(name)):
                    file.write(batch)
        yield partial(_write, path.absolute(), scratch.absolute(), layers)


def _write(path: Path, scratch: Path, layers: Mapping[str, Layer]) -> None:
    """Writes each layer that is still in `scratch`, so it can go on where a killed worker was."""
    for name, layer in layers.items():
        if (scratch / name).exists():
            with pa.OSFile(str(scratch / name)) as file:
                storage.write_batches(path, name, layer, pa.ipc.open_stream(file))
            (scratch / name).unlink()
