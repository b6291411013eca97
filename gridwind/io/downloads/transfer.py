"""Downloads: cached, retried, checked, and shown with progress."""

import json
import os
import re
import sys
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

import pooch
import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from gridwind.errors import InputError, warn
from gridwind.io.atomic import atomic_path
from gridwind.io.cache import cache_path

DAY = 86_400.0  # s
MAX_BYTES = 4 * 2**30
PAUSES = (1.0, 3.0, 8.0)  # s before each further attempt
MINUTE = 61.0  # s that a server's limit for each minute takes to lift; gridwind waits twice that at most
TIMEOUT = 30.0  # s without a byte

_CHUNK = 2**16
PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)


class _Failure(Exception):
    """A download that another attempt may bring, after `wait` [s] at least."""

    wait = 0.0


def download(url: str, *, sha256: str | None = None, max_age: float | None = None) -> Path | None:
    """The cached copy of `url`, or None if the server says that there is no such file.

    A copy older than `max_age` [s] is fetched anew, and so is the answer "no such file" after a day. Where
    that fails, the old one serves.
    """
    path = cache_path(url + (sha256 or ""), unquote(url.partition("?")[0].rpartition("/")[2]))
    absent = path.with_name(f"{path.name}.absent")
    known = path if path.exists() else absent if absent.exists() else None
    limit = max_age if known == path else DAY
    if known is None or (limit is not None and time.time() - known.stat().st_mtime > limit):
        try:
            _retry(url, path, absent, sha256)
        except _Failure as failure:
            if known is None:
                raise InputError(
                    f"{url}: is not in the cache and cannot be downloaded: {failure}. Try again when online, "
                    f"or fetch it elsewhere and save it as {path}."
                ) from None
            warn(f"{url}: {failure}, so the cache's earlier answer is used.")
    return path if path.exists() else None


def is_offline() -> bool:
    return os.environ.get("GRIDWIND_OFFLINE", "0") not in ("", "0")


def stated_reason(response: requests.Response) -> str:
    """What a service says of its refusal, in brackets; nothing for a plain server."""
    try:
        reply = json.loads(next(response.iter_content(10_000)))
        text = ": ".join(
            str(reply[key]) for key in ("reason", "title", "detail", "traceback") if key in reply
        )
    except (ValueError, TypeError, StopIteration, requests.RequestException):
        return ""
    return f" ({' '.join(text.split()).rstrip('.'):.300})" if text else ""


def _busy(response: requests.Response) -> _Failure:
    """Servers say how long to wait in a header, and Open-Meteo in words."""
    reason, stated = stated_reason(response), response.headers.get("Retry-After", "")
    failure = _Failure(f"the server answers with status {response.status_code}{reason}")
    if stated.isdecimal():
        failure.wait = float(stated)
    elif response.status_code == 429 and reason:
        failure.wait = MINUTE if "Minutely" in reason else DAY if re.search("Hourly|Daily", reason) else 0.0
    return failure


def _retry(url: str, path: Path, absent: Path, sha256: str | None) -> None:
    if is_offline():
        raise _Failure("GRIDWIND_OFFLINE is set")
    for pause in (*PAUSES, None):
        try:
            with atomic_path(path) as temporary:
                _attempt(url, temporary, path.name)
                _check(temporary, path.suffix.lower(), sha256)
            return
        except _Absent:
            with atomic_path(absent) as temporary:
                temporary.touch()
            path.unlink(missing_ok=True)
            return
        except _Failure as failure:
            if pause is None or failure.wait > 2 * MINUTE:
                raise
            if failure.wait:
                print(f"Waiting {failure.wait:.0f} s, as {failure}", file=sys.stderr)
            time.sleep(max(pause, failure.wait))


class _Absent(Exception):
    """The server has no such file."""


def _attempt(url: str, target: Path, name: str) -> None:
    columns = TextColumn("{task.description}"), BarColumn(), DownloadColumn(), TransferSpeedColumn()
    console = Console(stderr=True)
    console.quiet = not console.is_terminal  # an earlier Rich leaves an empty line even of a disabled bar
    try:
        with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as display:
            meter = _Meter(display, url, name)
            pooch.HTTPDownloader(progressbar=meter, chunk_size=_CHUNK, timeout=TIMEOUT)(url, target, None)
    except requests.HTTPError as error:
        assert error.response is not None
        status = error.response.status_code
        if status in (404, 410):
            raise _Absent from None
        if status in PASSING_STATUSES:
            raise _busy(error.response) from None
        raise InputError(
            f"{url}: the server refuses with status {status}{stated_reason(error.response)}. Check the "
            "address in data_catalog.yaml, and whether a proxy blocks it."
        ) from None
    except requests.exceptions.SSLError:
        raise _Failure("the server's certificate is not trusted (see REQUESTS_CA_BUNDLE)") from None
    except (requests.ConnectionError, requests.Timeout):
        raise _Failure("the server does not answer; this machine may be offline") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{url}: is not a valid address. Correct it in data_catalog.yaml.") from error
    except requests.RequestException:
        raise _Failure("the transfer broke off") from None
    print(f"Downloaded {name} ({target.stat().st_size / 1e6:.1f} MB)", file=sys.stderr)


def _check(path: Path, suffix: str, sha256: str | None) -> None:
    """Keep what is cut off, or a hotel's log-in page, out of the cache."""
    with path.open("rb") as file:
        start = file.read(256)
    if suffix != ".html" and re.match(rb"\s*<(!doctype html|html)", start, re.IGNORECASE):
        raise _Failure("the server sends a web page instead of the file")
    broken_tiff = suffix in (".tif", ".tiff") and not start.startswith((b"II", b"MM"))
    if not start or broken_tiff or (suffix == ".zip" and not zipfile.is_zipfile(path)):
        raise _Failure("the server sends a damaged file")
    if sha256 and pooch.file_hash(str(path)) != sha256.lower():
        raise _Failure("its SHA-256 differs from the catalogue's")


def forget(path: Path) -> None:
    """Remove a file that proved damaged, if it is in the cache."""
    if path.parents[1] == cache_path("", "any").parents[1]:
        with suppress(OSError):
            path.unlink()


class _Meter:
    """The progress bar as pooch expects it. It also enforces the size limit."""

    def __init__(self, display: Progress, url: str, name: str) -> None:
        self.display, self.url = display, url
        self.task = display.add_task(name, total=None)
        self.total = self.received = 0

    def update(self, count: int) -> None:
        self.received += count
        if max(self.total, self.received) > MAX_BYTES:
            raise InputError(
                f"{self.url}: is above the limit of {MAX_BYTES / 2**30:g} GiB for a download. "
                "Fetch it yourself, and give its path."
            )
        self.display.update(self.task, total=self.total or None, completed=self.received)

    def reset(self) -> None:
        self.received = 0

    def close(self) -> None:
        self.display.stop_task(self.task)
