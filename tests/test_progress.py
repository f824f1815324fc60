import io
import threading

import pytest

from certify import progress


class Terminal(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.drawn = threading.Event()

    def write(self, text):
        if "Working" in text:
            self.drawn.set()
        return super().write(text)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")


def test_long_work_draws_one_bar_on_a_terminal(impatient, monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal(True))
    with progress.progress("Working", 3) as advance, progress.progress("Nested"):
        advance()
        assert terminal.drawn.wait(60)
    assert "Nested" not in terminal.getvalue()


def test_nothing_is_drawn_elsewhere(impatient, monkeypatch):
    monkeypatch.setattr("sys.stderr", pipe := Terminal(False))
    threads = threading.active_count()
    with progress.progress("Working"):
        assert threading.active_count() == threads
    assert pipe.getvalue() == ""
