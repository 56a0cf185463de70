// Saves each assumption as its field is left, and shows an error at the field that it is about.

import { byId, say } from "./dom.js";
import { allSent, inTurn } from "./forms.js";
import { refresh, request } from "./refresh.js";

const form = byId("settings");
const fieldOf = (row) => row.querySelector("input, select");
const unsaved = () => [...form.querySelectorAll("[data-unsaved]")];
let fading;

function toast(text) {
  byId("saved").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => (byId("saved").textContent = ""), 2500);
}

/** `valueOf` gives what to send for a row. Fields that were refused go too: two may be valid only together. */
function save(rows, valueOf = (row) => fieldOf(row).value) {
  const typed = new Map(rows.map((row) => [row, [valueOf(row), fieldOf(row).value]]));
  inTurn(async () => {
    const changes = Object.fromEntries([...typed].map(([row, [value]]) => [row.id, { value, was: row.dataset.was }]));
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(changes) };
    const answer = await request(form.dataset.save, options).catch((error) => say("trouble", error.message));
    if (!answer) return;
    const { errors, current } = await answer.json();
    for (const [row, [, shown]] of typed) {
      row.querySelector(".field-error").textContent = errors[row.id] ?? "";
      fieldOf(row).ariaInvalid = String(row.id in errors);
      if (row.id in errors) row.dataset.clash = current[row.id];
      else row.dataset.was = current[row.id];
      if (!(row.id in errors) && fieldOf(row).value === shown) delete row.dataset.unsaved;
    }
    if (rows.some((row) => !(row.id in errors))) toast("Saved");
    await refresh(valueOf(rows[0]) === null ? rows[0].id : undefined);
  });
}

form.addEventListener("input", ({ target }) => (target.closest(".setting").dataset.unsaved = ""));
form.addEventListener("change", () => unsaved().length && save(unsaved()));

/** A value that was changed elsewhere is replaced only when the planner insists. */
form.addEventListener("keydown", ({ key, target }) => {
  const row = target.closest(".setting");
  if (key !== "Enter" || target !== fieldOf(row) || !("clash" in row.dataset) || row.dataset.clash === row.dataset.was) return;
  row.dataset.was = row.dataset.clash;
  save([row]);
});

form.addEventListener("click", ({ target }) => target.matches("[data-reset]") && save([target.closest(".setting")], () => null));

// A link waits for the save that leaving the field began, and stays on the page if that was refused.
let warned = false;
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]");
  if (!link || !unsaved().length || warned) return;
  event.preventDefault();
  await allSent();
  if (!unsaved().length) return location.assign(link.href);
  warned = true;
  fieldOf(unsaved()[0]).focus();
  toast("This value is not saved. Mend it, or leave without it.");
});
