"""Progress of long calls, on standard error."""

import sys
import threading
from typing import Self

_QUIET_SECONDS = 2.0
#: While there is nothing to count.
_WAITING = "{desc}: {elapsed}"


class Progress:
    """Shows nothing for quick work or without a label. Its own thread keeps the clock going while nothing arrives.

    It counts the `item`s in an answer, which is how each of its rows begins, or without one the bytes.
    """

    def __init__(self, label: str | None, item: bytes = b"", total: int | None = None) -> None:
        self._label, self._item, self.total = label, item, total
        self._done, self._tail = 0, b""
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def __enter__(self) -> Self:
        if self._label:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        if self._label:
            self._thread.join()

    def received(self, chunk: bytes) -> bytes:
        if self._item:
            text = self._tail + chunk
            self._done, self._tail = self._done + text.count(self._item), text[1 - len(self._item) :]
        else:
            self._done += len(chunk)
        return chunk

    def _show(self) -> None:
        if self._ended.wait(_QUIET_SECONDS) or sys.stderr is None:
            return
        from tqdm import tqdm

        watched = sys.stderr.isatty() or "ipykernel" in sys.modules
        style = {"unit": " rows"} if self._item else {"unit": "B", "unit_scale": True}
        with tqdm(desc=self._label, bar_format=_WAITING, mininterval=0, miniters=0, **style) as bar:
            while True:
                is_last = self._ended.is_set()
                bar.total, bar.bar_format = self.total, None if self._done or self.total else _WAITING
                bar.update(self._done - bar.n)
                if is_last:
                    return
                self._ended.wait(0.25 if watched else 10)
