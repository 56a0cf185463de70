// Keeps the side panel's form and the state in the address alike.

import { set, state } from "./address.js";
import { byId } from "./dom.js";

const form = byId("controls");
const RANGES = ["people", "connections", "km"].flatMap((name) => [`min_${name}`, `max_${name}`]);
const FILTERS = ["region", "lot", "technologies", ...RANGES, "in_view", "changed"];
const TYPING_MS = 350;
// Excel follows the computer's language, as the browser does.
const OWN_DECIMAL = (1.5).toLocaleString().includes(",") ? "comma" : "point";

let typingIn = null;

export const decimalMark = () => state.get("decimal") ?? OWN_DECIMAL;

/** Sets every field from the state, except one that is still being typed in. */
export function fillForm() {
  const technologies = state.get("technologies")?.split(",");
  for (const field of form.querySelectorAll("[name]")) {
    const value = field.name === "decimal" ? decimalMark() : (state.get(field.name) ?? field.options?.[0].value ?? "");
    if (field.name === "technologies") field.checked = technologies?.includes(field.value) ?? true;
    else if (field.type === "checkbox") field.checked = state.has(field.name);
    else if (field !== typingIn && field.value !== value) field.value = value;
    if (field.selectedIndex < 0) {  // a region or lot that this result lacks
      field.selectedIndex = 0;
      state.delete(field.name);
    }
  }
}

function take(field) {
  if (field.name === "result") {
    if (state.get("against") === field.value) set("against", state.get("result"));
    for (const name of ["run", "community", "lot"]) set(name);  // numbers differ between results
  }
  if (field.name === "technologies") {
    const ticks = [...form.elements.technologies];
    const ticked = ticks.filter((tick) => tick.checked).map((tick) => tick.value);
    set("technologies", ticked.length === ticks.length ? "" : ticked.join() || "none");
  } else {
    set(field.name, field.type === "checkbox" ? (field.checked ? "1" : "") : field.value);
  }
  if (field.name === "against") set("colour", field.value && "change");
  if (field.name === "colour" && field.value === "change" && !state.has("against")) set("against", form.elements.against.options[1].value);
}

/** Calls `onChange` with the field's name, once the state holds what the planner chose. */
export function startControls(onChange) {
  let pause;
  function commit(field) {
    clearTimeout(pause);
    typingIn = null;
    take(field);
    onChange(field.name);
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("change", ({ target }) => target.name && commit(target));
  form.addEventListener("input", ({ target }) => {
    if (!RANGES.includes(target.name)) return;
    typingIn = target;
    document.body.ariaBusy = "true";
    clearTimeout(pause);
    pause = setTimeout(commit, TYPING_MS, target);
  });
  byId("clear").addEventListener("click", () => {
    for (const name of FILTERS) set(name);
    onChange();
  });
}
