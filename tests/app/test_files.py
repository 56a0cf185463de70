"""Taking files in, changing how they are read, and correcting places."""

import html
import io
import re
import zipfile

import lastpole
from lastpole.inputs.corrections_file import read_rows
from lastpole.settings.load import load_settings


def totals(app, role):
    card = html.unescape(app.get("study/East/files").text).partition(f'id="{role}"')[2]
    return " ".join(re.sub("<[^>]+>", " ", card.partition("</section>")[0]).split())


def use(app, name, content, role, **more):
    assert app.upload(name, content).ok
    return app.post("study/East/files/use", file=f"incoming/{name}", role=role, confirmed=1, **more)


def test_a_columns_meaning_is_changed_undone_and_forgotten_with_its_file(app, study):
    table = b"name,lon,lat,population,Census\nA,9.1,11.1,100,700\nB,9.2,11.2,100,800\n"
    use(app, "Survey 2.csv", table, "settlements")
    assert "200 people" in totals(app, "settlements")
    change = {"role": "settlements", "heading": "Census"}
    app.post("study/East/files/column", **change, field="population")
    assert re.search(
        "1,500 people.*Before your last change.*200 people", totals(app, "settlements")
    )
    app.post("study/East/files/option", setting="inputs.files.settlements")
    assert re.search("200 people.*Before", totals(app, "settlements"))
    app.post("study/East/files/column", **change, field="population")
    use(app, "Survey 3.csv", table, "settlements")
    assert not load_settings("NG", study / "config" / "NG.toml").inputs.files
    assert len(list(study.glob("removed/*/layers/NG/settlements*"))) == 2


def test_a_unit_is_chosen_from_its_list(app, study):
    use(app, "a.csv", b"lon,lat,population,area_km2\n9.1,11.1,900,50\n", "settlements")
    assert re.search(r'Unit of area_km2.*?value="ha"', app.get("study/East/files").text, re.DOTALL)
    setting = "inputs.files.settlements.units"
    assert app.post("study/East/files/option", setting=setting, entry="area_km2", value="ha").ok
    assert 'value="ha" selected' in app.get("study/East/files").text


def test_one_zip_serves_as_two_layers(app, study):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("villages.csv", "lon,lat,population\n9.1,11.1,321\n")
        archive.write(study / "layers" / "NG" / "grid.geojson", "lines.geojson")
    use(app, "All data.zip", packed.getvalue(), "settlements", keep="on")
    app.post("study/East/files/use", file="incoming/All data.zip", role="grid", confirmed=1)
    assert "321 people" in totals(app, "settlements") and "km of MV line" in totals(app, "grid")
    assert not list((study / "incoming").iterdir())


def test_a_misnamed_file_in_the_folder_is_offered_like_a_dropped_one(app, study):
    layers = study / "layers" / "NG"
    (layers / "grid.geojson").rename(layers / "Reseau.geojson")
    (layers / "README.txt").write_text("Ours")
    assert (
        re.findall('name="file" value="(.*?)"', app.get("study/East/files").text)
        == ["layers/NG/Reseau.geojson"] * 2
    )
    app.post("study/East/files/use", file="layers/NG/Reseau.geojson", role="grid")
    assert "km of MV line" in totals(app, "grid")


def test_a_place_is_added_a_lot_is_kept_and_an_old_card_is_refused(app, study):
    new = {"name": "=Sabo", "population": "300", "lon": "9.4", "lat": "11.2"}
    assert "give a number" in app.post("study/East/corrections", **new | {"lat": "north"}).text
    assert app.post("study/East/corrections", **new).ok
    assert app.post("study/East/corrections/pin", lot=1).ok
    added, *pinned = read_rows(study / "layers" / "NG")
    assert added.items() >= {**new, "name": "Sabo", "action": "add"}.items()
    sites = lastpole.read_result(study / "outputs" / "NG" / "NG.gpkg").select(
        "communities", lot_id=1
    )
    assert [row["lot"] for row in pinned] == ["1"] * len(sites) != []
    stale = app.post("study/East/corrections?community=1&run=earlier", population=5)
    assert "has been run again" in stale.text
