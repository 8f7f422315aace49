"""Tasks on a Dask cluster.

Each worker keeps the last few recordings in this module, and a task names the channels it needs.
Dask's own `scatter` will not do: it drops spare copies within seconds, so that the loss of one
worker can lose a channel.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Lock
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from lama.engine.run.workers import Workers
from lama.errors import LamaError, ParameterError

_Out = TypeVar("_Out")
_CONNECT_SECONDS = 5
_KEPT_RECORDINGS = 4

_lock = Lock()
_clients: dict[str, Any] = {}
# On a worker: the recordings, last used last.
_held: dict[bytes, NDArray[np.float64]] = {}


@dataclass(frozen=True)
class _Rows:
    """Stands for the channels from `first` to `stop` of a recording that the workers hold."""

    recording: bytes
    first: int
    stop: int

    def __getitem__(self, channels: slice) -> "_Rows":
        return _Rows(self.recording, self.first + channels.start, self.first + channels.stop)

    def of(self, whole: NDArray[np.float64]) -> NDArray[np.float64]:
        return whole[self.first : self.stop]


@dataclass(frozen=True)
class _Missed:
    """A call that reached a worker without its recording, such as one that has just joined."""

    function: Callable[..., Any]
    rows: _Rows
    args: tuple[Any, ...]


def _holds(recording: bytes) -> bool:
    if (rows := _held.pop(recording, None)) is not None:
        _held[recording] = rows
    return rows is not None


def _hold(recording: bytes, rows: NDArray[np.float64]) -> None:
    # Received arrays may be read-only, for which the kernels would be compiled again.
    _held[recording] = np.array(rows)
    while len(_held) > _KEPT_RECORDINGS:
        del _held[next(iter(_held))]


def _call(function: Callable[..., _Out], rows: _Rows, *args: Any) -> _Out | _Missed:
    whole = _held.get(rows.recording)
    return _Missed(function, rows, args) if whole is None else function(rows.of(whole), *args)


def cluster_workers(client: Any, address: str | None) -> Workers:
    """The workers of a Dask client, or of the scheduler at an address."""
    if client is not None and address is not None:
        raise ParameterError("Give an executor or a scheduler address, not both.")
    if address is not None:
        client = _connect(address)
    if not hasattr(client, "scatter"):
        raise ParameterError(
            f"executor is a {type(client).__name__}; "
            "give a concurrent.futures executor or a Dask client."
        )
    return _Cluster(client)


class _Cluster(Workers):
    def __init__(self, client: Any) -> None:
        super().__init__(client.get_executor(pure=False))
        self._client = client
        self._shared: dict[bytes, NDArray[np.float64]] = {}
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
            self.in_flight = 3 * max(sum(client.nthreads().values()), 1)
        except OSError as error:
            raise LamaError(
                "The Dask scheduler has no workers or has stopped; "
                "start one with `dask worker ADDRESS`."
            ) from error

    def share(self, rows: NDArray[np.float64], digests: tuple[bytes, ...]) -> Any:
        recording = b"".join(digests)
        if recording not in self._shared:
            self._shared = {recording: rows}
            self._send(recording)
        return _Rows(recording, 0, len(rows))

    def submit(self, function: Callable[..., _Out], *args: Any) -> Future[Any]:
        """A slice of what `share` gave may be the first argument, and becomes those channels."""
        if not (args and isinstance(args[0], _Rows)):
            return self.executor.submit(function, *args)
        return self.executor.submit(_call, function, *args)

    def result(self, future: Future[_Out]) -> _Out:
        with _failures():
            out: Any = future.result()
        if isinstance(out, _Missed):
            self._send(out.rows.recording)
            out = out.function(out.rows.of(self._shared[out.rows.recording]), *out.args)
        return cast(_Out, out)

    def _send(self, recording: bytes) -> None:
        """Give the recording to the workers that lack it. One that fails here fails a task too."""
        with _failures():
            answers = self._client.run(_holds, recording, on_error="ignore")
            if lacking := [worker for worker, holds in answers.items() if not holds]:
                rows = self._shared[recording]
                self._client.run(_hold, recording, rows, workers=lacking, on_error="ignore")


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except (Exception, CancelledError) as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise LamaError(
            f"The Dask cluster failed ({cause}); check that its workers are running "
            "and have this version of lama-explorer."
        ) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise LamaError(
            'A scheduler needs Dask; install it with `pip install ".[dask]"` in the project folder.'
        ) from error
    with _lock:
        client = _clients.get(address)
        if client is None or client.status != "running":
            try:
                client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise LamaError(
                    f"Cannot reach a Dask scheduler at {address}; "
                    "start one with `dask scheduler`, or check the address."
                ) from error
            _clients[address] = client
        return client
