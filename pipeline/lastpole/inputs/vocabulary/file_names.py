"""Lists the words by which a file that is named for no layer shows the layer that it holds."""

from lastpole.inputs.vocabulary.loads import MINI_GRID_WORDS
from lastpole.inputs.vocabulary.words import Vocabulary

_GRID = "(grid|lines?|network|feeders?|reseau|lignes?|rede?|lin[eh]as?|mv|kv)"
_PLANNED = "(planned|proposed|future|prevue?s?|projetee?s?|previst[ao]s?|propuest[ao]s?)"
_PEOPLE = "(villages?|settlements?|communit(y|ies)|localites?|aldeias?|aldeas?|poblados?|towns?)"

ROLE_OF_NAME = Vocabulary(
    "role",
    (
        ("none", "off_grid results? candidates? rail* pipe* density wind_(farms?|turbines?)"),
        ("corrections", "corrections? correcc?(oes|iones)"),
        ("mini_grids", MINI_GRID_WORDS),
        ("load_profile", "(load|demand)_(profile|curve)s? courbe_de_charge"),
        ("night_lights", "night_(time_)?lights? viirs ntl"),
        ("facilities", "facilit* schools? clinics? health hospitals? ecoles? escolas? escuelas?"),
        ("boundaries", r"boundar* adm(in)?_\d regions provinces states limites"),
        ("outlines", "outlines? contours?_des"),
        ("settlements", f"{_PEOPLE} population pop ppp"),
        ("households", "households? buildings? footprints? batiments? edificios?"),
        ("roads", "roads? estradas? carreteras?"),
        ("planned_grid", f"{_PLANNED}~{_GRID} {_GRID}~{_PLANNED}"),
        ("substations", "sub_stations? transformers? transfos? subesta*"),
        ("exclusions", "exclusions? protected_areas? parks lakes water_bodies"),
        ("irradiance", "irradiance ghi"),
        ("elevation", "elevation dem srtm"),
        ("weather", "weather tmy pvgis"),
        ("wind", "wind"),
        ("biomass", "biomass"),
        ("hydro", "hydro(power)?"),
        ("totals", "totals"),
        ("none", "grid_3"),
        ("grid", f"grid reseau (mv|power|kv|electric|distribution)~{_GRID} feeders"),
    ),
)
