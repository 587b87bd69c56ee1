// A symmetric matrix in colour, and its colour bar.
import { binAxis, binName, restarts } from "./bins.js";
import { element, fill, typeset } from "./dom.js";
import { frame, tickLabels } from "./panel.js";
import { number } from "./words.js";

/** @typedef {{axis: import("./axis.js").Axis, colours: string[]}} ColourScale */

/** ColorBrewer's RdBu, reversed. Like the next, it is safe for colour-blind readers. */
export const DIVERGING =
  "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f".split(" ");
/** Viridis. */
export const SEQUENTIAL = "440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725".split(
  " ",
);

/**
 * @param {string} description for those who cannot see it
 * @returns {View<[Figures, Values[] | string, ColourScale]>} of a lower triangle, or why there is none
 */
export function heatMap(description) {
  const canvas = element("canvas", {
    tabindex: "0",
    role: "img",
    "aria-label": `${description}. The arrow keys read out its values.`,
  });
  const absent = element("p", { class: "absent" });
  const seams = element("div", { class: "seams" });
  const marker = element("div", { class: "marker", hidden: "" });
  const readout = element("div", { class: "readout", role: "status" });
  const axes = frame(canvas, absent, seams, marker);
  /** @type {(row: number, column: number) => string} */
  let describe = () => "";
  let chosen = [0, 0];

  /** @param {number[]} cell its row and column, or nothing */
  function read(...cell) {
    marker.hidden = cell.length === 0;
    if (marker.hidden) return fill(readout);
    chosen = cell.map((index) => Math.max(0, Math.min(canvas.width - 1, Math.floor(index))));
    const [bottom, left] = chosen.map((index) => `${(100 * (index + 0.5)) / canvas.width}%`);
    Object.assign(marker.style, { bottom, left });
    fill(readout, describe(chosen[0], chosen[1]));
  }

  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const cells = canvas.width / canvas.clientWidth;
    read((canvas.clientHeight - offsetY) * cells, offsetX * cells);
  });
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowUp: [1, 0], ArrowDown: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] }[
      event.key
    ];
    if (!step) return;
    event.preventDefault();
    read(chosen[0] + step[0], chosen[1] + step[1]);
  });
  canvas.addEventListener("pointerleave", () => read());
  canvas.addEventListener("blur", () => read());

  return {
    node: element("div", { class: "with-readout" }, axes.node, readout),
    show(figures, triangle, scale) {
      const { stride } = figures.maps;
      const axis = binAxis(figures, stride);
      axes.show(axis, axis);
      canvas.hidden = typeof triangle === "string";
      absent.hidden = !canvas.hidden;
      const edges = canvas.hidden ? [] : restarts(figures).map((bin) => axis.place(bin - 0.5));
      fill(
        seams,
        ...edges.flatMap((at) =>
          ["width", "height"].map((side) => element("i", { style: `${side}:${100 * at}%` })),
        ),
      );
      if (typeof triangle === "string") {
        read();
        return fill(absent, element("span", {}, ...typeset(triangle)));
      }
      describe = (i, j) =>
        `${binName(figures, j * stride)}, ${binName(figures, i * stride)}: ` +
        number(triangle[Math.max(i, j)][Math.min(i, j)]);
      paint(canvas, triangle, scale);
      if (!marker.hidden) read(...chosen);
    },
  };
}

/** @param {ColourScale} scale */
export function colourBar({ axis, colours }) {
  const gradient = `linear-gradient(to right, #${colours.join(", #")})`;
  return element(
    "div",
    { class: "colour-bar" },
    element("div", { class: "colours", style: `background:${gradient}` }),
    element("div", { class: "x-ticks" }, ...tickLabels(axis, "left", 6)),
    element("div", { class: "x-title" }, ...typeset(axis.title)),
  );
}

/**
 * One pixel for each cell, with bin 0 at the lower left. Cells with no value stay clear.
 * @param {HTMLCanvasElement} canvas
 * @param {Values[]} triangle
 * @param {ColourScale} scale
 */
function paint(canvas, triangle, { axis, colours }) {
  const size = triangle.length;
  const stops = colours.map((hex) => [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  const image = new ImageData(size, size);
  triangle.forEach((row, i) =>
    row.forEach((value, j) => {
      if (value === null) return;
      const along = Math.max(0, Math.min(1, axis.place(value) || 0)) * (stops.length - 1);
      const below = Math.min(stops.length - 2, Math.floor(along));
      const mixed = stops[below].map((c, k) => c + (along - below) * (stops[below + 1][k] - c));
      mixed.push(255);
      image.data.set(mixed, 4 * ((size - 1 - i) * size + j));
      image.data.set(mixed, 4 * ((size - 1 - j) * size + i));
    }),
  );
  canvas.width = canvas.height = size;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}
