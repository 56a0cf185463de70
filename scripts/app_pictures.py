"""Takes the manual's pictures of the app, from a run of the starter set. It needs Chromium.

.venv/bin/python -m scripts.app_pictures
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

import lastpole
from lastpole.app.server import serving
from tests.viewer.chromium import chromium, settle

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
WINDOW = {"width": 1200, "height": 720}
RUN_MS = 900_000


def shot(page: Page, part: str | None = None) -> Image.Image:
    settle(page)
    return Image.open(io.BytesIO((page.locator(part) if part else page).screenshot()))


def save(name: str, *shots: Image.Image) -> None:
    """Puts the shots side by side, in few colours to keep the file small."""
    picture = Image.new("RGB", (sum(one.width + 8 for one in shots) - 8, shots[0].height), "white")
    for number, one in enumerate(shots):
        left = sum(earlier.width + 8 for earlier in shots[:number])
        picture.paste(one, (left, picture.height - one.height))
    PICTURES.mkdir(exist_ok=True)
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(PICTURES / name, optimize=True)


def village_view(result: Path) -> str:
    """Gives the map's address for a mini-grid of about 300 mapped homes."""
    routed = lastpole.read_result(result).table("mini_grids").query("layout == 'routed'")
    site = routed.loc[(routed["households"] - 300).abs().idxmin()]
    return f"community={site['community_id']}&view=15.7/{site['lat']}/{site['lon'] + 0.001}"


def main(folder: Path) -> None:
    with serving(folder, port=0) as address, chromium() as browser:
        page = browser.new_page(viewport=WINDOW)
        page.goto(address)
        page.get_by_role("button", name="Try the starter set").click()
        page.wait_for_selector("text=Up to date", timeout=RUN_MS)
        study = page.url.rpartition("/")[0]

        page.goto(f"{study}/files")
        save("files.png", shot(page, "#settlements"))
        page.goto(f"{study}/assumptions")
        save("assumptions.png", shot(page).crop((0, 0, WINDOW["width"], 620)))
        page.goto(f"{study}/map/")
        whole = shot(page, "#viewer")
        page.goto("about:blank")
        page.goto(f"{study}/map/#{village_view(next(folder.glob('*/outputs/NG/NG.gpkg')))}")
        close = shot(page, "main")
        save("map.png", whole, close)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
