// The view as the page's address holds it, and the questions to the server that carry it.

export const state = new URLSearchParams();

export function readAddress() {
  for (const name of [...state.keys()]) state.delete(name);
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) state.set(name, value);
}

/** A `step` is something that the Back button undoes. */
export function writeAddress(step = false) {
  if (location.hash !== `#${state}`) history[step ? "pushState" : "replaceState"](null, "", `#${state}`);
}

export function set(name, value) {
  if (value === undefined || value === "") state.delete(name);
  else state.set(name, value);
}

/** Returns the zoom, latitude and longitude in the address, if they make sense. */
export function viewInAddress() {
  const view = state.get("view")?.split("/").map(Number);
  return view?.length === 3 && view.every(Number.isFinite) && Math.abs(view[1]) <= 90 ? view : null;
}

export const link = (path, values) => `${path}?${new URLSearchParams(values)}`;

/** An error is `outdated` if the result that was asked about has been replaced or removed. */
export async function get(url) {
  const response = await fetch(url).catch(() => {
    throw new Error("lastpole has stopped. Start it again to go on.");
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { outdated: response.status === 409 });
  return response.json();
}
