"""The HiGHS process: answers pickled requests on stdin, and dies as soon as stdin closes."""

import gc
import os
import pickle
import queue
import sys
import threading

from solver.program.highs import solve_request
from solver.program.messages import Request, Update


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Stray prints must not reach the answers.
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    def tell(update: Update) -> None:
        try:
            pickle.dump(update, answers)
            answers.flush()
        except BrokenPipeError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    gc.freeze()
    gc.disable()  # A model is millions of objects, none of them garbage until it is solved.
    while True:
        solve_request(requests.get(), tell)
        gc.collect()
