"""Sends HTTP requests, which urllib3 retries with back-off and as `Retry-After` asks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any, Self

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader, MaxRetryError, ProtocolError, ReadTimeoutError

from lastpole import __version__
from lastpole.inputs.fetch.failures import NotFound, Refused, TransferError
from lastpole.settings.sections.fetch import Fetch

_TEMPORARY = {408, 425, 429, 500, 502, 503, 504}
_ANSWERED = {HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT, HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE}
_HEADERS = {"User-Agent": f"lastpole/{__version__}", "Accept-Encoding": "identity"}


class Interrupted(requests.RequestException):
    """The body of a reply was not the rest of the file, and asking again may help."""


class RetryPolicy(Retry):
    """urllib3's retries under the `fetch` settings, with a line of news before each wait."""

    settings: Fetch
    say: Callable[[str], None]

    @classmethod
    def of(cls, settings: Fetch, say: Callable[[str], None]) -> Self:
        """Returns the policy before the first try."""
        policy = cls(
            total=settings.attempts - 1,
            status_forcelist=_TEMPORARY,
            backoff_factor=settings.backoff_s,
            backoff_max=settings.max_wait_s,
            raise_on_status=False,
        )
        policy.settings, policy.say = settings, say
        return policy

    def new(self, **changes: Any) -> Self:
        following = super().new(**changes)
        following.settings, following.say = self.settings, self.say
        return following

    def get_backoff_time(self) -> float:
        """Returns the seconds to wait. urllib3 alone would not wait before the second try."""
        return max(super().get_backoff_time(), min(self.backoff_factor, self.backoff_max))

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        """Returns the seconds that the server asks for, if it does so in a valid way."""
        try:
            return super().get_retry_after(response)
        except InvalidHeader:
            return None

    def sleep(self, response: BaseHTTPResponse | None = None) -> None:
        """Waits before the next try, but gives up a server that asks for too long a wait."""
        if response is None:
            cause, asked_s = _cause(self.history[-1].error, self.settings), None
        else:
            cause, asked_s = _answer(response), self.get_retry_after(response)
        if asked_s and asked_s > self.backoff_max:
            raise TransferError(f"{cause}, and to wait {asked_s:.0f} s")
        self.say(f"{cause}; trying again in {asked_s or self.get_backoff_time():.0f} s")
        super().sleep(response)

    def after(self, error: Exception) -> Self:
        """Counts a failure in the body of a reply, which urllib3 does not see, and waits."""
        try:
            following = self.increment("GET", error=ProtocolError(error))
        except MaxRetryError:
            raise _given_up(_cause(error, self.settings), self.settings) from None
        following.sleep()
        return following


@contextmanager
def request(
    method: str, url: str, headers: Mapping[str, str], retry: RetryPolicy
) -> Iterator[requests.Response]:
    """Yields a reply whose body is still to be read. Raises TransferError if none comes."""
    settings = retry.settings
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=retry))
        try:
            reply = session.request(
                method, url, headers=_HEADERS | {**headers}, timeout=settings.timeout_s, stream=True
            )
        except requests.exceptions.SSLError:
            raise TransferError("no secure connection could be made") from None
        except requests.TooManyRedirects:
            raise Refused("the server redirects without end") from None
        except (requests.ConnectionError, requests.Timeout) as error:
            raise _given_up(_cause(error, settings), settings) from None
        except requests.RequestException as error:
            raise Refused(f"it cannot be downloaded ({error})") from None
        with reply:
            if reply.status_code in _TEMPORARY:
                raise _given_up(_answer(reply.raw), settings)
            if reply.status_code == HTTPStatus.NOT_FOUND:
                raise NotFound(_answer(reply.raw))
            if reply.status_code not in _ANSWERED:
                raise Refused(_answer(reply.raw))
            yield reply


def _answer(response: BaseHTTPResponse) -> str:
    return f"the server answered {response.status} {response.reason or ''}".strip()


def _cause(error: object, settings: Fetch) -> str:
    """Says why a try failed, from an error that may wrap others."""
    if isinstance(error, Interrupted):
        return str(error)
    if isinstance(error, ReadTimeoutError | requests.Timeout):
        return f"the server was silent for {settings.timeout_s:g} s"
    if isinstance(error, MaxRetryError):
        return _cause(error.reason, settings)
    if isinstance(error, Exception) and error.args:
        return _cause(error.args[0], settings)
    return "the connection failed or was cut"


def _given_up(cause: str, settings: Fetch) -> TransferError:
    return TransferError(f"{cause}, {settings.attempts} times")
