"""`lastpole app`."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path,
        typer.Argument(metavar="[FOLDER]", help="A study, or the folder that holds your studies."),
    ] = Path("studies"),
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65_535, metavar="N", help="Default: 8770, or any that is free."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Do a whole study in your browser, from the files to the brief. It needs no network."""
    import contextlib
    import threading
    import time
    import webbrowser

    from lastpole.app.server import serving

    with contextlib.suppress(KeyboardInterrupt), serving(folder, port) as address:
        print(f"The app is at {address}", flush=True)
        print("Keep this window open while you work. Press Ctrl+C here to stop.", flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        while True:
            time.sleep(60)
