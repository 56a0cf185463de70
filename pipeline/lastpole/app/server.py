"""Serves the app on this computer only, under a secret that each start makes anew."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from werkzeug.wrappers import Response

from lastpole.app.desk import Desk
from lastpole.app.pages import build
from lastpole.viewer.server import listening

USUAL_PORT = 8770
_WRONG_ADDRESS = (
    "This address is not the app's, or the app has been started again since. Your work is saved. "
    "Use the whole address that lastpole printed when it last started."
)


@contextmanager
def serving(folder: Path, port: int | None = None) -> Iterator[str]:
    """Serves a study, or a folder of studies, while the block lasts, and gives the address.

    The secret is in the path and not in a cookie, which every other port would be sent too.
    """
    prefix = f"/{secrets.token_urlsafe(18)}"

    def answer(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if not secrets.compare_digest(path[: len(prefix)].encode(), prefix.encode()):
            return Response(_WRONG_ADDRESS, 403, mimetype="text/plain")(environ, start)
        return app({**environ, "SCRIPT_NAME": prefix, "PATH_INFO": path[len(prefix) :]}, start)

    with closing(Desk(folder)) as desk, listening(answer, port, USUAL_PORT) as bound:
        address, hosts, start = bound
        app = build(desk, hosts)
        start()
        yield f"{address}{prefix}/"
