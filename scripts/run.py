"""Runs lastpole from a checkout on any system, and first installs what it needs into .venv.

    python scripts/run.py screen NG     any `lastpole` command, with its flags
    python scripts/run.py test          the tests; further words go to pytest
    python scripts/run.py dev ruff ...  a module of the development tools

It uses the standard library alone, so any Python 3 can start it. The Makefile calls it too.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

VERSIONS = ("3.11", "3.12", "3.13", "3.14")
_BITS = ("", "-64")  # Windows' launcher may hold builds for several processors
PYTEST = ("pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile")
_ASK_BUILD = (
    "import platform, sys, sysconfig; "
    "print('%d.%d' % sys.version_info[:2], sysconfig.get_platform(), platform.machine())"
)


def lacks_wheels(version, build="", machine=""):
    """Says why a Python cannot install the libraries without a compiler, or returns None."""
    if version not in VERSIONS:
        return f"lastpole needs Python {VERSIONS[0]} to {VERSIONS[-1]}. Install one"
    if build in ("win-arm64", "win32"):
        return (
            "some libraries are made only for the 64-bit (x86-64) Python, which also runs on "
            "Windows on ARM. Install that one"
        )
    if build.startswith("macosx") and machine == "x86_64" and version == "3.14":
        return "on an Intel Mac, numba is not made for Python 3.14. Install Python 3.13"
    return None


def find_python(first=(sys.executable,)):
    """Returns the command of a Python that has wheels: the `first` if it does, else another."""
    named = [["python" + version] for version in reversed(VERSIONS)]
    launched = [["py", "-" + version + bits] for version in reversed(VERSIONS) for bits in _BITS]
    reasons = []
    for command in [list(first), *named, *launched]:
        if shutil.which(command[0]):
            asked = subprocess.run([*command, "-c", _ASK_BUILD], capture_output=True, text=True)
            reasons.append(lacks_wheels(*asked.stdout.split() or [""]))
            if reasons[-1] is None:
                return command
    reason = reasons[0] if reasons else lacks_wheels("")
    sys.exit(f"Error: {reason} from python.org, then run this again.")


def install(extra):
    """Installs lastpole with an extra, unless it is there as the checkout describes it."""
    if not PYTHON.exists() and subprocess.call([*find_python(), "-m", "venv", str(VENV)]):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit("Error: .venv could not be made. On Debian or Ubuntu, install python3-venv.")
    wanted = _digest([ROOT / "pyproject.toml", ROOT / "constraints.txt"])
    if wanted in (_stamp("installed-" + extra), _stamp("installed-dev")):
        return
    print("Installing lastpole into .venv. This takes a few minutes, once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", "--editable", f".[{extra}]"]  # so no compiler ever starts
    if subprocess.call([*pip, "--constraint", "constraints.txt"], cwd=ROOT):
        print("Trying the newest versions that are made for this computer instead.", flush=True)
        if subprocess.call(pip, cwd=ROOT):
            sys.exit(
                "Error: the installation failed, as pip says above. Check the network. If pip "
                "finds no version of a library, install Python 3.12 (64-bit) from python.org, "
                "delete the folder .venv, and run this again with that Python."
            )
    (VENV / ("installed-" + extra)).write_text(wanted)


def drop_stale_kernels():
    """Empties Numba's cache after a change: it would keep an old formula from another file."""
    package = ROOT / "pipeline"
    current = _digest(sorted(package.rglob("*.py")))
    if current != _stamp("current"):
        for compiled in package.rglob("*.nb[ic]"):
            compiled.unlink()
        subprocess.call([str(PYTHON), "-m", "compileall", "-q", str(package)])
        (VENV / "current").write_text(current)


def _digest(files):
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _stamp(name):
    return (VENV / name).read_text() if (VENV / name).exists() else None


def main(words):
    """Returns the exit code of the command that the words name."""
    developing = words[:1] in (["test"], ["dev"])
    install("dev" if developing else "dask")
    drop_stale_kernels()
    module = (
        [*(PYTEST if words[0] == "test" else ()), *words[1:]]
        if developing
        else ["lastpole", *words]
    )
    with subprocess.Popen([str(PYTHON), "-m", *module], cwd=ROOT if developing else None) as run:
        while True:
            try:
                return run.wait()
            except KeyboardInterrupt:  # the command gets Ctrl+C too, and ends in its own way
                pass


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
