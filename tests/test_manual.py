"""The manual names only commands, flags, settings and pages that exist."""

import re
import shlex
from pathlib import Path

import pytest
import typer

from lastpole.cli import app
from lastpole.settings.assignments import parse_assignments
from lastpole.settings.load import flatten, load_settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = typer.main.get_command(app).commands
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_commands_have_real_flags_and_settings(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    for name, rest in re.findall(r"(?:^ *|`)lastpole ([a-z]+) ([^`\n#]*)", text, re.MULTILINE):
        if name in COMMANDS:
            flags = {flag for option in COMMANDS[name].params for flag in option.opts}
            assert set(re.findall(r"--[a-z-]+", rest)) <= flags
            words = shlex.split(rest)
            changes = [words[n + 1] for n, word in enumerate(words) if word == "--set"]
            load_settings(overrides=parse_assignments(c for c in changes if "." in c))


@each_page
def test_config_examples_load(page, tmp_path):
    for example in re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        (config := tmp_path / "example.toml").write_text(example, encoding="utf-8")
        assert load_settings(config=config) != load_settings()


@each_page
def test_links_lead_to_a_page_and_its_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


@each_page
def test_settings_that_are_named_exist(page):
    keys = flatten(load_settings("NG"))
    sections = "|".join({key.partition(".")[0] for key in keys})
    named = re.findall(rf"`((?:{sections})\.[a-z_0-9.]+)[` ]", page.read_text("utf-8"))
    files = (".csv", ".toml", ".py", ".tif", ".gpkg", ".geojson", ".parquet")
    settings = [name for name in named if not name.endswith(files) and "inputs.files" not in name]
    assert [name for name in settings if not any(key.startswith(name) for key in keys)] == []


def test_the_written_pages_are_short_enough_to_finish():
    written = [page for page in PAGES if page.name not in ("settings.md", "columns.md")]
    assert sum(len(page.read_text("utf-8").split()) for page in written) <= 20_000
