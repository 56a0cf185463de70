"""The guards on every answer of the viewer and the app. It imports none of the pipeline."""

from __future__ import annotations

import json
import math
from collections.abc import Collection
from typing import Any

from flask import Flask, Response, abort, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException, InternalServerError

from lastpole.errors import LastpoleError

BASE_MAP_HOST = "https://tile.openstreetmap.org"
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        f"img-src data: blob: {BASE_MAP_HOST}; connect-src 'self' {BASE_MAP_HOST}; "
        "worker-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "strict-origin",
    "Cache-Control": "no-store",
}
_FAILED = "lastpole failed to answer. The window in which it started has the details."


def guarded_app(hosts: Collection[str], name: str = __name__) -> Flask:
    """Builds an empty web application that answers only to `hosts`, each a name and a port."""
    app = Flask(name, static_folder=None)
    app.json = _StrictJson(app)

    @app.before_request
    def refuse_other_names() -> None:
        """Stops a web page whose own name was pointed at this computer from reading results."""
        host = request.headers.get("Host", "").lower()
        if host not in hosts and f"{host}:80" not in hosts:
            abort(403, "lastpole answers only at the address that it printed.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> Response:
        text = _FAILED if isinstance(error, InternalServerError) else error.description
        return Response(text, error.code, mimetype="text/plain")

    @app.errorhandler(LastpoleError)
    def unreadable(error: LastpoleError) -> Response:
        return Response(str(error), 422, mimetype="text/plain")

    return app


class _StrictJson(DefaultJSONProvider):
    """Writes NaN and infinity as null, since a browser refuses JSON that holds them."""

    def dumps(self, obj: Any, **_: Any) -> str:
        try:
            return json.dumps(obj, allow_nan=False)
        except ValueError:
            return json.dumps(_finite(obj))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
