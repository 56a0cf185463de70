@echo off
rem Double-click this on Windows to open the app. The first start installs lastpole.
cd /d "%~dp0"
set "PYTHON=py -3"
py -3 --version >nul 2>&1 || set "PYTHON=python"
%PYTHON% --version >nul 2>&1 || (
    echo lastpole needs Python. Install it from python.org, then double-click this file again.
    pause
    exit /b 1
)
%PYTHON% scripts\run.py app %* || pause
