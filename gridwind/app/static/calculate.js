// The Calculate menu: the estimate, starting and cancelling, and the progress.

import { call } from "./api.js";
import { byId, element, figure, fill, notes, number, showTrouble, size } from "./dom.js";
import { showFault, spellOut } from "./fields.js";
import { ask, folder, on, project, save, tell } from "./project.js";
import { goToFault } from "./projects.js";

const GIB = 2 ** 30;
const POLL = 400; // ms
const STATES = { running: "Calculating…", done: "Finished", cancelled: "Cancelled", failed: "The calculation failed" };
const buttons = document.querySelectorAll("[data-step]");
let job = { state: "idle" };
let isStarting = false;
let poll;

const roughSize = (gibibytes) => size(Number((gibibytes * GIB).toPrecision(2))).split(" ");

function faultNote(fault) {
  const link = element("button.plain", { onclick: () => goToFault(fault) }, "Show the field");
  return element("p.note.error", spellOut(fault), " ", fault.field && link);
}

function showEstimate() {
  const estimate = project.checked?.estimate;
  fill(
    byId("estimate"),
    estimate && [
      figure(
        "Area",
        [estimate.columns, estimate.rows].map((cells) => number((cells * estimate.resolution) / 1000)).join(" × "),
        "km",
      ),
      figure(`Cells of ${estimate.resolution} m`, `${number(estimate.columns)} × ${number(estimate.rows)}`),
      figure("Memory, about", ...roughSize(estimate.memory)),
      figure("Disk space, about", ...roughSize(estimate.disk)),
    ],
  );
  const waiting = project.name ? "Checking the inputs…" : "Open or create a project first.";
  fill(byId("obstacle"), project.fault ? faultNote(project.fault) : !estimate && element("p.quiet", waiting));
  const told = job.project === project.name ? job.warnings : [];
  const warnings = (project.checked?.warnings ?? []).filter((warning) => !told.includes(warning));
  fill(byId("advice"), element("h2", "Worth knowing"), notes("warning", warnings)).hidden = !warnings.length;
  for (const button of buttons)
    button.disabled = !project.name || isStarting || job.state === "running" || Boolean(folder.read_only);
}

function task({ task: name, done, total }, index) {
  const isLast = index === job.tasks.length - 1;
  const isBusy = isLast && job.state === "running";
  const stopped = isLast && job.state !== "done";
  return element(
    "li",
    isBusy ? element("span.spinner") : element(stopped ? "span.mark.stopped" : "span.mark", stopped ? "✕" : "✓"),
    name,
    isBusy &&
      total > 1 && [
        element("progress", { value: done, max: total, "aria-label": name }),
        element("span.quiet", `${done} of ${total}`),
      ],
  );
}

function showJob(status) {
  const before = job;
  job = status;
  const isRunning = job.state === "running";
  byId("busy").hidden = byId("cancel").hidden = !isRunning;
  byId("job").hidden = !isRunning && job.project !== project.name;
  showEstimate();
  clearTimeout(poll);
  if (isRunning) poll = setTimeout(followJob, POLL);
  if (job.state === "idle") return;

  const heading = STATES[job.state] + (job.project === project.name ? "" : ` (${job.project})`);
  if (byId("job-state").textContent !== heading) fill(byId("job-state"), heading);
  const seconds = Math.round(job.seconds);
  fill(byId("job-time"), seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`);
  byId("see").hidden = job.state !== "done" || job.step === "flow";
  // Drawing the same tasks again would restart their spinner.
  const tasks = JSON.stringify([job.state, job.tasks]);
  if (tasks !== JSON.stringify([before.state, before.tasks])) {
    fill(
      byId("tasks"),
      job.tasks.map(task),
      isRunning && !job.tasks.length && element("li", element("span.spinner"), "Starting"),
    );
  }
  fill(
    byId("job-notes"),
    job.error && faultNote(job.error),
    notes("warning", job.warnings),
    job.state === "cancelled" && element("p.quiet", "The next run goes on from the finished parts."),
  );
  if (before.state === "running" && !isRunning) {
    if (job.error?.field && job.project === project.name) showFault(job.error);
    tell("calculated");
  }
}

export const followJob = () => call("GET", "run").then(showJob, showTrouble);

async function start(step) {
  isStarting = true;
  showEstimate();
  try {
    if (step === "report" || (await save())) showJob(await ask("POST", "run", { step }));
  } finally {
    isStarting = false;
    showEstimate();
  }
}

for (const button of buttons) button.onclick = () => start(button.dataset.step);
byId("cancel").onclick = () => call("DELETE", "run").then(showJob);
on("opened", () => showJob(job));
on("checked", showEstimate);
