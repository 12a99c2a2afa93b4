"""What `genvox run` shows while it runs, and when it ends."""

import os
import pty
import sys

import pytest
import yaml
from studies import genvox, write_small_study

from genvox.study.display import Display, only_runs, runs_all, time_left
from genvox.study.progress import Progress, Stage

PLAN = """Job stats:
job  count
---  -----
settings  3
genetics_qc  1
scan_test  10
page  1
total  15
"""


class Run:
    """Snakemake's lines, at times that the test sets."""

    def __init__(self):
        self.now = 0
        self.progress = Progress(lambda: self.now)
        assert self.say(PLAN) == []

    def say(self, text):
        return [shown for line in text.splitlines() for shown in self.progress.read(line)]

    def start(self, rule, job, log="none.log", indent=""):
        lines = [f"rule {rule}:", "    input: a", f"    log: {log}", f"    jobid: {job}"]
        assert self.say("\n".join(indent + line for line in lines)) == []

    def finish(self, job):
        return self.say(f"[Mon Dec  1 08:57:01 2025]\nFinished jobid: {job} (Rule: any)")


def test_the_time_left_follows_from_the_jobs_done_and_how_many_run_at_once():
    run = Run()
    for pair in (1, 2), (3, 4):
        assert run.progress.seconds_left() is None
        for job in pair:
            run.start("scan_test", job, indent="    " * (job == 4))
        run.now += 60
        for job in pair:
            run.finish(job)
    assert run.progress.seconds_left() == pytest.approx(8 * 60 / 2)
    run.start("genetics_qc", 5)
    assert run.progress.stages == [
        Stage("Genotypes", 0, 1, 1, 0),
        Stage("Genome scan", 4, 10, 0, 0),
        Stage("Report", 0, 1, 0, 0),
    ]
    assert [time_left(each) for each in (3, 240, 9000)] == [
        f"about {text} left" for text in ("10 s", "4 min", "2.5 h")
    ]


def test_a_job_on_another_machine_is_heard_through_its_log(tmp_path):
    run, log = Run(), tmp_path / "a, b.log"
    log.write_text("10:00:00 INFO go\n10:00:01 WARNING Odd.\n10:00:02 ERROR Bad:\n- very\n")
    run.start("scan_test", 1, log)
    assert run.say("10:00:01 WARNING Odd.") == ["Warning: Odd."]
    error = "Error in rule scan_test:\n    message: TIMEOUT\n    jobid: 1\n    input: a\n"
    shown = run.say(f"{error}    log: {log}, slurm.log (check log file(s) for error details)")
    assert shown[:2] == error.splitlines()[:2] and shown[3:] == ["Error: Bad:", "- very"]
    assert run.progress.stages[1].failed == 1
    run.start("scan_test", 1)  # a retry
    assert run.progress.stages[1] == Stage("Genome scan", 0, 10, 1, 0)
    assert run.say("Something new") == ["Something new"]


@pytest.mark.parametrize(
    ("flags", "runs", "whole"),
    [
        ("", True, True),
        ("--cores all -k --profile slurm --default-resources slurm_account=a", True, True),
        ("-c4 genetics", True, False),
        ("--until cohort", True, False),
        *((flags, False, True) for flags in ("-n", "-Fn", "--dry-run", "--report=a", "--unlock")),
    ],
)
def test_flags_that_ask_for_other_output_get_snakemakes(flags, runs, whole):
    assert (only_runs(flags.split()), runs_all(flags.split())) == (runs, whole)


def test_lines_are_shown_as_they_come_and_all_reach_the_log(tmp_path, capsys):
    job = "rule page:\n    jobid: 1\n10:00:01 WARNING Odd.\nFinished jobid: 1 (Rule: page)\n"
    display = Display(tmp_path / "logs" / "snakemake.log")
    assert display.follow([sys.executable, "-c", f"print({PLAN + job!r}, end=''); exit(3)"]) == 3
    lines = [line.rpartition("] ")[2] for line in capsys.readouterr().err.splitlines()]
    assert lines == ["Report: started", "Warning: Odd.", "Report: 1 of 1 jobs done"]
    assert display.log.read_text() == PLAN + job


@pytest.fixture
def folder(tmp_path):
    write_small_study(tmp_path)
    config = {"output": "out", "check": False, "imaging": {"path": "y.tsv"}}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(config))
    return tmp_path


@pytest.mark.slow
def test_a_run_without_a_terminal_prints_plain_lines_and_keeps_the_full_log(folder):
    done = genvox("run", "study.yaml", "--cores", "1", cwd=folder)
    assert done.stdout.splitlines()[-1] == "Report: out/report.html"
    lines = [line.partition("] ")[2].partition(" (")[0] for line in done.stderr.splitlines()]
    assert {*lines} >= {"Brain features: 2 of 2 jobs done", "Report: 2 of 2 jobs done"}
    assert all(line.startswith(("Brain features: ", "Report: ")) for line in lines), done.stderr
    log = (folder / "out" / "logs" / "snakemake.log").read_text()
    assert "Building DAG" in log and "rule imaging_store" in log and "(100%) done" in log


@pytest.mark.slow
def test_a_failed_job_shows_its_error_and_the_flag_shows_all(folder):
    (folder / "y.tsv").write_text("sample\tt\ns001\t1\ns001\t2\n")
    done = genvox("run", "study.yaml", cwd=folder, check=False)
    assert done.returncode == 1 and done.stderr.count("'s001' is also on line") == 1
    assert "out/logs/imaging/store.log" in done.stderr and "Report:" not in done.stdout
    assert "resources:" not in done.stderr
    full = genvox("run", "study.yaml", "--full-log", cwd=folder, check=False)
    assert full.returncode == 1 and "resources:" in full.stderr
    assert "This was a dry-run" in genvox("run", "study.yaml", "-n", cwd=folder).stdout


@pytest.mark.slow
def test_a_terminal_gets_bars(folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TERM", "xterm")
    seen = []

    def read(descriptor):
        seen.append(os.read(descriptor, 4096))
        return seen[-1]

    command = [sys.executable, "-m", "genvox", "run", "study.yaml", "--cores", "1"]
    assert pty.spawn(command, read) == 0
    text = b"".join(seen).decode()
    assert "━" in text and "0/2" in text and "2/2" in text and "localrule" not in text
    assert text.rstrip().endswith("Report: out/report.html")
