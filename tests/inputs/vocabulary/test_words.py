"""What planners' words mean."""

import unicodedata

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lastpole.inputs.vocabulary.areas import AREAS, cost_factors
from lastpole.inputs.vocabulary.assets import LEVEL_IN_NAME, LEVELS, LINES, POINTS
from lastpole.inputs.vocabulary.loads import LOADS, SUPPLY
from lastpole.inputs.vocabulary.status import STATUS, STATUS_IN_NAME
from lastpole.inputs.vocabulary.words import as_words

STATUSES = {
    "existing": "Existing|Operational|In service|Commissioned|Energised|Energized|Completed|Built"
    "|Construction completed|Existing, upgrade planned|Under rehabilitation|Existant|Existante"
    "|En service|En exploitation|Réalisé|Construite|Opérationnel|Existente|Em operação|Construída"
    "|Em serviço|En servicio|En operación|Operativa|Concluído|Active|100% complete",
    "planned": "Planned|Not built|Not yet built|To be built|To be constructed|Under construction"
    "|Being constructed|Ongoing|On-going|Under procurement|Tendered|Funded|Committed|U/C|Future"
    "|Completed but not energised|Awaiting commissioning|60% complete|Incomplete|Non-existent"
    "|Not yet operational|Prévu|Prévue|Projeté|En projet|En cours|En construction|À construire"
    "|Non réalisé|Pas encore construit|Programmé|Planeada|Planejada|Prevista|Em construção|Em obras"
    "|Não construída|Em curso|Planificada|Proyectada|En construcción|En ejecución|Por construir"
    "|No construido|En licitación|approved_or_building|Pipeline",
    "proposed": "Proposed|Under study|Candidate|in_evaluation|Feasibility|Proposé|À l'étude"
    "|Proposta|Em estudo|Propuesta|En estudio",
    "closed": "Disused|Abandoned|Decommissioned|Out of service|Not in service|Non-functional"
    "|Not working|Vandalised|Cancelled|Inactive|Hors service|Démantelée|En panne|Desativada"
    "|Fora de serviço|Fuera de servicio|Inoperante",
    "unclear": "Existing/Planned|Not planned|Rehabilitation",
    "": "Phase 2|B|Lot 4|7|Unknown",
}
WORDS = {
    STATUS: STATUSES,
    STATUS_IN_NAME: {
        "planned": "Planned 33kV|Future extension|Ligne MT prévue|Lignes projetées"
        "|Linha em construção"
        "|Línea proyectada|33kV line (under construction)|planned_lines|PlannedLines",
        "proposed": "Proposed 33kV line|Línea propuesta|Proposed spur from existing line",
        "existing": "Existing 33kV line|Réseau existant|Rede existente"
        "|Existing line, planned upgrade",
        "closed": "Abandoned feeder",
        "unclear": "Existing and proposed lines|New lines|Nouvelle ligne",
        "": "Plantation feeder|National Integrated Power Project|New Bussa|Master Plan"
        "|Plan de Ayala"
        "|Spur from existing line|Nova Mambone",
    },
    POINTS: {
        "transformer": "Pole Mounted|H-Pole|Ground mounted|pole-mounted transformer|DT 14|50 kVA"
        "|Poste H61|Transformateur sur poteau|Posto de transformação|Transformador en poste",
        "substation": "Substation|Sub-station|Kabwe S/S|Poste source|Subestação|Subestación",
        "support": "tower|Pole 12|Pylône|Poteau|Poste de madera",
        "plant": "Power station|plant|Centrale|Solar farm",
        "mini_grid": "mini_grid|Minigrid|Solar mini-grid|Mini-réseau|Mini-rede|Minirred|Microgrid",
        "place": "Village|Primary school|Aldeia|Localité|Police station",
    },
    LINES: {
        "line": "Zaria Road feeder|33kV along access road|Ligne MT|Linha|minor_line|Line route",
        "road": "Gravel road|Access roads|Feeder road|Road to Alpha|Piste|Estrada"
        "|Route nationale 4",
        "other": "Railway line|Pipeline|District boundary|River",
        "maybe_road": "Zaria Road",
    },
    LEVELS: {
        "lt": "LT Line|L.T.",
        "lv": "BT|Basse tension|Baixa tensão|Baja tensión|low|LV distribution",
        "mv": "MV|MT|HTA|Moyenne tension|Média tensão|Media tensión|medium|distribution",
        "hv": "HV|HTB|THT|Haute tension|Alta tensão|AT|Transmission|high",
        "ht": "HT|HT Line|H.T.|High tension",
    },
    LEVEL_IN_NAME: {"": "High Street|Line at Kano|Low Veld", "hv": "Linha AT"},
    LOADS: {
        "school": "primary_only school|École primaire|Escola|Escuela|education",
        "clinic": "PHC|health centre|healthpostdispensary|cottagehospital|Centre de santé"
        "|Posto de saúde",
        "hospital": "District hospital|generalhospital|Hôpital|Hospital rural",
        "mill": "Maize mill|Posho mill|Moulin|Moinho|Molino",
        "pump": "Borehole|Water pump|Forage|Bomba de água",
        "welder": "Welding shop|Soudeur|Soldador",
        "cold_store": "cold_store|Cold room|Chambre froide|Câmara fria",
        "mast": "telecom tower|Phone mast|BTS|Antenne",
        "shop": "enterprise|Shop|Boutique|Loja|Tienda",
        "public": "public_service|Church|Mosquée",
        "home": "household|Residential|Ménage|Vivienda",
    },
    SUPPLY: {
        "grid": "grid|National grid|grid_extension|Réseau|Rede nacional|on-grid",
        "mini_grid": "mini_grid|40 kW solar mini-grid|Mini-réseau|Isolated grid|MG",
        "stand_alone": "stand_alone|SHS|Solar home system|Kit solaire|Off-grid solar",
        "none": "none|No|No grid|Not connected|Aucun|off-grid",
    },
    AREAS: {
        "water": "riverbank|Lake|reservoir|waterbody|wetland|Rivière|Plan d'eau|Lagoa|Río|Embalse",
        "park": "National Park|nature_reserve|Forêt classée|Lake Manyara National Park"
        "|Área protegida",
        "": "military|cemetery",
    },
}
EVERY = [(v, m, w) for v, by in WORDS.items() for m, words in by.items() for w in words.split("|")]


@pytest.mark.parametrize("vocabulary", WORDS, ids=lambda vocabulary: vocabulary.topic)
@pytest.mark.parametrize("padding", [0, 300])
def test_usual_words(vocabulary, padding):
    expected = {word: meaning for v, meaning, word in EVERY if v is vocabulary}
    texts = pd.Series([*expected, *map(str, range(padding))])  # many are matched another way
    found = dict(zip(expected, vocabulary.meanings(texts), strict=False))
    assert {word: meaning for word, meaning in found.items() if meaning != expected[word]} == {}


@given(
    st.sampled_from([entry for entry in EVERY if entry[0] is STATUS]),
    st.sampled_from([str.upper, str.lower, str.title, lambda s: unicodedata.normalize("NFD", s)]),
    st.sampled_from([" ", "_", "-", "  ", "\u00a0"]),
)
def test_a_status_means_the_same_however_it_is_typed(entry, spell, gap):
    _, meaning, word = entry
    assert STATUS.meaning(f" {spell(word).replace(' ', gap)}\t") == meaning


@given(st.sampled_from(["Not", "Non", "Não", "No", "Never"]), st.data())
def test_a_denial_is_never_existing(denial, data):
    word = data.draw(st.sampled_from(STATUSES["existing"].split("|")))
    assert STATUS.meaning(f"{denial} {word}") != "existing"


@given(st.text())
def test_any_text_has_a_meaning_or_none_and_the_config_overrules_it(text):
    assert STATUS.meaning(text) in STATUSES
    assert STATUS.meaning(text, {text: "closed"}) == "closed"


def test_an_areas_factor_is_its_own_then_its_words_then_its_classs():
    kinds = ["riverbank", "Lake", "Game reserve", "military", None, "riverbank"]
    areas = pd.DataFrame({"kind": pd.array(kinds, "string"), "cost_factor": [*[np.nan] * 5, 1.5]})
    factors = {"water": 10, "lake": 30, "park": "forbidden", "other": 4}
    assert list(cost_factors(areas, factors)) == [10, 30, np.inf, 4, 4, 1.5]


@given(st.text("abKV019 _-%/.\t\n\x1f", max_size=12))
def test_a_text_has_the_same_words_whatever_else_its_column_holds(text):
    assert as_words([text])[0] == as_words([text, "Prévu"])[0]
