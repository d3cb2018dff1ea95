"""What a video gives besides its frames. Black is 0 and white is 1."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Separated(NamedTuple):
    """A separator's two outputs, indexed by row and column. The chroma is still on its carrier."""

    luma: NDArray[np.float32]
    chroma: NDArray[np.float32]


class Tone(NamedTuple):
    """An unwanted sine wave along the lines of a field."""

    frequency: float  # In hertz.
    amplitude: float  # Its typical peak.
    is_in_chroma: bool  # Whether it is in the chroma of a Y/C pair.


class Dropout(NamedTuple):
    """The samples from `begin` up to `end` were lost on this line of a field. All count from 0."""

    line: int
    begin: int
    end: int


class FieldReport(NamedTuple):
    """What is measured of a field as it was captured."""

    stored_index: int  # Its place in the capture's file, from 0.
    is_first: bool  # Whether it holds a frame's even rows.
    noise: float  # Root mean square in blanking.
    chroma_noise: float | None  # Likewise in the chroma of a Y/C pair.
    tones: list[Tone]
    has_colour: bool  # Whether it has a burst, or SECAM's carrier.
    burst_level: float  # As a share of a standard burst.
    burst_phase: float  # The carrier's, in degrees, at the start of the middle line.
    dropouts: list[Dropout]  # Those that the metadata lists.
