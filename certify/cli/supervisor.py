"""Ctrl-C and the time limit must end a command even inside a library's call, where Python runs no signal handler.

So the work is done in a child process. Its parent only waits, asks it to stop, and ends it if it does not. A second
child does the same if the parent is killed.
"""

import mmap
import os
import select
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from certify.errors import OutOfTime, Undecided

GRACE_SECONDS = 1.5
LONGEST_TIMER = 1e8
# What the child has reported, until it reports its exit code.
WORKING, PRINTING = 255, 254
STOP_SIGNALS = signal.SIGINT, signal.SIGTERM


def supervise(work: Callable[[Callable[[], None]], int], seconds: float | None) -> int:
    """The exit code of `work`, done in a child. If it gave none, this raises KeyboardInterrupt or Undecided.

    `work` gets a function that stops the clock, so that a pager cannot use up the time.
    """
    # The child's own exit status would not do: a library or a user's function may exit with 0 or 1.
    report = mmap.mmap(-1, 1)
    report[0] = WORKING
    child_gone, child_alive = os.pipe()
    # Until each process has its handlers, a signal waits.
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    if not (child := os.fork()):
        _work(work, report)
    os.close(child_alive)
    parent_gone, parent_alive = os.pipe()
    if not (guard := os.fork()):
        os.close(parent_alive)
        _guard(child, parent_gone, child_gone)
    try:
        return _wait(child, report, seconds)
    finally:
        os.kill(guard, signal.SIGKILL)
        os.waitpid(guard, 0)


def _work(work: Callable[[Callable[[], None]], int], report: mmap.mmap) -> NoReturn:
    def ignore_signals() -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)

    def interrupt_once(*_: object) -> None:
        # A terminal's Ctrl-C arrives twice, as the parent passes it on. The second must not cut the cleaning up short.
        ignore_signals()
        raise KeyboardInterrupt

    def stop_clock() -> None:
        report[0] = PRINTING

    signal.signal(signal.SIGTERM, interrupt_once)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt_once)
    with suppress(KeyboardInterrupt):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
        report[0] = work(stop_clock)
        ignore_signals()
    sys.exit()


def _guard(child: int, parent_gone: int, child_gone: int) -> NoReturn:
    """A pipe can be read once no process is left to write to it."""
    os.read(parent_gone, 1)
    for number, patience in ((signal.SIGTERM, 0), (signal.SIGKILL, GRACE_SECONDS)):
        if not select.select([child_gone], [], [], patience)[0]:
            with suppress(ProcessLookupError):
                os.kill(child, number)
    sys.exit()


def _wait(child: int, report: mmap.mmap, seconds: float | None) -> int:
    cause: BaseException | None = None

    def stop(number: int, _: object) -> None:
        nonlocal cause
        if number == signal.SIGALRM and not cause and report[0] == PRINTING:
            return
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL if cause else signal.SIGTERM)
        cause = cause or (KeyboardInterrupt() if number == signal.SIGINT else OutOfTime(seconds))
        signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS)

    signal.signal(signal.SIGALRM, stop)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, stop)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM, *STOP_SIGNALS])
    signal.setitimer(signal.ITIMER_REAL, min(seconds or 0, LONGEST_TIMER))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if report[0] not in (WORKING, PRINTING):
        return report[0]
    if status < 0 and sys.stderr.isatty():
        sys.stderr.write("\r\x1b[2K")  # Its progress bar may still be there.
    how = f"was ended by signal {-status}, perhaps for lack of memory" if status < 0 else "was ended before its verdict"
    raise cause or Undecided(f"the process {how}")
