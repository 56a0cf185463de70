"""Listens for the browser, on this computer only."""

from __future__ import annotations

import errno
import logging
import os
import socket
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.serving import make_server

import lastpole
from lastpole.errors import InputError, Problem
from lastpole.viewer.page import page_app

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8760


@contextmanager
def serving(
    paths: Sequence[Path], port: int | None = None, announce: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Serves some results while the block lasts, and gives their address.

    With no `port` it takes the usual one, so that bookmarks hold, or else any that is free.
    `announce` gets the address before the pipeline is imported, so the browser can start meanwhile.
    """
    _open([path for path in paths if not path.is_file()])  # which says what is wrong with them
    data: Future[WSGIApplication] = Future()

    def answer(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        for_page = environ["PATH_INFO"] == "/" or environ["PATH_INFO"].startswith("/static/")
        return (page if for_page else data.result())(environ, start)

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with _bind(port) as bound:
        port = bound.getsockname()[1]
        server = make_server(LOOPBACK, port, answer, threaded=True, fd=bound.fileno())
    hosts, address = {f"{LOOPBACK}:{port}", f"localhost:{port}"}, f"http://{LOOPBACK}:{port}"
    page = page_app(hosts)
    threading.Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
    try:
        if announce:
            announce(address)
        from lastpole.viewer.app import data_app
        from lastpole.viewer.open_results import OpenResults

        data.set_result(data_app(OpenResults(_open(paths)), hosts))
        yield address
    finally:
        if not data.done():
            data.set_result(page)
        server.shutdown()


def _open(paths: Sequence[Path]) -> list[lastpole.Result]:
    return [lastpole.read_result(path) for path in paths]


def _bind(port: int | None) -> socket.socket:
    """Binds the port here, since Werkzeug would end the process if it were busy."""
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        busy = error.errno == errno.EADDRINUSE
        cause = "another program is using this port" if busy else os.strerror(error.errno or 0)
        remedy = "Give another port, or leave out --port to take a free one"
        raise InputError(Problem(f"--port {port}", cause, remedy)) from None
