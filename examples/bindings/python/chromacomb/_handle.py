"""An open input that threads can share, and that another process opens again for itself."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable
from typing import Any, TypeVar, Union

from numpy.typing import NDArray

from . import _core

Result = TypeVar("Result")

# A path, raw samples, or fields with their chroma.
Source = Union[bytes, NDArray[Any], tuple[NDArray[Any], NDArray[Any]]]


class Handle:
    def __init__(self, source: Source, settings: dict[str, bytes], facts: dict[str, Any] | None = None) -> None:
        """With the `facts` of an earlier opening, it opens at its first use."""
        self._source = source
        self._settings = settings
        self._lock = threading.RLock()
        self._video: _core.Video | None = None
        self.is_closed = False
        if facts is None:
            self._video = self._open()
            facts = self._video.describe()
        self.facts = facts
        _handles.add(self)

    def call(self, method: Callable[..., Result], *arguments: int) -> Result:
        with self._lock:
            if self._video is None:
                self._check_can_reopen()
                self._video = self._open()
            return method(self._video, *arguments)

    def close(self) -> None:
        with self._lock:
            self.is_closed = True
            self._video = None

    def __reduce__(self) -> tuple[Any, ...]:
        self._check_can_reopen()
        folder = os.getcwdb()
        source = os.path.join(folder, self._source) if isinstance(self._source, bytes) else self._source
        settings = {name: os.path.join(folder, text) if text and _core.takes_a_path(name) else text
                    for name, text in self._settings.items()}
        return Handle, (source, settings, self.facts)

    def prepare_for_fork(self) -> None:
        """A thread that reads ahead could be inside SQLite, whose locks the child would then find held for ever. Raw
        samples have no database to read, and would lose their place."""
        if self.facts["can_repeat"] and not self.facts["is_raw"]:
            with self._lock:
                self._video = None

    def forget_parent(self) -> None:
        self._lock = threading.RLock()
        self._video = None

    def _check_can_reopen(self) -> None:
        if self.is_closed:
            raise ValueError("the video is closed")
        if not self.facts["can_repeat"]:
            raise _core.Error("a pipe can be read only by the process that opened it")

    def _open(self) -> _core.Video:
        if isinstance(self._source, bytes):
            return _core.open_file(self._source, self._settings)
        if isinstance(self._source, tuple):
            return _core.open_fields(*self._source, self._settings)
        return _core.open_samples(self._source, self._settings)


_handles: weakref.WeakSet[Handle] = weakref.WeakSet()


def _for_each_handle(method: Callable[[Handle], None]) -> None:
    for handle in list(_handles):
        method(handle)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lambda: _for_each_handle(Handle.prepare_for_fork),
                        after_in_child=lambda: _for_each_handle(Handle.forget_parent))
