// The Project menu's toolbar: opening, creating and saving.

import { call } from "./api.js";
import { byId, fill, notes, setOptions } from "./dom.js";
import { showFault } from "./fields.js";
import { drawForm } from "./form.js";
import { check, folder, get, isSaved, on, open, project, save } from "./project.js";

const PAUSE = 700; // ms after the last edit, before it is checked
let pause;

const mayLeave = () => isSaved() || confirm("This project has unsaved changes. Leave them behind?");

/** List the folder's projects, and open the wanted one or else the first. */
export async function listProjects(wanted) {
  Object.assign(folder, await call("GET", "folder"));
  fill(byId("read-only"), folder.read_only).hidden = !folder.read_only;
  fill(byId("folder"), folder.path);
  setOptions(
    byId("open"),
    folder.projects.map((name) => [name, name]),
  );
  const name = folder.projects.includes(wanted) ? wanted : folder.projects[0];
  byId("welcome").hidden = Boolean(name);
  byId("open").closest(".toolbar").hidden = !name;
  byId("editor").hidden = !project.name;
  if (name) await openOrExplain(name);
}

async function openOrExplain(name) {
  const fault = await open(name).catch((error) => error);
  fill(byId("unreadable"), fault && `${fault.message} Mend the file in a text editor, then reload this page.`).hidden =
    !fault;
}

async function create(query, content) {
  const { project: name } = await call("POST", "folder", query, content);
  byId("naming").close();
  await listProjects(name);
}

function showState() {
  const backup = project.backup
    ? ` Some comments or layout could not stay, so the earlier file is kept as ${project.backup}.`
    : "";
  const state = isSaved() ? `Saved.${backup}` : "Unsaved changes.";
  fill(byId("saved"), state, project.fault && " A marked field needs attention.").classList.toggle(
    "fault",
    Boolean(project.fault),
  );
  if (isSaved() || !project.fault) byId("save-draft").hidden = true;
  fill(byId("title"), get("name") ?? project.name, !isSaved() && " (unsaved)");
  document.title = `${get("name") ?? project.name} · gridwind`;
}

/** Bring the field of a fault into view. */
export function goToFault(fault) {
  location.hash = "project";
  setTimeout(() => {
    const place = showFault(fault);
    place?.scrollIntoView({ block: "center" });
    place?.querySelector("input, select, button")?.focus({ preventScroll: true });
  }, 50);
}

async function saveNow(draft) {
  if (!project.name) return;
  fill(byId("saved"), "Checking…");
  try {
    if (!(await save({ draft })) && !draft) {
      byId("save-draft").hidden = false;
      goToFault(project.fault);
    }
  } finally {
    showState();
  }
}

byId("open").onchange = async ({ target }) => {
  if (mayLeave()) await openOrExplain(target.value);
  if (project.name) target.value = project.name;
};
byId("new").onclick = byId("first").onclick = () => {
  if (!mayLeave()) return;
  byId("naming-form").reset();
  fill(byId("new-error"));
  byId("naming").showModal();
};
const besideName = (error) => fill(byId("new-error"), error.message);
byId("naming-form").onsubmit = (event) => {
  event.preventDefault();
  create({}, { name: byId("new-name").value }).catch(besideName);
};
byId("new-cancel").onclick = () => byId("naming").close();
byId("new-demo").onclick = () => create({ demo: 1 }).catch(besideName);
byId("demo").onclick = () => create({ demo: 1 });
byId("save").onclick = () => saveNow(false);
byId("save-draft").onclick = () => saveNow(true);
addEventListener("beforeunload", (event) => isSaved() || event.preventDefault());
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  saveNow(false);
});

on("opened", () => {
  byId("open").value = project.name;
  byId("editor").hidden = false;
  fill(byId("file-warnings"), notes("warning", project.warnings));
});
on("edited", () => {
  clearTimeout(pause);
  pause = setTimeout(check, PAUSE);
});
on("area selected", drawForm);
for (const name of ["opened", "edited", "checked", "saved"]) on(name, showState);
