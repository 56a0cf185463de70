"""The sites of every lot, as one CSV file that goes to bidders with their page."""

from __future__ import annotations

import codecs
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from lastpole.publish.language import Language
from lastpole.publish.report.lots.kinds import KINDS, for_tender, sites_of
from lastpole.publish.result import Result
from lastpole.publish.tables import decimals

_FORMULA = r"^\s*[=+\-@]|^[\t\r]"  # what a spreadsheet would run
_MONEY = {
    "capex_usd": "capex_{}",
    "grant_needed_usd": "grant_needed_{}",
    "planned_tariff_per_kwh": "tariff_{}_per_kwh",
}


def write_lot_sites(result: Result, path: Path) -> None:
    """Writes a row for each site, with the columns' names of the GeoPackage.

    Money is in the study's currency, which its headings name. Text that looks like a formula gets
    a `'` before it. The lots that the planner has ruled out are left out.
    """
    say = Language.of(result.settings)
    lots = pd.concat([for_tender(result.table(kind.layer))["lot_id"] for kind in KINDS])
    sites = sites_of(result, lots).drop(columns="layout")
    sites[list(_MONEY)] *= say.per_usd
    sites = sites.round({name: decimals(name) for name in sites.select_dtypes(float)})
    for name in ("source_id", "name", "region", "technology", "feeder"):
        text = sites[name].astype("string[pyarrow]")
        sites[name] = text.mask(text.str.contains(_FORMULA, na=False), "'" + text)
    if result.modelled:
        sites["warning"] = "Modelled data: not a plan"
    headings = {name: form.format(say.currency.lower()) for name, form in _MONEY.items()}
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)  # or Excel misreads accents
        rows = sites.rename(columns=headings)
        csv.write_csv(pa.Table.from_pandas(rows, preserve_index=False, nthreads=1), file)
