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
from lastpole.viewer.guards import guarded_app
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
    _check([path for path in paths if not path.is_file()])
    data: Future[WSGIApplication] = Future()

    def answer(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        for_page = environ["PATH_INFO"] == "/" or environ["PATH_INFO"].startswith("/static/")
        return (page if for_page else data.result())(environ, start)

    with listening(answer, port, USUAL_PORT) as (address, hosts, start):
        page = page_app(hosts)
        start()
        try:
            if announce:
                announce(address)
            data.set_result(_data_app(paths, hosts))
            yield address
        finally:
            if not data.done():
                data.set_result(page)


@contextmanager
def listening(
    application: WSGIApplication, port: int | None, usual_port: int
) -> Iterator[tuple[str, set[str], Callable[[], None]]]:
    """Binds a port, and gives its address, its host names, and a function that starts to serve."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with _bind(port, usual_port) as bound:
        port = bound.getsockname()[1]
        server = make_server(LOOPBACK, port, application, threaded=True, fd=bound.fileno())
    thread = threading.Thread(target=server.serve_forever, args=[0.1], daemon=True)
    try:
        yield f"http://{LOOPBACK}:{port}", {f"{LOOPBACK}:{port}", f"localhost:{port}"}, thread.start
    finally:
        if thread.is_alive():
            server.shutdown()
            thread.join()


def _data_app(paths: Sequence[Path], hosts: set[str]) -> WSGIApplication:
    from lastpole.viewer.open_results import OpenResults, sources_of
    from lastpole.viewer.routes import map_data

    _check(paths)
    results, app = OpenResults(sources_of(paths)), guarded_app(hosts)
    app.register_blueprint(map_data(lambda: results))
    return app


def _check(paths: Sequence[Path]) -> None:
    """Raises InputError for a file that is no result."""
    for path in paths:
        lastpole.read_result(path)


def _bind(port: int | None, usual_port: int) -> socket.socket:
    """Binds the port here, since Werkzeug would end the process if it were busy."""
    try:
        return socket.create_server((LOOPBACK, usual_port if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        busy = error.errno == errno.EADDRINUSE
        cause = "another program is using this port" if busy else os.strerror(error.errno or 0)
        remedy = "Give another port, or leave out --port to take a free one"
        raise InputError(Problem(f"--port {port}", cause, remedy)) from None
