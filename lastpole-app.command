#!/bin/sh
# Double-click this on macOS to open the app. The first start installs lastpole.
cd "$(dirname "$0")" || exit 1
if ! python3 --version >/dev/null 2>&1; then
    echo "lastpole needs Python. Install it from python.org, then double-click this file again."
    exit 1
fi
exec python3 scripts/run.py app "$@"
