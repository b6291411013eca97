// The colour scale under a map.

import { element, number } from "./dom.js";

const decimalsOf = (value) => (String(value).split(".")[1] ?? "").length;

/** Only the limits between colours are labelled, as the first and the last colour take all beyond them. */
export function legend({ levels, colours, unit }) {
  const isFlag = colours.length === 2;
  const isEven = Math.abs(levels[2] - 2 * levels[1] + levels[0]) < 1e-6;
  const first = colours.length > 7 && isEven && Math.round(levels[1] / (levels[1] - levels[0])) % 2 ? 2 : 1;
  const labelled = levels.slice(first, -1).filter((_, index) => colours.length <= 7 || index % 2 === 0);
  const written = (level) => number(level, Math.max(...(isEven ? labelled : [level]).map(decimalsOf)));
  const steps = colours.map((colour, index) => {
    const limit = labelled.includes(levels[index]) && element("span", written(levels[index]));
    const step = element("i", isFlag ? element("span.middle", index ? "yes" : "no") : limit);
    step.style.background = colour;
    return step;
  });
  return [element("div.ramp", steps), element("b", unit)];
}
