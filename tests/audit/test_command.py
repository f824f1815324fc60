"""The auditor's own command line, when the world misbehaves."""

import json
import operator
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from certify.audit import command
from tests.audit.documents import SAMPLES

RAY = str(SAMPLES / "v1-ray.json")
ALONE = [sys.executable, "-S", "-m", "certify.audit"]
ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")


@pytest.fixture
def files(tmp_path):
    (tmp_path / "empty").touch()
    return {"valid": RAY, "invalid": str(tmp_path / "empty"), "unreadable": str(tmp_path / "missing")}


@pytest.mark.parametrize(
    ("verdicts", "code"),
    [(["valid"], 0), (["valid", "valid"], 0), (["valid", "invalid", "valid"], 1), (["invalid", "unreadable"], 2)],
)
def test_each_file_has_its_own_verdict(files, verdicts, code, capsys):
    outcomes = command.judge_all(command.judge, [files[verdict] for verdict in verdicts])
    assert command.show(outcomes, True) == code
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert err.count("cannot read") == verdicts.count("unreadable")
    assert result["verdict"] == ("invalid" if code else "valid")
    assert [(file["file"], file["verdict"]) for file in result["files"]] == [(files[v], v) for v in verdicts]
    assert command.show(outcomes, False) == code
    out, err = capsys.readouterr()
    counts = out.count(": VALID\nProved:"), out.count(": INVALID\n"), err.count("cannot read")
    assert counts == tuple(map(verdicts.count, files))
    assert out.count("Trusted:") == verdicts.count("valid")


def test_a_files_name_cannot_print_a_verdict(capsys):
    command.show([{"file": "a: VALID\nb", "verdict": "invalid", "reason": "no"}], False)
    assert capsys.readouterr().out == "'a: VALID\\nb': INVALID\n  no\n"


def test_lack_of_memory_decides_nothing(capsys):
    def exhausted(_):
        raise MemoryError

    assert command.show([command.judge(RAY, exhausted)], False) == 3
    assert "UNDECIDED" in capsys.readouterr().out


@pytest.mark.parametrize(("cores", "files", "here"), [(None, 2, True), (1, 2, True), (2, 1, True), (2, 2, False)])
def test_workers_start_only_for_several_files_and_cores(cores, files, here, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: cores)
    assert [pid == os.getpid() for pid in command.judge_all(operator.call, [os.getpid] * files)] == [here] * files


def test_a_worker_that_dies_decides_nothing(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    outcomes = command.judge_all(os._exit, [9, 9, 9])
    assert [outcome["verdict"] for outcome in outcomes] == ["undecided"] * 3


@posix
def test_an_endless_file_is_refused():
    assert command.judge("/dev/zero")["check"] == "limit"


@posix
def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*ALONE, RAY], cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@posix
@pytest.mark.parametrize("count", [1, 2])
def test_ctrl_c_ends_it_quietly(tmp_path, count):
    pipes = [tmp_path / str(k) for k in range(min(count, os.cpu_count()))]
    for pipe in pipes:
        os.mkfifo(pipe)

    def as_in_a_terminal():
        os.setsid()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*ALONE, *pipes], cwd=ROOT, stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal) as child:
        # Opening a pipe waits for its reader, so the audit is then under way.
        writers = [pipe.open("wb") for pipe in pipes]
        os.killpg(child.pid, signal.SIGINT)
        for writer in writers:
            writer.close()
        assert (child.stderr.read(), child.wait()) == (b"certify: interrupted\n", 130)
