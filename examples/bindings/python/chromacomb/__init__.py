"""Decodes PAL, NTSC and SECAM composite video to NumPy arrays.

    frame = chromacomb.open("film.tbc", decoder="best")[1000]

Every function that opens or decodes takes any of `options()` by keyword, and None leaves one at its default. Other
Python threads run while a frame is decoded.
"""

from __future__ import annotations

import numbers
import os
import warnings
from typing import Any, Literal, SupportsFloat, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._core import Error, decoders, options
from ._handle import Handle, Source
from ._reports import Dropout, FieldReport, Separated, Tone
from ._video import Frame, Video

__all__ = ["Dropout", "Error", "FieldReport", "Frame", "Pixels", "Separated", "Setting", "Tone", "Video",
           "decode_fields", "decode_raw", "decoders", "open", "open_fields", "open_raw", "options"]
__version__: str = _core.version

Pixels = Literal["rgb48", "rgb24", "rgba", "yuv444", "yuv422p10", "gray16", "yuv_or_gray"]
Setting = Union[str, bytes, "os.PathLike[Any]", SupportsFloat, None]

_RAW_FORMATS = {"uint8": "u8", "int8": "s8", "uint16": "u16", "int16": "s16", "float32": "f32"}


def open(path: str | os.PathLike[str], decoder: str | None = None, *, pixels: Pixels = "rgb48",
         system: str | None = None, raw: str | None = None, rate: float | None = None, dropouts: bool = False,
         threads: int = 0, **settings: Setting) -> Video:
    """Opens a TBC, CVBS or FLAC capture, or raw samples in the format `raw` at `rate` hertz."""
    return _video_of(_as_text(os.fspath(path)), decoder=decoder, pixels=pixels or None, system=system, raw=raw,
                     rate=rate or None, dropouts=bool(dropouts), threads=threads, **settings)


def open_fields(fields: ArrayLike, system: str, decoder: str | None = None, *, chroma: ArrayLike | None = None,
                **settings: Setting) -> Video:
    """Opens uint16 fields at the standard's nominal levels, indexed by field, line and sample, from a first field on.
    With `chroma` they are a tape's luma. The video reads the arrays in place."""
    planes = [np.ascontiguousarray(plane) for plane in (fields, chroma) if plane is not None]
    size = _core.field_size(system)
    for plane in planes:
        if plane.dtype != np.uint16 or plane.shape[1:] != size or len(plane) != len(planes[0]):
            raise Error(f"{system} needs uint16 fields of shape (n, {size[0]}, {size[1]}), "
                        f"not {plane.dtype} of shape {plane.shape}")
    chroma_plane = planes[1] if chroma is not None else np.empty(0, np.uint16)
    return _video_of((planes[0], chroma_plane), system=system, decoder=decoder, **settings)


def open_raw(samples: ArrayLike, rate: float, decoder: str | None = None, **settings: Setting) -> Video:
    """Opens raw composite samples of any gain and offset, at `rate` hertz. The video reads the array in place."""
    signal = np.ascontiguousarray(samples)
    if signal.ndim != 1 or signal.dtype.kind not in "uif":
        raise Error(f"raw samples are real numbers in one dimension, not {signal.dtype} of shape {signal.shape}")
    if signal.dtype.name not in _RAW_FORMATS or not signal.dtype.isnative or not signal.flags.aligned:
        signal = signal.astype(np.float32)
    return _video_of(signal, raw=_RAW_FORMATS[signal.dtype.name], rate=rate, decoder=decoder, **settings)


def decode_fields(fields: ArrayLike, system: str, decoder: str | None = None, *, chroma: ArrayLike | None = None,
                  **settings: Setting) -> Frame:
    """Every frame of `open_fields`, in one array. Its warnings are Python's."""
    return _all_frames(open_fields(fields, system, decoder, chroma=chroma, **settings))


def decode_raw(samples: ArrayLike, rate: float, decoder: str | None = None, **settings: Setting) -> Frame:
    """Every frame of `open_raw`, in one array. Its warnings are Python's."""
    return _all_frames(open_raw(samples, rate, decoder, **settings))


def _video_of(source: Source, /, **settings: Setting) -> Video:
    return Video(Handle(source, {name: _as_text(value) for name, value in settings.items() if value is not None}))


def _as_text(value: str | bytes | os.PathLike[Any] | SupportsFloat) -> bytes:
    if isinstance(value, (str, bytes, os.PathLike)):
        text = os.fsencode(value)
        if b"\0" in text:
            raise ValueError("a path or a setting cannot hold a null character")
        return text
    return repr(int(value) if isinstance(value, (numbers.Integral, np.bool_)) else float(value)).encode()


def _all_frames(video: Video) -> Frame:
    with video:
        for text in video.warnings:
            warnings.warn(text, stacklevel=3)
        return np.asarray(video)
