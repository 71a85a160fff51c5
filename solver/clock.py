"""The clock by which a search is limited and timed. It stands still while a kernel is compiled.

So the first job after an install gets all of its seconds, as any later one does.
"""

import threading
import time

PREPARING = "preparing"
"""The phase that is reported while the clock stands still."""


class _Clock:
    """Stops may nest, and come from any thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stops, self._stopped_at, self._lost_seconds = 0, 0.0, 0.0

    def now(self) -> float:
        """In seconds. Only differences have a meaning, and only within this process."""
        with self._lock:
            return (self._stopped_at if self._stops else time.monotonic()) - self._lost_seconds

    def stands_still(self) -> bool:
        return self._stops > 0

    def stop(self) -> None:
        with self._lock:
            if not self._stops:
                self._stopped_at = time.monotonic()
            self._stops += 1

    def go_on(self) -> None:
        with self._lock:
            self._stops -= 1
            if not self._stops:
                self._lost_seconds += time.monotonic() - self._stopped_at


_clock = _Clock()
now, stands_still, stop, go_on = _clock.now, _clock.stands_still, _clock.stop, _clock.go_on
