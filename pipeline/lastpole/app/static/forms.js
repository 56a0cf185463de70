// Sends the forms. One with `data-post` changes the study, and with `data-auto` it needs no button.

import { byId, element } from "./dom.js";
import { busy, refresh, request } from "./refresh.js";

let queue = Promise.resolve();

/** Changes reach the server in the order in which they were made. */
export function inTurn(work) {
  const before = queue;
  return (queue = busy(() => before.then(work)).catch(console.error));
}

export const allSent = () => queue;

function confirmed({ ask, verb }) {
  const dialog = byId("question");
  byId("question-text").textContent = ask;
  dialog.querySelector("[value=yes]").textContent = verb;
  dialog.returnValue = "";
  dialog.onclick = ({ target }) => target.matches("button") && dialog.close(target.value);
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

/** The server answers with a question to `ask` first, a page to `go` to, or nothing. */
async function send(form, body) {
  const answer = await (await request(form.dataset.post, { method: "POST", body })).json();
  if (answer.ask && (await confirmed(answer))) return send(form, new URLSearchParams([...body, ["confirmed", "1"]]));
  return answer;
}

function post(form) {
  if ("sending" in form.dataset && !("auto" in form.dataset)) return;
  form.dataset.sending = "";
  const body = new URLSearchParams(new FormData(form));
  const place = form.closest("td, li") ?? (form.matches(".inline, .rule") ? form.parentElement : form);
  inTurn(async () => {
    place.querySelector(":scope > .refusal")?.remove();
    try {
      const { go } = await send(form, body);
      if (go && go !== location.pathname + location.search) {
        location.assign(go);
        return new Promise((resolve) => addEventListener("pageshow", resolve, { once: true }));
      }
      if (go) form.reset();
      refresh();  // not awaited: reading files can take long, and other changes need not wait
    } catch (error) {
      if ("auto" in form.dataset && form.querySelector("select")) form.reset();
      place.append(element("p", { className: "notice error refusal", role: "alert" }, error.message));
    } finally {
      delete form.dataset.sending;
    }
  });
}

export function startForms() {
  document.addEventListener("submit", (event) => {
    const form = event.target;
    event.preventDefault();
    if (form.dataset.post && !("auto" in form.dataset)) post(form);
    if (form.dataset.get) allSent().then(() => location.assign(`${form.dataset.get}&${new URLSearchParams(new FormData(form))}`));
  });
  document.addEventListener("change", ({ target }) => {
    if ("go" in target.dataset) allSent().then(() => location.assign(target.value));
    else if (target.form?.matches("[data-auto]")) post(target.form);
  });
}
