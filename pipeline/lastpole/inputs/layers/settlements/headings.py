"""Lists the fields of a settlement table, with the headings that mean or resemble each."""

from lastpole.inputs.layers import loads
from lastpole.inputs.layers.settlements import access, publishers, site_facts
from lastpole.inputs.parsing.columns import POSITION_FIELDS, LayerSpec

_YEAR = r"(est|estimate|estimated|total)?((19|20)\d\d)?"
_NUMBER_OF = access.NUMBER_OF
_GRID = "(grid|mv|line|network|substation|transformer|reseau|rede?)"
REGION = (
    "state province admin_1 adm1 adm1_name adm1_(en|fr|pt|es) admin1_name admin_cgaz_1 name_1 "
    "(state|region|province)_name provincia regiao"
)
SPEC = LayerSpec(
    {
        **POSITION_FIELDS,
        "id": "source_id (settlement|village|community|cluster|site)_(id|code) geohash mgrs_code "
        "code osm_id",
        "name": "(settlement|village|community|place|town|locality|site|set)_name settlement "
        "village community town locality nom nome nombre localite "
        "nombre(dela|del)?(comunidad|localidad|aldea|pueblo) aldeia localidade? comunidade? "
        "nom_loc",
        "region": REGION,
        "population": "pop_start_year pop pop_un_adj "
        f"(total|tot|est|estimated)?pop(ulation)?{_YEAR} "
        f"{_NUMBER_OF}(people|persons|inhabitants|residents) population(people|persons) "
        f"{_NUMBER_OF}(population|habitants|personnes|habitantes|pessoas|personas) "
        f"(populacao|poblacion|population)(totale?|estim(ee|ada))?{_YEAR} "
        "pob(tot(al)?)?",
        "population_thousands": f"(total)?pop(ulation)?{_YEAR}(in|en|x)?"
        "(1?000s?|thousands|milliers)",
        "households": f"hh {_NUMBER_OF}(households?|hhs?|homes|houses|dwellings)(count)?{_YEAR} "
        f"num_connections {_NUMBER_OF}(menages|foyers|hogares|viviendas|familias|families) "
        f"{_NUMBER_OF}(agregados(familiares)?|domicilios) tvivhab",
        "people_per_km2": "(pop(ulation)?|people|persons|hab(itantes|itants)?)?"
        "(densit[ey]|densidade?)?"
        "(people|persons|hab)?(per|par|por)?(km2|sqkm)(?<!^km2)(?<!^sqkm)",
        "buildings": f"{_NUMBER_OF}(buildings|structures) (building|bldg|bld)_count building_c "
        f"{_NUMBER_OF}(batiments|edificios)",
        "area_km2": "grid_cell_area hull_area area_sq_km sq_km km2 (superficie|surface)(en|em)?km2",
        "area_ha": "hectares (superficie|surface)(en|em)?ha",
        "area_m2": "area_sq_m",
        "core_share": "share_(in)?_core",
        "urban": "is_urban urban_rural rural_urban",
        "type": "(settlement|sett)_type",
        "tier": "(mtf|demand)_tier",
        "schools": f"{_NUMBER_OF}(schools|educationfacilities|ecoles|escolas|escuelas)",
        "clinics": f"{_NUMBER_OF}(clinics|health(facilities|cent(re|er)s)|centressante)",
        "has_school": "has_education_facility has_schools",
        "has_clinic": "has_health_facility has_clinics",
        "school_demand": "education_demand",
        "clinic_demand": "health_demand",
        "forced_technology": "(forced?|imposed|pinned|override)_(tech|technology|option) "
        "technologie_imposee tecnologia_(imposta|impuesta|forzada)",
        **loads.energy_fields("demand_"),
        **access.FIELDS,
        **site_facts.FIELDS,
    },
    needs=(("population", "households", "buildings", "population_thousands", "people_per_km2"),),
    shapes=(0, 2),
    layers="settlement|village|communit|cluster|extent|town",
    preferred=publishers.preferred_headings,
    look_alikes={
        access.LOOKS_LIKE_HOURS: ("grid_hours",),
        "(planned|propos|futur).*(dist|km)|(dist|km).*(planned|propos|futur)": (
            "planned_grid_km",
            "planned_grid_m",
        ),
        "dist.*mini|(mini|^mg).*dist": ("mini_grid_km",),
        "(hv|htb).*(dist|km)|(dist|km).*(hv|htb)": ("hv_km", "hv_m"),
        "(road|route|estrada|carretera).*(dist|km)|(dist|km).*(road|route|estrada|carretera)": (
            "road_km",
            "road_m",
        ),
        f"{_GRID}.*(dist|km)|(dist|km).*{_GRID}": ("grid_km", "grid_m"),
        "^suppl(y|ier)|minigrid|^shs|source(of)?(power|elec|ener)|(power|energy|elec.*)source": (
            "supplied_by",
        ),
        "kwh|demand|consum(ption|o)|consommation": tuple(loads.energy_fields("demand_")),
        "(anchor|peak|load|productive).*kw|^(anchor|peak)|^(n|num|no)?(of)?(mills|hospitals)$": (),
        "^(un|non)(elec|served|connected)|without(elec|access)|^(hh|household)size": (),
        "^(least|chosen|preferred|selected)?(cost)?(techno|tecnolog|tech$|solution$)": (
            "forced_technology",
        ),
        f"{access.LOOKS_LIKE_SUPPLY}|^status$|^populati1": access.STATED,
        "^(size|surface|superficie)$|^area(acres|sqmi.*)?$": ("area_km2", "area_ha", "area_m2"),
        "^(n|num|no|nb|total|howmany).*(households|menages|hogares)|^households": ("households",),
        "^pop(ulation)?(est|tot|count|size|num|\\d)|habitant": (
            "population",
            "population_thousands",
        ),
        "^milieu|^urban|^rural$|^zona$": ("urban",),
        "^(ghi|solar(rad|irr)|irradia)": ("ghi", "pv_kwh_kwp_year"),
    },
)
