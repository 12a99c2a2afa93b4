"""Starting the jobs of a local run from one Python that has the libraries loaded.

Loading them takes longer than most jobs of a small study. So a server imports what a script
needs, and forks a process to run it, with the arguments, folder, environment and terminal of the
client that Snakemake started. That process ends when its client does. The server holds no data,
and a job that cannot reach it runs as the plain script that it is.
"""

import atexit
import faulthandler
import gc
import json
import logging
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

_LIKELY = (
    "scipy.special",
    "scipy.sparse",
    "pyarrow.parquet",
    "pandas.io.parquet",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "scipy.optimize",
)
"""Modules that jobs import only once they run."""


def start_server(modules: Sequence[str] = ()) -> None:
    """Let this process's jobs be forked, with more `modules` loaded. Only on Linux is it safe."""
    if sys.platform != "linux" or os.environ.get("GENVOX_FORK") == "0":
        return
    folder = Path(tempfile.mkdtemp(prefix="genvox-"))  # which only its owner can enter
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    # A fork copies no threads, so the libraries start with none. A job raises their number.
    env = os.environ | {f"{each}_NUM_THREADS": "1" for each in ("OMP", "OPENBLAS", "MKL")}
    env["JE_ARROW_MALLOC_CONF"] = "background_thread:false"  # pyarrow's allocator has one too
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address := str(folder / "jobs"))
        listener.listen(socket.SOMAXCONN)
        command = [sys.executable, "-P", "-m", __name__, str(listener.fileno()), *modules]
        server = subprocess.Popen(
            command, stdin=subprocess.PIPE, env=env, pass_fds=[listener.fileno()]
        )
        atexit.register(server.communicate)  # closes its input, which ends it
        client = Path(__file__).with_name("warm_client.py")
        os.environ.update(GENVOX_SERVER=address, GENVOX_START=str(client))


def _serve(listener: socket.socket, modules: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    loading, is_loaded = _load_ahead(modules), False
    while True:
        ready = select.select([listener, sys.stdin], [], [], None if is_loaded else 0)[0]
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        if sys.stdin in ready:
            return
        if not ready:
            is_loaded = next(loading, True)
            continue
        with listener.accept()[0] as client, suppress(OSError, ValueError):
            streams = socket.recv_fds(client, 1, 3)[1]
            try:
                with client.makefile("rb") as lines:
                    request = json.loads(lines.readline())
                with suppress(Exception):  # the job will meet it again, and report it
                    runpy.run_path(request["argv"][0])
                gc.freeze()
                if not os.fork():
                    listener.close()
                    _run(client, streams, request)
            finally:
                for stream in streams:
                    os.close(stream)


def _load_ahead(modules: Sequence[str]) -> Iterator[bool]:
    """Step by step, while no job waits."""
    yield False
    from genvox.core.compiled import set_up_numba

    yield False
    set_up_numba()
    for name in (*_LIKELY, *modules):
        yield False
        with suppress(Exception):
            import_module(name)


def _run(client: socket.socket, streams: list[int], request: dict[str, Any]) -> NoReturn:
    status = 1
    try:
        _become(client, streams, request)
        runpy.run_path(sys.argv[0], run_name="__main__")
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
    except KeyboardInterrupt:
        status = 130
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(BaseException):
            logging.shutdown()
            sys.stdout.flush()
        with suppress(BaseException):
            client.send(bytes([status % 256]))
        os._exit(status)


def _become(client: socket.socket, streams: list[int], request: dict[str, Any]) -> None:
    """Take the client's place. It sends nothing more, so SIGIO means that it has gone."""
    import fcntl

    fcntl.fcntl(client, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(client, fcntl.F_SETFL, os.O_ASYNC)
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["env"])
    sys.argv, tempfile.tempdir = request["argv"], None
    with suppress(OSError):
        Path("/proc/self/comm").write_text(Path(sys.argv[0]).stem)  # its name in `top`
    gc.enable()
    client.send(b"\0")
    faulthandler.enable(client.fileno())  # tells the client which fault ended the job


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])), sys.argv[2:])
    os._exit(0)
