from pathlib import Path

from lastpole.settings import reference


def test_the_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "settings.md"
    assert page.read_text(encoding="utf-8") == reference.markdown(), "run `make docs`"


def test_the_page_shows_ranges_and_folds_catalogues():
    page = reference.markdown()
    assert "| **`battery.cost_per_kwh`** | `414` | $/kWh | 297 to 550 | " in page
    assert "`equipment.gensets.NAME.kw`" in page and "genset_2kw.kw" not in page
