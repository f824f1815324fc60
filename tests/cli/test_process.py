"""The command as a process of its own, when the world misbehaves."""

import json
import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from certify import load_certificate
from certify.audit import command
from certify.cli import COMMANDS

ROOT = Path(__file__).parents[2]
RAY = ROOT / "proofs" / "thesis-ray.json"
CERTIFY = [sys.executable, "-m", "certify"]
AUDITS = [[*CERTIFY, "audit"], [sys.executable, "-S", "-m", "certify.audit"]]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, signals and terminals")

# One call that holds Python's lock for hours.
STUCK = """
import os
import flint

def scaling(x, s, previous):
    os.write(2, b"stuck\\n")
    (flint.fmpz(2) ** 1279 - 1).__mul__(flint.fmpz(2) ** 2203 - 1).factor()
"""


def start(tmp_path, *options, source=STUCK, stderr=subprocess.PIPE):
    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    (tmp_path / "mine.py").write_text(source)
    words = [*CERTIFY, "run", "--algorithm", "3.2", "--scaling", f"{tmp_path / 'mine.py'}:scaling", *options]
    environment = ENVIRONMENT | {"TERM": "xterm"}
    return subprocess.Popen(
        words, cwd=ROOT, stdout=subprocess.PIPE, stderr=stderr, preexec_fn=as_in_a_terminal, env=environment
    )


@posix
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_ctrl_c_ends_a_library_call(tmp_path, send):
    with start(tmp_path) as process:
        assert process.stderr.readline() == b"stuck\n"
        time.sleep(0.5)  # Until it is inside the call.
        getattr(os, send)(process.pid, signal.SIGINT)
        assert (*process.communicate(timeout=60), process.returncode) == (b"", b"certify: interrupted\n", 130)


@posix
def test_the_time_limit_ends_a_library_call(tmp_path):
    with start(tmp_path, "--time-limit", "2", "--json") as process:
        out, _ = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["verdict"]) == (3, "undecided")
    assert "time limit of 2 seconds" in json.loads(out)["reason"]


@posix
@pytest.mark.parametrize("number", ["SIGKILL", "SIGTERM"])
def test_the_work_ends_when_the_command_is_killed(tmp_path, number):
    with start(tmp_path) as process:
        assert process.stderr.readline() == b"stuck\n"
        time.sleep(0.5)
        process.send_signal(getattr(signal, number))
        # The pipes stay open for as long as any process has them.
        assert process.communicate(timeout=60) == (b"", b"")


@posix
@pytest.mark.parametrize("words", AUDITS)
def test_the_workers_of_an_audit_end_when_it_is_killed(tmp_path, words):
    os.mkfifo(fifo := tmp_path / "slow.json")
    with subprocess.Popen([*words, fifo, RAY], cwd=ROOT, stdout=subprocess.PIPE) as process, open(fifo, "wb"):
        process.kill()
        assert process.communicate(timeout=60)[0] == b""


@posix
@pytest.mark.parametrize("end", ["os.kill(os.getpid(), 9)", "os._exit(0)", "os._exit(1)", "raise GeneratorExit"])
def test_work_that_is_cut_short_decides_nothing(tmp_path, end):
    with start(tmp_path, "--json", source=f"import os\nos.write(1, b'noise')\n{end}") as process:
        assert json.loads(process.communicate(timeout=60)[0])["verdict"] == "undecided"
    assert process.returncode == 3


@posix
def test_ctrl_c_gives_json(tmp_path):
    with start(tmp_path, "--json", source="import os, time\nos.write(2, b'asleep\\n')\ntime.sleep(999)") as process:
        assert process.stderr.readline() == b"asleep\n"
        os.killpg(process.pid, signal.SIGINT)
        assert json.loads(process.communicate(timeout=60)[0]) == {"verdict": "undecided", "reason": "interrupted"}
    assert process.returncode == 130


def full(descriptor):
    os.dup2(os.open("/dev/full", os.O_WRONLY), descriptor)


def unread(descriptor):
    os.dup2(os.pipe()[1], descriptor)


MISHAPS = {
    "error full": (lambda: full(2), None),
    "error unread": (lambda: unread(2), None),
    "all closed": (lambda: os.closerange(0, 3), None),
    "SIGCHLD ignored": (lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN), None),
    "output full": (lambda: full(1), 2),
    "both full": (lambda: (full(1), full(2)), 2),
    "output unread": (lambda: unread(1), 141),
}


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
@pytest.mark.parametrize("mishap", MISHAPS)
def test_no_mishap_gives_another_verdict(tmp_path, mishap):
    """The code is the verdict's, unless the result could not be written."""
    arrange, lost = MISHAPS[mishap]
    (noted := tmp_path / "noted.toml").write_text("A = [[1, 2, 4], [2, 4, 8]]\nx0 = [1, 2, 1]\ns0 = [1, 1, 3]")
    for words, code in (
        ([*CERTIFY, "nonconvergence", noted, "--route", "ray", "-o", tmp_path / "c.json"], 0),
        ([*CERTIFY, "audit", "--json", "--wrong"], 2),
        ([*CERTIFY, "--help"], 0),
        ([*AUDITS[1], RAY, RAY], 0),
        ([*AUDITS[1], noted], 1),
    ):
        done = subprocess.run(words, cwd=ROOT, capture_output=True, preexec_fn=arrange, timeout=60)
        assert (done.returncode, b"Traceback" in done.stderr) == (lost or code, False), words
    assert load_certificate(tmp_path / "c.json").gap_lower_bound > 0


@pytest.mark.parametrize("name", COMMANDS)
def test_wrong_usage_and_a_missing_file_give_json(cli, name):
    for words in (["--json", "--wrong"], ["missing.file", "--js"], ["--json", "--time-limit", "0"]):
        code, out, err = cli(name, *words)
        result = json.loads(out)
        assert code == 2
        assert result["files"][0]["verdict"] == "unreadable" if "files" in result else result["reason"] in err
        assert result["verdict"] == "error" or "files" in result


@posix
def test_the_terminal_is_left_as_it_was(tmp_path):
    screen, terminal = os.openpty()
    source = STUCK.replace("import os", "import os, time").replace("    os.write", "    time.sleep(3)\n    os.write")
    with start(tmp_path, source=source, stderr=terminal) as process:
        shown = b""
        while b"stuck" not in shown:
            shown += os.read(screen, 4096)
        time.sleep(0.5)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    while select.select([screen], [], [], 0.2)[0]:
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"\x1b[?25l" not in shown
    assert shown.endswith(b"\x1b[2Kcertify: interrupted\r\n")


@pytest.mark.parametrize("words", AUDITS)
def test_redirected_output_is_utf_8_in_any_locale(words):
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run([*words, RAY], cwd=ROOT, capture_output=True, env=ENVIRONMENT | legacy)
    assert "xᵀs ≥" in done.stdout.decode("utf-8")


def test_a_terminal_with_no_size_as_windows_nul_is(cli, monkeypatch):
    def no_size(*_):
        raise OSError(6, "The handle is invalid")

    monkeypatch.setattr(os, "isatty", lambda _: True)
    monkeypatch.setattr(os, "get_terminal_size", no_size)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for words in (["audit", RAY], ["audit", "--help"], ["run"], ["claims", "lemma-3.12"]):
        assert cli(*words)[0] == 0


def test_no_output_stream_at_all(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert cli("audit", RAY)[0] == 0


def test_a_pool_is_small_enough_for_windows(monkeypatch):
    def pool(workers, **_):
        raise LookupError(workers)

    monkeypatch.setattr(os, "cpu_count", lambda: 256)
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    with pytest.raises(LookupError, match=r"^61$"):
        command.judge_all(command.judge, ["file"] * 99)


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError])
def test_a_crash_decides_nothing(cli, monkeypatch, error):
    def crash(*_):
        print("half a result")
        raise error

    monkeypatch.setattr("certify.cli.table.main", crash)
    code, out, _ = cli("table", "--json")
    assert (code, json.loads(out)["verdict"]) == (3, "undecided")


@posix
@pytest.mark.parametrize("mark", ["\x1b[2J", "\x9b2J", "\u202e", "\nPROVED"], ids=ascii)
def test_no_name_controls_the_terminal(cli, mark):
    Path(f"p{mark}.toml").write_bytes((ROOT / "proofs" / "thesis.toml").read_bytes())
    for words in (
        ["nonconvergence", f"p{mark}.toml"],
        ["nonconvergence", f"p{mark}.toml", "-o", f"c{mark}.json"],
        ["optimum", f"p{mark}.toml"],
        ["audit", f"c{mark}.json", f"missing{mark}"],
        ["report", f"c{mark}.json", "-o", f"r{mark}.tex"],
        ["report", f"missing{mark}", "-o", "r.tex"],
        ["export", RAY, "--coq", "-o", f"{mark}/p.v"],
        ["run", f"p{mark}.toml", "--scaling", f"{mark}.py:f"],
        ["optimum", "-o", f"{mark}/c.json"],
        ["table", mark],
    ):
        _, out, err = cli(*words)
        assert mark not in (out + err).replace("\nPROVED and audited", ""), words
