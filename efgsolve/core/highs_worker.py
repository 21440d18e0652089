"""The process of `highs.py`: pickled programs come on stdin, and their results go to stdout."""

import os
import pickle
import signal
import sys
import threading
from typing import Any


def serve() -> None:
    """Until stdin closes. That is seen even during a solve, so a killed job leaves no worker."""
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.SIG_IGN)  # the job decides when to stop
    # The pipes leave the standard streams: HiGHS may print, and on Windows no library can load
    # while a thread waits on stdin.
    programs, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in 0, 1:
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    from scipy.optimize import linprog

    def answer(program: dict[str, Any]) -> None:
        try:
            pickle.dump(linprog(**program), replies)
            replies.flush()
        except BaseException:
            os._exit(1)

    try:
        while True:
            threading.Thread(target=answer, args=(pickle.load(programs),)).start()
    finally:
        os._exit(0)


if __name__ == "__main__":
    sys.path[:] = sys.argv[1:]  # the job's, so that both have the same scipy
    serve()
