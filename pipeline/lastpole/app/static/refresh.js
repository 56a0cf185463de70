// Brings a page up to date. The server writes every page, and a part that has changed is swapped in.

import { byId, say } from "./dom.js";

const STOPPED = "The app has stopped. Your work is saved: start the app again, and use the tab that it opens.";
const POLL_MS = 700;
const sources = new Map([...document.querySelectorAll("[data-part]")].map((part) => [part.id, part.outerHTML]));
let underWay = 0;
let turn = 0;

/** Marks the page as busy while some work lasts. The map does that for itself. */
export async function busy(work) {
  const mark = (change) => byId("viewer") ?? (document.body.ariaBusy = String((underWay += change) > 0));
  mark(1);
  try {
    return await work();
  } finally {
    mark(-1);
  }
}

/** Asks the app. A refusal becomes an error in the server's words. */
export async function request(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error(STOPPED);
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** A part that is marked `data-unsaved` holds typing, and is left alone. A field marked `data-keep` keeps its value. */
function swap(fresh) {
  const old = byId(fresh.id);
  if (!old || sources.get(fresh.id) === fresh.outerHTML || "unsaved" in old.dataset) return;
  sources.set(fresh.id, fresh.outerHTML);
  const focused = old.contains(document.activeElement) && document.activeElement;
  for (const details of old.querySelectorAll("details[id]")) {
    const twin = fresh.querySelector(`#${CSS.escape(details.id)}`);
    if (twin && details.open) twin.open = true;
  }
  old.replaceWith(fresh);
  for (const { id, value } of old.querySelectorAll("[data-keep]")) if (byId(id)) byId(id).value = value;
  if (focused) (byId(focused.id) ?? fresh.querySelector("button, a, input:not([type=hidden])"))?.focus({ preventScroll: true });
}

/** `discard` names a part that is to be replaced even if the server's version is the same. */
export function refresh(discard) {
  sources.delete(discard);
  return busy(async () => {
    const mine = ++turn;
    try {
      const response = await request(location.href, { headers: { "X-Refresh": "1" } });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      if (mine !== turn) return;
      const parts = [...page.querySelectorAll("[data-part]")];
      if (parts.length === 1 && sources.size > 1) return location.reload();  // it has become a refusal
      parts.forEach(swap);
      say("trouble", "");
      document.dispatchEvent(new Event("refreshed"));
    } catch (error) {
      say("trouble", error.message);
    }
  });
}

/** While a job is under way, refreshes whenever it has news. */
export async function followJobs() {
  const seen = byId("top").dataset.seen;
  try {
    if (seen && String((await (await request(document.body.dataset.news)).json()).news) !== seen) await refresh();
  } catch (error) {
    return say("trouble", error.message);
  }
  setTimeout(followJobs, POLL_MS);
}
