"""Lists the words for what a grid file may hold, and for levels of voltage."""

from lastpole.economics.options import MINI_GRID
from lastpole.inputs.vocabulary.loads import MINI_GRID_WORDS
from lastpole.inputs.vocabulary.words import Vocabulary

LINE, SUBSTATION, TRANSFORMER, OTHER = "line", "substation", "transformer", "other"
SUPPORT, PLANT, PLACE, ROAD, MAYBE_ROAD = "support", "plant", "place", "road", "maybe_road"
HIGH_TENSION, LOW_TENSION = "ht", "lt"

_SUBSTATION = (
    "sub_stations? sub_?stn s_s ss sous_stations? subesta(cao|coes|cion|ciones) switch_?yards? "
    "(switching|injection|transmission|distribution)_stations? bsp bulk_supply "
    "postes?_(source|de_transformation|electriques?|ht*|mt)"
)
_TRANSFORMER = (
    "transform(er|ateur|ador)* transfos? trafos? xfmrs? txs? dts? dss pmt gmt kva "
    "(postos?|centros?)_de_transforma* ^(pts?|ct)$ h_(59|61) cabines? kiosks? rmu "
    "mounted (h|double|two)_poles? plinth sur_poteau"
)
_LINE = (
    "lines? feeders? cables? spurs? overhead underground conductors? tee_off t_off "
    "lignes? departs? aerien* souterrain* linhas? lineas? alimentador* ramal* aere[ao]s?"
)
_SUPPORT = (
    "towers? poles? pylon(e)?s? portals? switch(es)? insulators? terminals? meters? "
    "^joints?$ "
    "poteaux? supports? compteurs? torres? apoyos? apoios? contador* medidor* "
    "postes?_(de|em|en)_(mad|hormig|concret|beta|beto|bois|ferro|acero)*"
)
_PLANT = (
    "plants? diesel generators? dams? (power|generating|hydro*)_(stations?|house) "
    "solar_(farm|park)s? "
    "centrales? barrages? usinas? plantas? central_(ele|hidr|term|sol)*"
)
_NO_PART_OF_THE_GRID = (
    "rail(way|road)?s? pipe_lines? (water|sewer|telephone|fence|contour)_lines? boundar* "
    "fib(re|er) chemin_de_fer ferro(via|carril) limites? frontieres? fron?teiras? fronteras?"
)

POINTS = Vocabulary(
    "asset",
    (
        (MINI_GRID, f"{MINI_GRID_WORDS} ^mg$ isolated off_grid"),
        (TRANSFORMER, "(distribution|pole)_(transformers?|sub_stations?)"),
        (SUBSTATION, _SUBSTATION),
        (TRANSFORMER, _TRANSFORMER),
        (SUPPORT, _SUPPORT),
        (PLANT, _PLANT),
        (
            PLACE,
            "(police|bus|petrol|fuel|filling|railway|pump*)_stations? postes?_de_(sante|police)",
        ),
        (SUBSTATION, "stations? postes?"),
        (SUPPORT, _LINE),
        (SUBSTATION, r"\d+_kv"),
        (PLACE, "villages? settlements? communit* towns? hamlets? camps? households? houses?"),
        (PLACE, "customers? schools? clinics? hospitals? health* church* mosques? markets? mills?"),
        (PLACE, "bore_holes? bridges? photos? localit* hameaux? villes? ecoles? sante aldeias?"),
        (PLACE, "povoa* comunidad* vilas? escolas? saude aldeas? pueblos? poblad* caserios?"),
        (PLACE, "localidad* escuelas? salud"),
    ),
)

LINES = Vocabulary(
    "asset",
    (
        (MINI_GRID, MINI_GRID_WORDS),
        (LINE, r"\d+_kv (power|mv|hv|lv|ht|lt)_lines?"),
        (OTHER, _NO_PART_OF_THE_GRID),
        (ROAD, "(gravel|dirt|earth|tar*|paved|unpaved|access|feeder|main|trunk|rural)_roads?$"),
        (LINE, f"{_LINE} mv hv lv ht[ab]? lt mt bt swer"),
        (ROAD, "^(roads?|highways?|streets?|foot_?paths?|pistes?|estradas?|rodovias?|caminh?os?)"),
        (
            ROAD,
            "^(carreteras?|chemins?|sentiers?|routes?_(nationale|regionale|de|d)*) "
            "^(track|routes)$",
        ),
        (OTHER, "^(rivers?|streams?|rivieres?|fleuves?|rios?)$"),
        (
            MAYBE_ROAD,
            "roads? rd highways? streets? rivers? streams? rivieres? fleuves? rios?",
        ),
    ),
)

_LEVELS = (
    ("mv", "mv mt hta (medium|med)_(voltage|tension) moyenne_tension media_tens(ao|ion) swer"),
    ("mv", "transmission~distribution"),
    ("hv", "e?hv eht htb tht high_voltage haute_tension alta_tens(ao|ion) transmission"),
    ("hv", "(lineas?|linhas?|rede?)_(de_)?m?at transmis(sao|ion) (lignes?|reseau)_de_transport"),
    (HIGH_TENSION, "ht h_t high_tension"),
    ("lv", "lv bt low_(voltage|tension) basse_tension (baixa|baja)_tens(ao|ion)"),
    ("lv", "service_(drop|line|cable)s?"),
    (LOW_TENSION, "lt l_t"),
)
# A name such as "High Street" or "Line at Kano" says nothing of voltage; a column's "High" does.
LEVEL_IN_NAME = Vocabulary("level", _LEVELS)
LEVELS = Vocabulary(
    "level",
    (
        *_LEVELS,
        ("mv", "medium moyenne media (minor_)?distribu(tion|icao|cion)"),
        ("lv", "low basse baixa baja"),
        ("hv", "high haute alta ^m?at$ transporte?"),
    ),
)
