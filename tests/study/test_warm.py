"""A forked job behaves as the plain script does."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")

SERVE = """
import json, os, sys
from genvox.study.warm import start_server
start_server()
print(json.dumps({k: v for k, v in os.environ.items() if k.startswith("GENVOX_S")}), flush=True)
sys.stdin.read()
"""
JOB = """
import mmap, os, signal, sys, time
if __name__ == "__main__":
    how = sys.argv[1]
    print(os.getpid(), os.getcwd(), os.environ["WORD"], sys.argv[2], flush=True)
    if how == "wait":
        time.sleep(60)
    if how == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "full":  # a page without room on the disk, as when the disk is full
        with open("mapped", "w+b") as file:
            file.truncate(4096)
            mapped = mmap.mmap(file.fileno(), 4096)
            file.truncate(0)
            mapped[0] = 1
    sys.exit(int(how))
"""
COUNT_THREADS = """
import os
import numba, pandas, pyarrow.parquet, scipy.linalg, sklearn.base
if __name__ == "__main__":
    print(len(os.listdir(f"/proc/{os.getppid()}/task")))
"""


def serve():
    run = subprocess.Popen([sys.executable, "-c", SERVE], stdin=-1, stdout=-1, text=True)
    return run, json.loads(run.stdout.readline())


@pytest.fixture(scope="module")
def server():
    run, env = serve()
    yield env
    run.communicate(timeout=60)


def start(env, folder, how):
    (folder / "job.py").write_text(JOB)
    command = [sys.executable, env["GENVOX_START"], folder / "job.py", how, "two words"]
    env = os.environ | env | {"WORD": "é"}
    job = subprocess.Popen(command, cwd=folder, env=env, stdout=-1, stderr=-1, encoding="utf-8")
    pid, said = job.stdout.readline().split(" ", 1)
    assert said == f"{folder} é two words\n"
    return job, int(pid)


@pytest.mark.parametrize(
    ("how", "status", "text"),
    [
        ("0", 0, ""),
        ("3", 3, ""),
        ("x", 1, "ValueError"),
        ("die", 1, "want of memory"),
        ("full", 1, "disk is probably full"),
    ],
)
def test_a_forked_job_has_its_clients_place_and_status(server, tmp_path, how, status, text):
    job, pid = start(server, tmp_path, how)
    assert pid != job.pid
    assert text in job.communicate(timeout=60)[1] and job.returncode == status


def test_a_forked_job_ends_with_its_client(server, tmp_path):
    job, pid = start(server, tmp_path, "wait")
    started = time.monotonic()
    job.send_signal(signal.SIGKILL)
    job.communicate(timeout=30)  # the pipes close only when the forked process has gone
    assert pid != job.pid and time.monotonic() - started < 30


def test_a_job_runs_by_itself_once_the_server_has_gone(tmp_path):
    run, env = serve()
    run.communicate(timeout=60)
    assert not Path(env["GENVOX_SERVER"]).parent.exists()
    job, pid = start(env, tmp_path, "3")
    job.communicate(timeout=60)
    assert (pid, job.returncode) == (job.pid, 3)


def test_the_server_forks_with_a_single_thread(server, tmp_path):
    """Another thread could hold a lock at the fork, and Python 3.12 warns of that at every job."""
    (tmp_path / "job.py").write_text(COUNT_THREADS)
    command = [sys.executable, server["GENVOX_START"], tmp_path / "job.py"]
    assert subprocess.check_output(command, env=os.environ | server, timeout=120) == b"1\n"
