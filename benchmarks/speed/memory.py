"""Peak memory of `lama find` on the longest song: `python -m benchmarks.speed.memory`."""

import os
import subprocess
import sys

from benchmarks.datasets import load_cases


def main():
    (case,) = load_cases(["ice-ice-baby"])
    for method in ("auto", "paper"):
        flags = ["--length", str(case.gold["length"]), "--method", method, "--json"]
        command = [sys.executable, "-m", "lama_app.cli", "find", case.recording.path, *flags]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit("lama find failed; its message is above.")
        print(f"{method}: {usage.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
