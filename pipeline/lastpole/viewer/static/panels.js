// Fills the side panel and the legend.

import { brief, byId, counted, element, say, swatch, whole } from "./dom.js";
import { KEYS } from "./map.js";

const fields = byId("controls").elements;
const cells = (...contents) => element("tr", {}, ...contents.map((content) => element("td", {}, content)));

function offer(name, choices) {
  fields[name].replaceChildren(...choices.map(([value, label]) => element("option", { value }, label)));
  fields[name].disabled = choices.length < 2;
}

export function showStudy(study, results) {
  document.title = `${study.title} · lastpole`;
  say("title", study.title);
  const date = new Date(study.date).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  say("dated", `${results.find(([key]) => key === study.key)[1]}, run on ${date}`);
  byId("modelled").lastChild.textContent = study.modelled ?? "";
  byId("modelled").hidden = !study.modelled;
  say("edited", study.left_out && `Left out: ${counted(study.left_out, "place")} added or changed in another program, with no number of its own, position or technology. To change a place, give a correction and run again.`);
  const all = (names) => [["", "All"], ...names.map((name) => [name, name])];
  byId("several").hidden = results.length < 2;
  offer("result", results);
  offer("against", [["", "Nothing"], ...results.filter(([key]) => key !== study.key)]);
  offer("colour", study.colourings.filter(([key]) => key !== "change" || results.length > 1));
  offer("region", all(study.regions));
  offer("lot", all(study.lots));
  const rows = study.technologies.map(([value, label, colour]) => {
    const tick = element("input", { type: "checkbox", name: "technologies", value });
    return cells(element("label", {}, tick, swatch(colour), label), "", "", "", "");
  });
  byId("totals").tBodies[0].replaceChildren(...rows);
  byId("totals").tFoot.replaceChildren(cells("All", "", "", "", ""));
  showNotices(study.notices);
  byId("viewer").dispatchEvent(new CustomEvent("result", { bubbles: true, detail: study }));
}

function showNotices(notices) {
  const warnings = notices.filter(([, isWarning]) => isWarning).length;
  const item = ([text, isWarning]) => element("li", { className: `notice ${isWarning ? "warning" : ""}` }, text);
  byId("notes").hidden = !notices.length;
  byId("notes").firstChild.textContent = `${counted(warnings, "warning")} and ${counted(notices.length - warnings, "note")} of this run`;
  byId("notes").lastChild.replaceChildren(...notices.map(item));
}

export function showTotals(totals) {
  const rows = [...byId("totals").rows].slice(1);
  const writers = { communities: whole, population: brief, new_connections: brief, capex_usd: (usd) => `$${brief(usd)}` };
  Object.entries(writers).forEach(([name, write], column) => {
    [...totals[name], totals[name].reduce((a, b) => a + b)].forEach((value, row) => {
      Object.assign(rows[row].cells[column + 1], { textContent: write(value), title: whole(value) });
    });
  });
  const { changes } = totals;
  byId("only-changed").hidden = !changes;
  const absent = changes?.absent ? ` Not in ${changes.other}: ${counted(changes.absent, "place")}.` : "";
  say("changes", changes && `From ${changes.earlier} to ${changes.later}, the technology changes in ${counted(changes.communities, "place")}, with ${brief(changes.population)} people.${absent}`);
}

export function showLegend(dots, detail) {
  const key = (label, colour, shape) => element("div", {}, swatch(colour, shape), label);
  const drawn = Object.keys(KEYS).filter((layer) => detail[layer].features.length);
  const joined = fields.colour.value === "change" ? "and shows a change in any of them" : "in the colour of most of their people";
  const hints = [
    dots.id ? "A larger dot has more people. Click one." : `A dot joins nearby places, ${joined}. Zoom in for each place.`,
    detail.households.features.length ? "Small dots are homes. Red is a power house or transformer." : "",
  ];
  byId("legend").replaceChildren(
    element("summary", {}, dots.title),
    ...dots.legend.map(([label, colour]) => key(label, colour)),
    ...drawn.map((layer) => key(...KEYS[layer])),
    element("p", { className: "small" }, hints.join(" ")),
  );
}

/** Says that the page does not show what the address asked for. It stays until it is dismissed. */
export function showNews(text) {
  byId("news").firstChild.textContent = text;
  byId("news").hidden = !text;
}

byId("news").lastChild.addEventListener("click", () => showNews(""));
byId("legend").open = matchMedia("(min-width: 761px)").matches;
