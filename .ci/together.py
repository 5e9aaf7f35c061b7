"""Run each argument as a command, all at once. Fail if any of them does."""

import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor


def run(command):
    done = subprocess.run(shlex.split(command), stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    sys.stdout.buffer.write(f"$ {command}\n".encode() + done.stdout)
    return done.returncode


if __name__ == "__main__":
    with ThreadPoolExecutor() as pool:
        sys.exit(any(list(pool.map(run, sys.argv[1:]))))
