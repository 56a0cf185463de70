"""Runs the manual's `lastpole` commands and Python examples, as written, in a scratch folder.

    .venv/bin/python scripts/run_manual.py

It takes about ten minutes, and needs nothing but the checkout. It leaves out what uses the
network or a cluster, and what does not end (`app` and `view`); the tests run those on loopback.
"""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMAND = r"(?:^ *|`)lastpole ((?:screen|check|init|explain|sweep|compare|pin) [A-Za-z][^`\n#]+)"
PROGRAM = r"```python\n(.*?)```"
SAVED_FILE = r"save this as `([\w.]+)`:\s+```\w+\n(.*?)```"


def examples() -> Iterator[tuple[str, ...]]:
    """Each as Python's arguments, in the order in which a reader meets them."""
    for page in PAGES:
        text = page.read_text(encoding="utf-8").replace("\\\n", " ")
        for command, program in re.findall(f"{COMMAND}|{PROGRAM}", text, re.MULTILINE | re.DOTALL):
            if program:
                yield "-c", program
            elif "--scheduler" not in command:
                yield "-m", "lastpole", *shlex.split(command)


def furnish(desk: Path) -> None:
    """Lays out the tutorial's layers, and the files that the reader is told to save."""
    shutil.copytree(ROOT / "layers" / "tutorial", desk / "layers" / "tutorial")
    for page in PAGES:
        for name, text in re.findall(SAVED_FILE, page.read_text(encoding="utf-8"), re.DOTALL):
            (desk / name).write_text(text, encoding="utf-8")


def main() -> None:
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        furnish(desk := Path(scratch, "desk"))
        for example in examples():
            began = time.perf_counter()
            ran = subprocess.run(
                [sys.executable, *example], cwd=desk, capture_output=True, text=True
            )
            verdict, shown = "FAILED" if ran.returncode else "ran", shlex.join(example[1:])
            print(f"{verdict} in {time.perf_counter() - began:.0f} s: {shown[:200]}", flush=True)
            print(ran.stderr, end="")
            failed += bool(ran.returncode)
    sys.exit(f"{failed} of the examples failed." if failed else 0)


if __name__ == "__main__":
    main()
