// The box that finds a place, with its list of matches. The arrow keys move in the list.

import { brief, byId, counted, element, whole } from "./dom.js";

const box = byId("search");
let places = [];
let active = 0;
let listedFor = null;

function close() {
  byId("matches").hidden = true;
  box.ariaExpanded = "false";
  box.removeAttribute("aria-activedescendant");
  listedFor = null;
}

function mark(number) {
  active = number;
  [...byId("found").children].forEach((item, n) => (item.ariaSelected = String(n === active)));
  box.setAttribute("aria-activedescendant", `found-${active}`);
  byId(`found-${active}`)?.scrollIntoView({ block: "nearest" });
}

function summary({ found, count, elsewhere }, region) {
  const where = region ? ` in ${region}` : "";
  const more = count > found.length ? ` The first ${found.length} are listed: add a comma and the region.` : "";
  const others = elsewhere ? ` Outside it: ${whole(elsewhere)}.` : "";
  return (count ? `${counted(count, "place")} found${where}.` : `No place${where} has this name.`) + more + others;
}

function wording({ name, region, population }) {
  return name + (region ? `, ${region}` : "") + (population === null ? "" : ` (${brief(population)} people)`);
}

/** `find` asks the server about a name, and `region` gives the one that is chosen. */
export function startSearch({ find, region, onChoose, onError }) {
  function choose(place) {
    close();
    if (place) onChoose(place);
  }

  async function search() {
    const name = box.value;
    if (!name.trim()) return close();
    const answer = await find(name).catch(onError);
    if (!answer || name !== box.value) return;
    [places, listedFor] = [answer.found, name];
    const item = (place, n) => element("li", { id: `found-${n}`, role: "option", onclick: () => choose(place) }, wording(place));
    byId("found").replaceChildren(...places.map(item));
    byId("match-count").textContent = summary(answer, region());
    byId("matches").hidden = false;
    box.ariaExpanded = "true";
    mark(0);
  }

  box.addEventListener("input", search);
  box.addEventListener("blur", close);
  byId("matches").addEventListener("mousedown", (event) => event.preventDefault());  // keeps the focus in the box
  box.addEventListener("keydown", async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") close();
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    if (listedFor !== box.value) await search();
    else if (step && places.length) mark((active + step + places.length) % places.length);
    if (!step && listedFor === box.value && places.length) choose(places[active]);
  });
}
