"""`python warm_client.py SCRIPT ...` is `python SCRIPT ...`, run by the server of `warm`.

It imports nothing but the standard library, since its start is all that a job then waits for.
"""

import json
import os
import socket
import sys


def main(command: list[str]) -> int | str:
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ["GENVOX_SERVER"])
            socket.send_fds(server, [b"\0"], [0, 1, 2])
            request = {"argv": command, "cwd": os.getcwd(), "env": dict(os.environ)}  # noqa: PTH109
            server.sendall(json.dumps(request).encode() + b"\n")
            has_begun = bool(server.recv(1))
        except OSError:
            has_begun = False
        if not has_begun:
            os.execv(sys.executable, [sys.executable, *command])
        if len(said := server.recv(4096)) == 1:
            return said[0]
        while more := server.recv(4096):
            said += more
    if b"Bus error" in said:  # a file that is mapped into memory could not grow
        return (
            "The job could not write to a file: the disk is probably full, or your quota is used "
            "up. Free space in the output folder and the temporary folder, and run again."
        )
    return said.decode(errors="replace") or "The job was killed, perhaps for want of memory."


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
