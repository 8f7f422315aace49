"""What every decoder of sound gives: samples at the times that a player shows."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]

BLOCK = 2**16


class Decoder:
    """Blocks of shape (samples, tracks), with silence where the file holds no sound.

    `expected` is the number of samples, by the file's word if `stated` and else by an estimate.
    After a pass through the file, `gaps` has the first and the stop sample of each stretch that
    is missing, `delay` the samples before the sound sets in, and `damaged` tells that some of the
    file had to be skipped. `remark` is for the user.
    """

    sample_rate: int
    tracks: int
    expected: int
    stated = True
    gaps: tuple[tuple[int, int], ...] = ()
    delay = 0
    damaged = False
    remark = ""

    def blocks(self, first: int = 0) -> Iterator[Samples]:
        """The sound from sample `first` to its end."""
        raise NotImplementedError
