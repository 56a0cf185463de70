"""Lists the words for the kinds of customer, and for the ways in which a place is supplied."""

from lastpole.economics.options import MINI_GRID, STAND_ALONE
from lastpole.inputs.vocabulary.words import Vocabulary

HOME, NO_LOAD = "home", "none"
GRID, NO_SUPPLY = "grid", "none"

LOADS = Vocabulary(
    "load",
    (
        ("clinic", "cottage_hospital hospital_affiliated"),
        ("school", "(primary|secondary|high|basic)_school"),
        ("hospital", r"\w*hospitals? hospitales hospitais hopita(l|ux) chu federal_medical_cent*"),
        ("clinic", r"\w*clini* \w*health* doctors? \w*dispens* matern* medic* sante saude salud"),
        ("clinic", r"\w*phc* csps cscom chps infirm* posto_de_socorros?"),
        ("school", r"\w*school* educa* colleg* colegios? universi* kinderg* academy ecoles?"),
        ("school", "lycees? liceus? liceos? escolas? escuelas? madras* scolaire enseignement"),
        ("mill", r"(saw|grain|flour|maize|rice|hammer|posho|oil)?_mill(s|ing|er)? grind* huller"),
        ("mill", "moulins? minoterie decortiqu* moinhos? moage(m|ns|ira) molinos? molienda"),
        ("pump", "pump* bore_holes? irriga* water_(works|supply|point|tower) pomp(es?|age)"),
        ("pump", "forages? chateau_d_eau bombas? bombe(o|amento) furos? pozos? riego"),
        ("welder", "weld* metal_work* soud(eur|ure|age)s? solda(dor|dura|gem)* serralh*"),
        ("cold_store", "cold_(stor|room)* ice_(plant|mak)* refrigera* freez* chambres?_froides?"),
        ("cold_store", "frigori* camaras?_fri* cuartos?_frios?"),
        ("mast", "masts? tele_?com* (cell|phone|mobile|gsm|radio)~towers? base_station bts"),
        ("mast", "antenn?[ae]s? pylones? gsm"),
        ("public", "church* mosques? temples? worship eglises? mosquees? igrejas? mesquitas?"),
        ("public", "iglesias? mezquitas? police* policia government* administra* mairie town_hall"),
        ("public", "community_(hall|cent*) offices? court_house public* institution*"),
        ("shop", "shops? stores? kiosks? markets? business* enterprises? commerc* comerci* retail"),
        ("shop", "bars? restaurant* hotels? guest_house salon barber* tailor* bakery workshops?"),
        ("shop", "productive boutiques? marches? magasins? entreprises? ateliers? lojas? tiendas?"),
        ("shop", "mercados? negocios? empresas? taller pharmac* farmacias? sme industr*"),
        (HOME, "homes? house(hold)?s? hh residen* domestic* dwellings? huts? menages? maisons?"),
        (HOME, "domestique habita* logements? casas? hogar(es)? viviendas? domicili* familias?"),
    ),
)

MINI_GRID_WORDS = (
    "(mini|micro|nano|pico|mesh)_(grid|reseau|rede?|centrale?|hydro)* minirrede?s? microrrede?s? "
    "isolated_(grid|network|system)s? (reseaux?|centres?|centrales?)_isole* "
    "(sistemas?|rede?s?)_(isolad|aislad)*"
)

SUPPLY = Vocabulary(
    "supply",
    (
        (MINI_GRID, f"{MINI_GRID_WORDS} mg"),
        (STAND_ALONE, "stand_alone home_systems? solar_homes? shs sa kits? autonom* individu*"),
        (STAND_ALONE, "domiciliar* domestic* domestiques?"),
        (NO_SUPPLY, "^(no|non|none|nil|nothing|n|0|false|aucune?|neant|nao|nenhuma?|ningun[ao]?)$"),
        (
            NO_SUPPLY,
            "un_(electrified|served|supplied|connected) ^(not|non|no|pas|nao|sans|sem|sin)",
        ),
        (NO_SUPPLY, "^off_grid$ hors_reseau candles? kerosene torch* lantern* ^(auto|least_cost)$"),
        (STAND_ALONE, "off_grid"),
        (GRID, "grid mains utility national reseau rede? interconne* extension"),
        (STAND_ALONE, "solar solaire pv gen(erator|set)s? groupe_electrogene ge(ne)?rador(es)?"),
    ),
)
