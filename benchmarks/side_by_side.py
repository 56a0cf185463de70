"""Whole runs against another version: `python -m benchmarks.side_by_side [OTHER] [case...]`.

OTHER is a checkout or a git commit; by default the release that the targets are shares of. The two
take turns, and each figure is the median of `--pairs` pairs. `rerun` sets a run with kept work and
one changed setting against a whole run, both by this checkout.
"""

from __future__ import annotations

import argparse
import io
import os
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from benchmarks.whole_runs import DATA, Usage, measure, tiled_djibouti, tiled_zambia

HERE = Path(__file__).resolve().parents[1]
RELEASE = "12f2ba7"
RERUN, RERUN_SHARE = "rerun", 0.5

# Each case's arguments, from a scratch folder, and its target as a share of the release's time.
STUDIES: dict[str, tuple[Callable[[Path], Sequence[object]], float]] = {
    "village": (lambda _: ("NG", "--layers", DATA / "banaka"), 0.6),
    "starter": (lambda _: ("NG",), 0.65),
    "djibouti": (lambda scratch: ("DJ", "--settlements", tiled_djibouti(scratch, 68)), 0.55),
    "nigeria": (lambda _: ("NG", "--layers", DATA / "nigeria"), 0.75),
    "buildings": (lambda scratch: ("ZM", "--layers", tiled_zambia(scratch, 1_000_000)), 1.0),
}
# Each pair takes another value, so that no rerun repeats an earlier one.
CHANGES = {
    "tariff": lambda pair: f"financing.grid_tariff_per_kwh={0.11 + 0.01 * pair:.2f}",
    "budget": lambda pair: f"rollout.budget_per_year={(5 + pair) * 10**8}",
    "lot size": lambda pair: f"lots.max_sites={7 + pair}",
}


def screen(scratch: Path, checkout: Path, *arguments: object) -> Usage:
    """Runs a study into an empty folder."""
    shutil.rmtree(scratch / "out", ignore_errors=True)
    verbose = ["--verbose"] if checkout == HERE else []
    return measure(scratch, "screen", *arguments, *verbose, "--out", "out", checkout=checkout)


def report(work: str, pairs: Sequence[tuple[Usage, Usage]], target: float) -> None:
    shares = [ours.seconds / other.seconds for other, ours in pairs]
    before, after = (
        f"{median(one.seconds for one in side):.1f} s, {max(one.gigabytes for one in side):.2f} GB"
        for side in zip(*pairs, strict=True)
    )
    stolen = max(one.stolen for pair in pairs for one in pair)
    print(
        f"{work}: {after}, against {before}. Share {median(shares):.2f} "
        f"({min(shares):.2f} to {max(shares):.2f}), target {target}: "
        f"{'met' if median(shares) <= target else 'MISSED'}. Up to {stolen:.0%} of CPU stolen.",
        flush=True,
    )


def rerun(scratch: Path, count: int) -> None:
    screen(scratch, HERE, "NG", "--keep-work")
    pairs: dict[str, list[tuple[Usage, Usage]]] = {name: [] for name in CHANGES}
    for pair in range(count):
        whole = screen(scratch, HERE, "NG")
        for name, change in CHANGES.items():
            again = screen(scratch, HERE, "NG", "--keep-work", "--set", change(pair))
            pairs[name].append((whole, again))
    for name, found in pairs.items():
        report(f"starter, kept work and another {name}", found, RERUN_SHARE)


def checkout_of(other: str, scratch: Path) -> Path:
    if Path(other, "pipeline").is_dir():
        return Path(other).resolve()
    packed = subprocess.check_output(["git", "archive", other], cwd=HERE)
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        archive.extractall(scratch / "other", filter="data")
    return scratch / "other"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"OTHER, and any of {', '.join(STUDIES)}, {RERUN}")
    parser.add_argument("--pairs", type=int, default=3)
    given = parser.parse_args()
    cases = [name for name in given.names if name in (*STUDIES, RERUN)] or [*STUDIES, RERUN]
    other = next((name for name in given.names if name not in cases), RELEASE)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        os.environ["LASTPOLE_CACHE"] = str(scratch / "cache")
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        checkouts = (checkout_of(other, scratch), HERE)
        for checkout in checkouts:
            screen(scratch, checkout, "NG")  # compiles what is not compiled yet
        for case in cases:
            if case == RERUN:
                rerun(scratch, given.pairs)
                continue
            arguments, target = STUDIES[case]
            study = arguments(scratch)
            pairs = [
                (screen(scratch, checkouts[0], *study), screen(scratch, HERE, *study))
                for _ in range(given.pairs)
            ]
            report(case, pairs, target)


if __name__ == "__main__":
    main()
