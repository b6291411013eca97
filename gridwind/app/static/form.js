// The project's form. Keys that it does not show stay in the project untouched.

import { byId, element, fill } from "./dom.js";
import { block, choice, file, more, numbers, numeric, row, showFault, text } from "./fields.js";
import { sitesCard, stationsCard } from "./places.js";
import { get, on, project, set } from "./project.js";

const card = (key, title, ...content) => block("div.card", key, element("h2", title), ...content);
const crs = (key, placeholder) => text(key, "Coordinate system", { placeholder, hint: "Such as EPSG:25832" });

function terrainCard() {
  return card(
    "terrain",
    "Terrain",
    row(file("terrain.path", "Elevation model", "ground", { hint: "A GeoTIFF or another raster, or a WAsP map" })),
    more(
      row(
        crs("terrain.crs", "From the file"),
        choice("terrain.unit", "Unit of elevation", [
          [undefined, "From the file"],
          ["m", "Metres"],
          ["ft", "Feet"],
        ]),
        numeric("terrain.fill", "Elevation of gaps (m)", { hint: "0 if they are sea" }),
      ),
    ),
  );
}

function roughnessCard() {
  const length = row(
    numeric("roughness.value", "Roughness length (m)", {
      hint: "Water 0.0002, open farmland 0.03, hedges 0.1, forest or town 1",
    }),
  );
  const classes = [
    [undefined, "Roughness lengths in metres"],
    ["corine", "CORINE land cover"],
    ["worldcover", "ESA WorldCover"],
  ];
  const ofMap = element(
    "div",
    row(choice("roughness.classes", "The map holds", classes)),
    more(
      row(
        crs("roughness.crs", "From the file"),
        numeric("roughness.fill", "Roughness of gaps (m)", { hint: "0 if they are water" }),
      ),
    ),
  );
  [length.hidden, ofMap.hidden] = [Boolean(get("roughness.path")), !get("roughness.path")];
  function store(path) {
    set("roughness", path ? { ...get("roughness"), path } : { value: 0.03 });
    if (path) set("roughness.value", undefined);
    drawForm();
  }
  const map = file("roughness.path", "Land cover or roughness map", "ground", {
    none: "None: the same everywhere",
    store,
  });
  return card("roughness", "Land cover", row(map), length, ofMap);
}

function areaCard() {
  const edges = ["West", "South", "East", "North"].map((label, index) =>
    numeric(`grid.bounds.${index}`, label, {
      placeholder: "Automatic",
      store(value) {
        const bounds = [0, 1, 2, 3].map((one) => (one === index ? value : get(`grid.bounds.${one}`)) ?? null);
        set("grid.bounds", bounds.some((edge) => edge !== null) ? bounds : undefined);
      },
    }),
  );
  const hint = element("p.quiet", "Type the edges, or use “Select area” and drag on the terrain.");
  return card(
    "grid",
    "Area and heights",
    row(
      numbers("heights", "Heights above ground (m)", { hint: "One or more, such as 100, 150" }),
      numeric("grid.resolution", "Cell size (m)", { placeholder: "Automatic", hint: "Smaller cells take longer" }),
    ),
    block("div", "grid.bounds", row(edges), hint),
    more(
      row(
        crs("grid.crs", "Automatic"),
        numeric("sectors", "Direction sectors", { placeholder: "12" }),
      ),
      row(
        choice("interpolation", "Between stations", [
          [undefined, "Regional field"],
          ["quintic", "Exactly through each station"],
          ["nearest", "Nearest station"],
        ]),
        choice("model.flow", "Flow model", [
          [undefined, "Fast"],
          ["momentum_where_steep", "Momentum where steep (slow)"],
          ["momentum", "Momentum everywhere (slow)"],
          ["plain", "Mass conservation alone"],
        ]),
      ),
    ),
  );
}

function turbineCard() {
  function store(path) {
    set(path ? "turbine.power_curve" : "turbine", path);
    drawForm();
  }
  const hub = row(numeric("turbine.hub_height", "Hub height (m)", { placeholder: "From the file" }));
  hub.hidden = !get("turbine");
  const options = { none: "None: no yield", hint: "A .wtg, .pow or CSV file", store };
  return card("turbine", "Turbine", row(file("turbine.power_curve", "Power curve", "turbine", options)), hub);
}

/** Draw the form anew from the keys, leaving the focus and the opened parts as they are. */
export function drawForm() {
  const form = byId("form");
  const owner = (details) => details.closest("[data-field]").dataset.field;
  const [focused, opened] = [document.activeElement.id, [...form.querySelectorAll("details[open]")].map(owner)];
  fill(
    form,
    block("div.card", "", text("name", "Project name", { placeholder: "The title of the map and the report" })),
    terrainCard(),
    roughnessCard(),
    areaCard(),
    stationsCard(drawForm),
    turbineCard(),
    sitesCard(drawForm),
  );
  for (const details of form.querySelectorAll("details")) details.open = opened.includes(owner(details));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

on("opened", drawForm);
on("checked", () => showFault(project.fault));
on("uploaded", () =>
  byId("form")
    .querySelectorAll("select")
    .forEach((select) => select.refresh?.()),
);
