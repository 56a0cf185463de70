// What the app adds to the viewer: a button to correct a place, and steps that follow its result.

import { element } from "./dom.js";

let shown;

function followResult() {
  if (!shown) return;
  for (const link of document.querySelectorAll("nav a")) link.search = new URLSearchParams({ scenario: shown });
  for (const notice of document.querySelectorAll("#stale [data-of]")) notice.hidden = notice.dataset.of !== shown;
}

document.addEventListener("refreshed", followResult);
document.addEventListener("result", ({ detail: study }) => {
  shown = study.key;
  followResult();
});

document.addEventListener("card", ({ target: card, detail: { place, study } }) => {
  const which = new URLSearchParams({ scenario: study.key, run: study.run, community: place.community_id });
  card.querySelector(".actions").append(element("a", { className: "button primary", href: `../corrections?${which}` }, "Correct"));
});
