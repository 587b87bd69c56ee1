// Axes along the bins. Their x may be absent, hold gaps, repeat, or restart as multipoles do.
import { countingAxis, fittingAxis, labelled, roundPowers, roundValues } from "./axis.js";
import { number } from "./words.js";

const MOST_STRETCHES = 6;

/** @typedef {{bin: number, x: number}[]} Stretch the bins over which x keeps rising */

/**
 * An axis that gives every bin the same room, and is labelled with x where there is one.
 * @param {Figures} figures
 * @param {number} [stride] where only every so many bins get a cell
 * @returns {import("./axis.js").Axis}
 */
export function binAxis(figures, stride = 1) {
  const { x, bins } = figures;
  const cells = Math.ceil(bins / stride);
  const place = (/** @type {number} */ bin) => (bin / stride + 0.5) / cells;
  const rising = stretches(figures);
  /** @param {number} most */
  const ticks = (most) => {
    if (rising.length > 0 && followsStretches(rising)) {
      const each = Math.max(1, Math.floor(most / rising.length));
      const all = rising.flatMap((stretch) => {
        return labelled(roundX(stretch, each + 1), (value) => place(binAt(stretch, value)));
      });
      const apart = spaced(all, 0.7 / most);
      if (apart.length >= 2) return apart;
    }
    const chosen = roundValues(-0.5, bins - 0.5, most).filter(Number.isInteger);
    return chosen.flatMap((bin) => {
      if (x === null || rising.length === 0) return { at: place(bin), label: String(bin) };
      return x[bin] === null ? [] : { at: place(bin), label: number(x[bin]) };
    });
  };
  const title =
    rising.length === 0 ? "bin" : rising.length === 1 ? "x" : "x, in the order of the bins";
  const named = figures.parts.map(({ name, firstBin, bins }) => ({
    name,
    from: firstBin / stride / cells,
    to: (firstBin + bins) / stride / cells,
  }));
  return {
    title,
    place,
    ticks: (most) => ticks(most).filter((tick) => tick.at <= 1),
    parts: named,
  };
}

/**
 * The horizontal axis of a curve, and each bin's value on it: x where it rises throughout.
 * @param {Figures} figures
 */
export function curveAxis(figures) {
  const [first] = stretches(figures);
  if (first?.length === figures.bins) {
    const values = first.map(({ x }) => x);
    return { axis: fittingAxis("x", values, 0.02), values };
  }
  const values = Array.from({ length: figures.bins }, (_, bin) => bin);
  return {
    axis:
      first || figures.parts.length > 0
        ? binAxis(figures)
        : countingAxis("bin", 0, figures.bins - 1),
    values,
  };
}

/**
 * The bins at which a new part begins; where none are named, those at which x starts again.
 * @param {Figures} figures
 */
export function restarts(figures) {
  if (figures.parts.length > 0) return figures.parts.slice(1).map((part) => part.firstBin);
  const rising = stretches(figures);
  return followsStretches(rising) ? rising.slice(1).map((stretch) => stretch[0].bin) : [];
}

/**
 * @param {Figures} figures
 * @param {number} bin
 */
export function binName({ x, parts }, bin) {
  const part = parts.find(({ firstBin, bins }) => bin < firstBin + bins);
  const about = [part?.name, x?.[bin] == null ? "" : `x = ${number(x[bin], 4)}`].filter(Boolean);
  return about.length === 0 ? `bin ${bin}` : `bin ${bin} (${about.join(", ")})`;
}

/** @param {Figures} figures */
function stretches({ x: values, parts }) {
  /** @type {Stretch[]} */
  const rising = [];
  let last = Infinity;
  values?.forEach((x, bin) => {
    if (parts.some((part) => part.firstBin === bin)) last = Infinity;
    if (x === null) return;
    if (x <= last) rising.push([]);
    rising[rising.length - 1].push({ bin, x });
    last = x;
  });
  return rising;
}

/** @param {Stretch[]} rising */
function followsStretches(rising) {
  return rising.length <= MOST_STRETCHES && rising.every((stretch) => stretch.length >= 3);
}

/**
 * Round values that spread evenly over the bins, be those linear or logarithmic.
 * @param {Stretch} stretch
 * @param {number} most
 */
function roundX(stretch, most) {
  const [low, middle, high] = [0, stretch.length >> 1, stretch.length - 1].map((k) => stretch[k].x);
  return low > 0 && middle - low < (high - low) / 4
    ? roundPowers(Math.log10(low), Math.log10(high), most)
    : roundValues(low, high, most);
}

/**
 * Interpolates.
 * @param {Stretch} stretch
 * @param {number} value
 */
function binAt(stretch, value) {
  const found = stretch.findIndex(({ x }, k) => k > 0 && x >= value);
  const next = found < 0 ? stretch.length - 1 : found;
  const [a, b] = [stretch[next - 1], stretch[next]];
  return a.bin + ((b.bin - a.bin) * (value - a.x)) / (b.x - a.x);
}

/**
 * @param {import("./axis.js").Tick[]} ticks
 * @param {number} gap
 */
function spaced(ticks, gap) {
  let last = -Infinity;
  return ticks.filter((tick) => {
    const fits = tick.at - last >= gap;
    if (fits) last = tick.at;
    return fits;
  });
}
