// A line chart on uPlot, with a key, and values by pointer or arrow keys.
import { element, fill } from "./dom.js";
import { keyed } from "./panel.js";
import { number } from "./words.js";

/**
 * @typedef {import("./axis.js").Axis} Axis
 * @typedef {import("uplot")} Plot
 * @typedef {{name: string, look: string, values: Values, digits?: number}} Line
 *   `look` is a class of figures.css, which gives the colour and the dashes
 * @typedef {{name?: string, look: string, path: number[][], label?: string}} Guide
 *   a path of [x, y] over the lines; the label stands at its end
 * @typedef {object} Drawing
 * @property {Axis} x
 * @property {Axis} y
 * @property {number[]} at the x of the lines' values, rising
 * @property {(index: number) => string} nameOf one of those
 * @property {Line[]} lines
 * @property {Values[]} [band] the upper and the lower edge of a band round the first line
 * @property {number[]} [breaks] indices that no line may lead up to
 * @property {Guide[]} [guides]
 */

const FONT_SIZE = 12;
const MOST_DOTS = 25;

/**
 * @param {string} description for those who cannot see it
 * @param {number} height in pixels
 * @returns {View<[Drawing]>}
 */
export function chart(description, height) {
  const key = element("div", { class: "key" });
  const readout = element("div", { class: "readout", role: "status" });
  const host = element("div", {
    class: "chart",
    style: `height:${height}px`,
    tabindex: "0",
    role: "img",
    "aria-label": `${description}. The arrow keys read out its values.`,
  });
  const node = element("div", { class: "with-readout" }, key, host, readout);
  const scheme = matchMedia("(prefers-color-scheme: dark)");
  /** @type {Plot | undefined} */
  let plot;
  /** @type {Drawing} */
  let drawing;
  let layout = "";

  function draw() {
    if (!drawing || host.clientWidth === 0) return;
    const looks = drawing.lines.map((line) => line.look);
    const needed = JSON.stringify([looks, drawing.x.title, drawing.y.title, scheme.matches]);
    if (plot && needed === layout) {
      plot.setData(placed(drawing));
      plot.setSize({ width: host.clientWidth, height });
    } else {
      plot?.destroy();
      plot = new uPlot(
        options(host, () => drawing, read),
        placed(drawing),
        host,
      );
    }
    layout = needed;
  }

  /** @param {number | null | undefined} index */
  function read(index) {
    if (index == null || index >= drawing.at.length) return fill(readout);
    const values = drawing.lines.map(
      ({ look, values, digits }) =>
        values[index] !== null && keyed(look, number(values[index], digits)),
    );
    fill(readout, drawing.nameOf(index), ...values);
  }

  host.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (!plot || !step) return;
    event.preventDefault();
    const last = drawing.at.length - 1;
    const index = Math.max(0, Math.min(last, (plot.cursor.idx ?? -1) + step));
    plot.setCursor({ left: plot.valToPos(plot.data[0][index], "x"), top: 0 });
  });
  host.addEventListener("blur", () => plot?.setCursor({ left: -10, top: -10 }));
  scheme.addEventListener("change", draw);
  new ResizeObserver(() => {
    if (host.isConnected) return draw();
    scheme.removeEventListener("change", draw);
    plot?.destroy();
    plot = undefined;
  }).observe(host);

  return {
    node,
    show(next) {
      drawing = next;
      const entries = [...next.lines, ...(next.guides ?? [])];
      fill(key, ...entries.flatMap(({ look, name }) => (name ? keyed(look, name) : [])));
      draw();
    },
  };
}

/**
 * @param {Drawing} drawing
 * @returns {import("uplot").AlignedData}
 */
function placed({ x, y, at, lines, band }) {
  const place = (/** @type {number | null} */ value) =>
    value !== null && Number.isFinite(y.place(value)) ? y.place(value) : null;
  const columns = [...lines.map((line) => line.values), ...(band ?? [])];
  return [at.map(x.place), ...columns.map((values) => values.map(place))];
}

/**
 * The colour and the dashes that the style sheet gives a class.
 * @param {HTMLElement} host
 * @param {string} look
 */
function pen(host, look) {
  const probe = host.appendChild(element("i", { class: look }));
  const style = getComputedStyle(probe);
  const dashes = style.getPropertyValue("--dashes").match(/[\d.]+/g) ?? [];
  const [colour, font] = [style.color, style.fontFamily];
  probe.remove();
  return { colour, font, dash: dashes.map((length) => Number(length) * devicePixelRatio) };
}

/**
 * @param {HTMLElement} host
 * @param {() => Drawing} current
 * @param {(index: number | null | undefined) => void} read
 * @returns {import("uplot").Options}
 */
function options(host, current, read) {
  const { lines, band } = current();
  /** @type {import("uplot").Series.GapsRefiner} */
  const gaps = (plot, _series, _first, _last, nulls) => {
    const edge = (/** @type {number} */ k) => plot.valToPos(plot.data[0][k], "x", true);
    /** @type {[number, number][]} */
    const breaks = (current().breaks ?? []).map((k) => [edge(k - 1), edge(k)]);
    return [...nulls, ...breaks].sort((a, b) => a[0] - b[0]);
  };
  const series = lines.map(({ look }) => {
    const { colour, dash } = pen(host, look);
    const show = () => current().at.length <= MOST_DOTS;
    return { stroke: colour, dash, width: 2, gaps, points: { show, size: 6, fill: colour } };
  });
  const edges = (band ?? []).map(() => ({ width: 0, gaps, points: { show: false } }));
  const fillOfBand = pen(host, "band").colour;
  return {
    width: host.clientWidth,
    height: host.clientHeight,
    pxAlign: false,
    padding: [8, 16, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { size: 7 } },
    scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
    axes: [axis(host, () => current().x, false), axis(host, () => current().y, true)],
    series: [{}, ...series, ...edges],
    bands: band ? [{ series: [lines.length + 1, lines.length + 2], fill: fillOfBand }] : [],
    hooks: {
      draw: [
        (plot) => current().guides?.forEach((guide) => trace(plot, host, current(), guide)),
        (plot) => nameParts(plot, host, current().x),
      ],
      setCursor: [(plot) => read(plot.cursor.idx)],
    },
  };
}

/**
 * @param {HTMLElement} host
 * @param {() => Axis} current
 * @param {boolean} upright
 * @returns {import("uplot").Axis}
 */
function axis(host, current, upright) {
  const { colour, font } = pen(host, "muted");
  const rule = { stroke: pen(host, "rule").colour, width: 1 };
  const room = () => (upright ? host.clientHeight / 36 : host.clientWidth / 62);
  const ticks = () => current().ticks(Math.max(3, Math.floor(room())));
  const widest = () => Math.max(5, ...ticks().map(({ label }) => label.length));
  return {
    label: current().title,
    labelSize: 20,
    font: `${FONT_SIZE}px ${font}`,
    labelFont: `${FONT_SIZE}px ${font}`,
    stroke: colour,
    grid: rule,
    ticks: { ...rule, size: 4 },
    gap: 3,
    size: () => (upright ? 12 + 7 * widest() : 24),
    splits: () => ticks().map((tick) => tick.at),
    values: () => ticks().map((tick) => tick.label),
  };
}

/**
 * @param {Plot} plot
 * @param {HTMLElement} host
 * @param {Drawing} drawing
 * @param {Guide} guide
 */
function trace({ ctx, bbox }, host, { x, y }, { look, path, label }) {
  const { colour, dash, font } = pen(host, look);
  const inside = (/** @type {number} */ place) => Math.max(0, Math.min(1, place));
  const points = path.map(([across, up]) => [
    bbox.left + bbox.width * inside(x.place(across)),
    bbox.top + bbox.height * (1 - inside(y.place(up))),
  ]);
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = colour;
  ctx.lineWidth = 1.5 * devicePixelRatio;
  ctx.setLineDash(dash);
  ctx.beginPath();
  points.forEach(([left, top]) => ctx.lineTo(left, top));
  ctx.stroke();
  if (label) {
    const [left, top] = points[points.length - 1];
    ctx.beginPath();
    ctx.arc(left, top, 3.5 * devicePixelRatio, 0, 2 * Math.PI);
    ctx.fill();
    ctx.font = `600 ${FONT_SIZE * devicePixelRatio}px ${font}`;
    ctx.textAlign = "center";
    ctx.textBaseline = "top";
    ctx.fillText(label, left, top + 7 * devicePixelRatio);
  }
  ctx.restore();
}

/**
 * Writes each part's name at the top of its stretch of the axis.
 * @param {Plot} plot
 * @param {HTMLElement} host
 * @param {Axis} x
 */
function nameParts({ ctx, bbox }, host, { parts }) {
  if (!parts?.length) return;
  const { colour, font } = pen(host, "muted");
  ctx.save();
  ctx.fillStyle = colour;
  ctx.font = `${FONT_SIZE * devicePixelRatio}px ${font}`;
  ctx.textAlign = "center";
  ctx.textBaseline = "top";
  for (const { name, from, to } of parts) {
    ctx.fillText(
      name,
      bbox.left + (bbox.width * (from + to)) / 2,
      bbox.top,
      bbox.width * (to - from),
    );
  }
  ctx.restore();
}
