// The terrain beside the form: it shows the area, the stations and the sites, and sets them.

import { oneAtATime } from "./api.js";
import { byId, fill, number, showTrouble } from "./dom.js";
import { MapView } from "./map.js";
import { ask, get, locate, on, project, set, tell } from "./project.js";

const map = new MapView(byId("terrain-map"), "Terrain");
let shown = {}; // the `keys` of the picture, and its `crs`

function setMode(mode, hint) {
  for (const button of byId("modes").children) button.setAttribute("aria-pressed", button.dataset.mode === mode);
  map.canvas.classList.toggle("aiming", mode !== "move");
  [map.onArea, map.onClick] = [mode === "area" ? selectArea : null, null];
  const [width, height] = [0, 1].map((axis) => map.area && number((map.area[axis + 2] - map.area[axis]) / 1000, 1));
  const extent = map.area && `Area: ${width} × ${height} km`;
  fill(byId("terrain-hint"), hint ?? (mode === "area" ? "Drag a rectangle on the terrain." : extent));
}

function selectArea(area) {
  const cell = Number(get("grid.resolution")) || 10 ** Math.floor(Math.log10((area[2] - area[0]) / 50 || 1));
  map.area = area.map((edge) => Number((Math.round(edge / cell) * cell).toFixed(2)));
  set("grid.crs", shown.crs); // The edges mean nothing without it.
  set("grid.bounds", map.area);
  setMode("move");
  map.draw();
  tell("area selected");
}

/** Wait for a click on the terrain, and give its [lon, lat]. */
export function pickPlace(name) {
  setMode("place", shown.crs ? `Click where ${name} is.` : "Choose an elevation model first.");
  map.canvas.focus();
  return new Promise((resolve) => {
    map.onClick = async ([x, y]) => {
      setMode("move");
      const [place] = await locate([{ x, y, crs: shown.crs }], "EPSG:4326");
      resolve(place.map((degrees) => Number(degrees.toFixed(5))));
    };
  });
}

async function drawTerrain() {
  const keys = { terrain: get("terrain"), grid: get("grid") };
  const request = `${project.name} ${JSON.stringify(keys)}`;
  if (request === shown.request) return;
  if (!shown.crs) map.clear(keys.terrain ? "Reading the terrain…" : "");
  const picture = keys.terrain && (await ask("POST", "terrain", { keys }).catch(() => null));
  shown = { request: picture && request, crs: picture?.crs };
  map.area = picture?.area;
  for (const button of [...byId("modes").children, byId("whole")]) button.disabled = !picture;
  if (!map.onArea && !map.onClick) setMode("move");
  if (picture) await map.show({ ...picture, legend: { ...picture.legend, unit: "Elevation, m" } });
  else
    map.clear(
      keys.terrain
        ? "This terrain cannot be shown. See the message under “Elevation model”."
        : "Choose an elevation model to see the terrain here.",
    );
}

async function drawMarkers() {
  const read = project.checked?.stations;
  const [stations, sites] = [read ?? get("stations") ?? [], get("sites") ?? []];
  const places = [...stations, ...sites];
  const points = await locate(places, shown.crs);
  map.markers = points.flatMap((point, index) =>
    point
      ? { kind: index < stations.length ? "station" : "site", name: places[index].name, x: point[0], y: point[1] }
      : [],
  );
  map.draw();
}

const refresh = oneAtATime(async () => {
  await drawTerrain();
  if (shown.crs) await drawMarkers().catch(showTrouble);
});

for (const button of byId("modes").children) button.onclick = () => setMode(button.dataset.mode);
byId("whole").onclick = () => {
  set("grid.bounds", undefined);
  tell("area selected");
};
addEventListener("keydown", (event) => event.key === "Escape" && setMode("move"));
on("opened", () => {
  [shown, map.markers] = [{}, []];
  setMode("move");
  refresh();
});
on("checked", refresh);
