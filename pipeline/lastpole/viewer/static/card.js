// The card of the community that was clicked.

import { byId, element, swatch } from "./dom.js";

/** The card then sends the event "card", on which the app adds its own button. */
export function showCard(place, study, sheet, onClose) {
  const card = byId("community");
  card.hidden = !place;
  if (!place) return;
  const [, label, colour] = study.technologies.find(([key]) => key === place.technology);
  const row = (fact) => element("tr", {}, ...fact.map((text) => element("td", {}, text)));
  card.replaceChildren(
    element("h2", {}, place.name, element("button", { className: "link", onclick: onClose }, "Close")),
    element("p", {}, swatch(colour), element("strong", {}, label), place.region ? ` · ${place.region}` : ""),
    element("p", { id: "reason" }, place.reason ?? ""),
    element("table", {}, ...place.facts.map(row)),
    element("p", { className: "actions" }, element("a", { className: "button", href: sheet, target: "_blank" }, "Site sheet")),
  );
  card.dispatchEvent(new CustomEvent("card", { bubbles: true, detail: { place, study } }));
}
