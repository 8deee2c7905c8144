"""The main loop of a local worker process: calls come on standard input, and replies go to its output."""

import os
import pickle
import threading
from queue import SimpleQueue
from typing import Any, BinaryIO

READY = b"marketcert worker ready\n"


def serve() -> None:
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nowhere:  # so that nothing else reads or writes the pipes
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls, inbox), daemon=True).start()
    try:
        replies.write(READY)
        while True:
            replies.flush()
            function, arguments = inbox.get()
            pickle.dump(function(*arguments), replies)
    finally:
        os._exit(1)  # the parent has gone, or will report this


def _listen(calls: BinaryIO, inbox: SimpleQueue[Any]) -> None:
    """However the parent ends, its pipe closes, and that ends the worker even in the midst of a market."""
    try:
        while True:
            inbox.put(pickle.load(calls))
    finally:
        os._exit(0)
