"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

PATIENCE_SECONDS = 0.5

_bar_is_taken = threading.Lock()


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each unit of work. Quick work shows nothing and never imports Rich."""
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1

    def draw() -> None:
        if finished.wait(PATIENCE_SECONDS):
            return
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import BarColumn, Progress, TimeElapsedColumn

        columns = (escape(description), BarColumn(), TimeElapsedColumn())
        console = Console(stderr=True)
        # The cursor is never hidden, as a process that is killed could not show it again.
        console.show_cursor = lambda show=True: False  # type: ignore[method-assign]
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(description, total=total)
            while not finished.wait(0.1):
                bar.update(task, completed=done)

    with ExitStack() as cleanup:
        if sys.stderr is not None and sys.stderr.isatty() and _bar_is_taken.acquire(blocking=False):
            cleanup.callback(_bar_is_taken.release)
            finished = threading.Event()
            painter = threading.Thread(target=draw, daemon=True)
            painter.start()
            cleanup.callback(painter.join)
            cleanup.callback(finished.set)
        yield advance
