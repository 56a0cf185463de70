// The card of the community that was clicked.

import { link } from "./address.js";
import { byId, element, swatch } from "./dom.js";

/** The card then sends the event "card", on which the app adds its own button. */
export function showCard(place, study, onPick) {
  const card = byId("community");
  card.hidden = !place;
  if (!place) return;
  const [, label, colour] = study.technologies.find(([key]) => key === place.technology);
  const row = (fact) => element("tr", {}, ...fact.map((text) => element("td", {}, text)));
  const page = (path, text) => element("a", { className: "button", href: link(path, { result: study.key, run: study.run }), target: "_blank" }, text);
  const other = ({ community_id: id, name }) => element("p", {}, "Also here: ", element("button", { className: "link", onclick: () => onPick(id) }, name));
  card.replaceChildren(
    element("h2", {}, place.name, element("button", { className: "link", onclick: () => onPick() }, "Close")),
    element("p", {}, swatch(colour), element("strong", {}, label), place.region ? ` · ${place.region}` : ""),
    element("p", { id: "reason" }, place.reason ?? ""),
    element("table", {}, ...place.facts.map(row)),
    ...place.also_here.map(other),
    element("p", { className: "actions" }, page(`sheet/${place.community_id}`, "Site sheet"), place.lot === null ? "" : page(`lot/${place.lot}`, "Its lot")),
  );
  card.dispatchEvent(new CustomEvent("card", { bubbles: true, detail: { place, study } }));
}
