"""Work that a worker repeats for as long as it lives."""

import logging
import threading
import time
from collections.abc import Callable

from app.store.outages import OUTAGES, report_outage

log = logging.getLogger(__name__)

PAUSE_AFTER_DEFECT_SECONDS = 10


def repeat(chore: Callable[[], None], pause_seconds: float) -> None:
    """Run the chore again and again on a thread. Whatever it raises is logged at once."""

    def loop() -> None:
        while True:
            try:
                chore()
            except OUTAGES as error:
                report_outage(error)
            except Exception:
                log.exception("A chore failed")
                time.sleep(PAUSE_AFTER_DEFECT_SECONDS)
            time.sleep(pause_seconds)

    threading.Thread(target=loop, daemon=True).start()
