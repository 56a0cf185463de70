// Joins the controls, the map and the server. The address holds the whole view.

import { get, link, readAddress, set, state, viewInAddress, writeAddress } from "./address.js";
import { showCard } from "./card.js";
import { decimalMark, fillForm, startControls } from "./controls.js";
import { byId, say } from "./dom.js";
import { PlanMap } from "./map.js";
import * as panels from "./panels.js";
import { startSearch } from "./search.js";

const NO_MAP = "This browser cannot draw the map, as WebGL is off. Try another browser.";

let study, map, shownPlace;
let turn = 0;
let moving = false;  // the page itself is moving the map, and will refresh it

const withView = (path, more) => link(path, { ...Object.fromEntries(state), ...map?.window, ...more });
const ask = (path, more) => get(withView(path, more));

function move(how) {
  moving = true;
  if (map) how();
  moving = false;
}

/** Opens the result that the address names. Where that is gone or was run again, the page says so. */
async function openResult(isLatest) {
  const { results } = await get("api/results");
  const isOpen = (key) => results.some(([open]) => open === key);
  const first = [state.get("result"), byId("viewer").dataset.result].find(isOpen);
  const opened = await get(link("api/study", { result: first ?? "" }));
  await map?.ready;
  if (!isLatest()) return;
  const label = results.find(([key]) => key === opened.key)[1];
  const lost = ["result", "against"].filter((name) => state.has(name) && !isOpen(state.get(name)));
  const replaced = state.has("run") && state.get("run") !== opened.run;
  const gone = lost.map((name) => `"${state.get(name)}"`).join(" and ");
  if (lost.length) panels.showNews(`This view was of ${gone}, which is not open. You see ${label}.`);
  else if (replaced) panels.showNews(`${label} was run again after this view was made. You see the new result.`);
  if (lost.includes("result") || replaced) for (const name of ["community", "lot"]) set(name);
  if (lost.length) for (const name of ["against", "changed", "colour"]) set(name);
  set("result", opened.key);
  set("run", opened.run);
  const hasView = viewInAddress();
  const isElsewhere = lost.includes("result") || (study && study.key !== opened.key);
  study = opened;
  panels.showStudy(study, results);
  map?.showStudy(study);
  move(() => (!hasView || (isElsewhere && !map.shows(study.bounds))) && map.fit(study.bounds));
}

/** Brings the page in line with the state. Of refreshes that overlap, only the last is shown. */
async function refresh({ fit = false, again = false } = {}) {
  const mine = ++turn;
  const isLatest = () => mine === turn;
  document.body.ariaBusy = "true";
  try {
    if (again || study?.key !== state.get("result") || study.run !== state.get("run")) await openResult(isLatest);
    if (!isLatest()) return;
    fillForm();
    if (fit) {
      const { bounds } = await ask("api/totals");
      move(() => map.fit(bounds));
    }
    if (map) set("view", map.view.join("/"));
    writeAddress();
    for (const ending of ["csv", "kml"]) byId(ending).href = withView(`selection.${ending}`, { decimal: decimalMark() });

    const totals = ask("api/totals").then((found) => isLatest() && panels.showTotals(found));
    const [dots, detail] = await Promise.all([map && ask("api/dots"), map && ask("api/detail"), totals]);
    if (!isLatest()) return;
    if (map) {
      map.showDots(dots);
      map.showDetail(detail);
      map.showBaseMap(state.has("base_map") && study.base_map);
      panels.showLegend(dots, detail);
    }
    await showPicked();
    say("error", map ? "" : NO_MAP);
    await map?.drawn();
  } catch (error) {
    if (isLatest() && error.outdated && !again) return refresh({ again: true });
    if (isLatest()) say("error", error.message);
  }
  if (isLatest()) document.body.ariaBusy = "false";
}

/** Takes a step that the Back button undoes. */
function step(options) {
  writeAddress(true);
  return refresh(options);
}

async function showPicked() {
  const id = state.get("community");
  const wanted = id && [id, study.key, study.run, state.get("against")].join();
  if (wanted === shownPlace) return;
  const place = id && (await ask(`api/community/${Number(id)}`));
  if (id !== state.get("community")) return;
  shownPlace = wanted;
  showCard(place, study, pick);
  map?.showPicked(place);
}

function pick(id) {
  set("community", id);
  step();
}

function jump(how) {
  move(how);
  if (map) set("view", map.view.join("/"));
  step();
}

function followAddress() {
  readAddress();
  if (study && !state.has("result")) set("result", study.key);
  const view = viewInAddress();
  if (view) move(() => map.goTo(...view));
  refresh();
}

startControls((name) => {
  if (name === "result") panels.showNews("");
  step({ fit: ["region", "lot"].includes(name) && !state.has("in_view") });
});

startSearch({
  find: (name) => ask("api/search", { name }),
  region: () => state.get("region"),
  onError: (error) => void (error.outdated ? refresh({ again: true }) : say("error", error.message)),
  onChoose(place) {
    set("community", place.community_id);
    jump(() => map.goTo(place.mapped ? 14.5 : 11, place.lat, place.lon));
  },
});

byId("whole").addEventListener("click", () => study && jump(() => map.fit(study.bounds)));
addEventListener("popstate", followAddress);

// The map starts while the server is still opening the result.
try {
  map = new PlanMap({
    onMove: () => study && !moving && refresh(),
    onPick: (id) => study && pick(id),
    onTiles: (failed) => (byId("tiles").hidden = !failed),
  });
} catch {
  byId("whole").hidden = true;
}
followAddress();
