"""Units on a Dask cluster."""

from concurrent.futures import CancelledError, Future
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from lama.engine.work import Workers
from lama.errors import LamaError, ParameterError

_Out = TypeVar("_Out")
_CONNECT_SECONDS = 5
_KEPT_RECORDINGS = 4

_lock = Lock()
_clients: dict[str, Any] = {}
_sent: WeakKeyDictionary[Any, dict[tuple[bytes, ...], list[Any]]] = WeakKeyDictionary()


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
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
            self.in_flight = 3 * max(sum(client.nthreads().values()), 1)
        except OSError as error:
            raise LamaError(
                "The Dask scheduler has no workers or has stopped; "
                "start one with `dask worker ADDRESS`."
            ) from error

    def share(self, rows: NDArray[np.float64], digests: tuple[bytes, ...]) -> list[Any]:
        """Send each channel to every worker once, so that any of them may die."""
        with _lock:
            sent = _sent.setdefault(self._client, {})
            handles = sent.pop(digests, None)
            if handles is None or any(handle.status != "finished" for handle in handles):
                handles = self._client.scatter(list(rows), broadcast=True, hash=False)
            sent[digests] = handles
            while len(sent) > _KEPT_RECORDINGS:
                del sent[next(iter(sent))]
            return handles

    def result(self, future: Future[_Out]) -> _Out:
        try:
            return future.result()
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
