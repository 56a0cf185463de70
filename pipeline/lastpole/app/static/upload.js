// Sends the files that are dropped or chosen to the study, one after another.

import { byId, element } from "./dom.js";
import { busy, refresh } from "./refresh.js";

const zone = byId("drop");

/** Returns why the file was refused, or nothing. Only XMLHttpRequest reports an upload's progress. */
function send(file, bar) {
  if (file.size > Number(zone.dataset.mostBytes)) return `${file.name}: it is larger than the limit. Zip it, or split it by region.`;
  return new Promise((resolve) => {
    const upload = new XMLHttpRequest();
    upload.open("PUT", `${zone.dataset.upload}&${new URLSearchParams({ name: file.name })}`);
    upload.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / (total || 1));
    upload.onload = () => resolve(upload.status === 200 ? "" : upload.responseText);
    upload.onerror = () => resolve(`${file.name}: it could not be sent. If it is a folder, zip it first. Check that the app is still running.`);
    upload.send(file);
  });
}

async function sendAll(files) {
  byId("uploads").replaceChildren();
  for (const file of files) {
    const bar = element("progress", { ariaLabel: `Copying ${file.name}` });
    const line = element("p", {}, `Copying ${file.name}`, bar);
    byId("uploads").append(line);
    const refusal = await send(file, bar);
    if (refusal) line.replaceWith(element("p", { className: "notice error" }, refusal));
    else line.remove();
  }
  await refresh();
  byId("waiting").querySelector("select")?.focus();
}

byId("chooser").addEventListener("change", ({ target }) => {
  const files = [...target.files];
  target.value = "";  // so that the same file can be chosen again
  busy(() => sendAll(files));
});

// The whole page takes a drop, since a browser would otherwise leave the app to show the file.
addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
addEventListener("dragleave", () => zone.classList.remove("over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  const files = [...event.dataTransfer.files];
  busy(() => sendAll(files));
});
