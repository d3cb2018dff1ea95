"""A capture as a sequence of frames."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._handle import Handle
from ._reports import Dropout, FieldReport, Separated, Tone

Frame = NDArray[np.unsignedinteger[Any]]
Found = TypeVar("Found")

# Numbers may run past the input's end, since raw samples tell their length only once they have all been read.
_ALL_NUMBERS = range(2**60)


class Video:
    """The frames of a capture, by number from 0. Reading in order is quickest, and gives the same frames.

    A slice is a Video too, which shares the open input and decodes nothing until it is read.
    """

    def __init__(self, handle: Handle, numbers: range = _ALL_NUMBERS) -> None:
        self._handle = handle
        self._numbers = numbers
        height, width, pixels = (handle.facts[name] for name in ("height", "width", "pixels"))
        self.system: str = handle.facts["system"]
        self.frame_rate: Fraction = Fraction(*handle.facts["rate"])
        self.frame_shape: tuple[int, ...] = {
            "yuv444": (3, height, width), "gray16": (height, width), "rgba": (height, width, 4),
            "yuv422p10": (height * (width + 2 * ((width + 1) // 2)),),
        }.get(pixels, (height, width, 3))
        self.dtype: np.dtype[Any] = np.dtype("uint8" if pixels in ("rgb24", "rgba") else "uint16")

    @property
    def warnings(self) -> list[str]:
        """What is odd about the capture. Raw samples must be read to their end to tell this, or their length."""
        return self._handle.call(_core.Video.warnings)

    @property
    def notes(self) -> list[str]:
        """Likewise, what was detected or chosen."""
        return self._handle.call(_core.Video.notes)

    def separated(self, index: SupportsIndex) -> Separated:
        """That frame's luma and chroma, before demodulation."""
        width, *planes = self._find(_core.Video.separated, index, "frame")
        return Separated(*(np.frombuffer(plane, np.float32).reshape(-1, width) for plane in planes))

    def measure_field(self, index: SupportsIndex) -> FieldReport:
        """Frame n has fields 2n and 2n + 1, unless the frames are progressive."""
        report = self._find(_core.Video.measure_field, index, "field", 1 if self._handle.facts["progressive"] else 2)
        report["tones"] = [Tone(*tone) for tone in report["tones"]]
        report["dropouts"] = [Dropout(*dropout) for dropout in report["dropouts"]]
        return FieldReport(**report)

    @property
    def closed(self) -> bool:
        return self._handle.is_closed

    def close(self) -> None:
        """Closes the input, for every slice of it. Frames that have been read stay valid."""
        self._handle.close()

    def __enter__(self) -> Video:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self._existing_numbers())

    @overload
    def __getitem__(self, index: SupportsIndex) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> Video: ...

    def __getitem__(self, index: SupportsIndex | slice) -> Frame | Video:
        if not isinstance(index, slice):
            return self._as_frame(self._find(_core.Video.frame, index, "frame"))
        needs_end = any(part is not None and part < 0 for part in (index.start, index.stop, index.step))
        return Video(self._handle, (self._existing_numbers() if needs_end else self._numbers)[index])

    def __iter__(self) -> Iterator[Frame]:
        for number in self._numbers:
            memory = self._handle.call(_core.Video.frame, number)
            if memory is None:
                return
            yield self._as_frame(memory)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a video's frames must be decoded into a new array")
        frames = np.empty((len(self), *self.frame_shape), self.dtype if dtype is None else dtype)
        for index in range(len(frames)):
            frames[index] = self[index]
        return frames

    def _as_frame(self, memory: memoryview) -> Frame:
        return np.frombuffer(memory, self.dtype).reshape(self.frame_shape)

    def _existing_numbers(self) -> range:
        count = self._handle.call(_core.Video.frame_count)
        if count is None:
            # `list` and the like take this kind of error to mean that they should simply iterate.
            raise TypeError("this pipe does not tell its length")
        numbers = self._numbers
        return range(numbers.start, min(numbers.stop, count), numbers.step) if numbers.step > 0 else numbers

    def _find(self, method: Callable[[_core.Video, int], Found | None], index: SupportsIndex, what: str,
              per_frame: int = 1) -> Found:
        frame, part = divmod(operator.index(index), per_frame)
        numbers = self._existing_numbers() if frame < 0 else self._numbers
        is_within = -len(numbers) <= frame < len(numbers)
        found = self._handle.call(method, numbers[frame] * per_frame + part) if is_within else None
        if found is None:
            raise IndexError(f"there is no {what} {operator.index(index)}")
        return found
