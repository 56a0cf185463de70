// What every page of the app does: it sends its forms, and keeps itself up to date.

import { byId } from "./dom.js";
import { startForms } from "./forms.js";
import { busy, followJobs, refresh } from "./refresh.js";

/** Goes to the field or file that a warning has linked to. */
function showTarget() {
  const target = !byId("viewer") && location.hash && byId(decodeURIComponent(location.hash.slice(1)));
  if (!target) return;
  target.scrollIntoView({ block: target.matches(".setting") ? "center" : "start" });
  if (target.matches(".setting")) target.querySelector("input, select").focus({ preventScroll: true });
}

startForms();
followJobs();
// Another tab, or the command line, may have changed the study meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("pageshow", ({ persisted }) => persisted && refresh());
busy(async () => {
  if (document.querySelector("[data-unread]")) await refresh();
  // The browser makes its own jump as the page loads, which would take the focus away again.
  if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
  showTarget();
});
