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
export function binAxis({ x, bins }, stride = 1) {
  const cells = Math.ceil(bins / stride);
  const place = (/** @type {number} */ bin) => (bin / stride + 0.5) / cells;
  const parts = stretches(x);
  /** @param {number} most */
  const ticks = (most) => {
    if (parts.length > 0 && followsStretches(parts)) {
      const each = Math.max(1, Math.floor(most / parts.length));
      const all = parts.flatMap((part) => {
        return labelled(roundX(part, each + 1), (value) => place(binAt(part, value)));
      });
      const apart = spaced(all, 0.7 / most);
      if (apart.length >= 2) return apart;
    }
    const chosen = roundValues(-0.5, bins - 0.5, most).filter(Number.isInteger);
    return chosen.flatMap((bin) => {
      if (x === null || parts.length === 0) return { at: place(bin), label: String(bin) };
      return x[bin] === null ? [] : { at: place(bin), label: number(x[bin]) };
    });
  };
  const title =
    parts.length === 0 ? "bin" : parts.length === 1 ? "x" : "x, in the order of the bins";
  return { title, place, ticks: (most) => ticks(most).filter((tick) => tick.at <= 1) };
}

/**
 * The horizontal axis of a curve, and each bin's value on it: x where it rises throughout.
 * @param {Figures} figures
 */
export function curveAxis(figures) {
  const [first] = stretches(figures.x);
  if (first?.length === figures.bins) {
    const values = first.map(({ x }) => x);
    return { axis: fittingAxis("x", values, 0.02), values };
  }
  const values = Array.from({ length: figures.bins }, (_, bin) => bin);
  return { axis: first ? binAxis(figures) : countingAxis("bin", 0, figures.bins - 1), values };
}

/**
 * The bins at which x starts again, as between two multipoles.
 * @param {Figures} figures
 */
export function restarts({ x }) {
  const parts = stretches(x);
  return followsStretches(parts) ? parts.slice(1).map((part) => part[0].bin) : [];
}

/**
 * @param {Figures} figures
 * @param {number} bin
 */
export function binName({ x }, bin) {
  return x?.[bin] == null ? `bin ${bin}` : `bin ${bin} (x = ${number(x[bin], 4)})`;
}

/** @param {Values | null} values */
function stretches(values) {
  /** @type {Stretch[]} */
  const parts = [];
  let last = Infinity;
  values?.forEach((x, bin) => {
    if (x === null) return;
    if (x <= last) parts.push([]);
    parts[parts.length - 1].push({ bin, x });
    last = x;
  });
  return parts;
}

/** @param {Stretch[]} parts */
function followsStretches(parts) {
  return parts.length <= MOST_STRETCHES && parts.every((part) => part.length >= 3);
}

/**
 * Round values that spread evenly over the bins, be those linear or logarithmic.
 * @param {Stretch} part
 * @param {number} most
 */
function roundX(part, most) {
  const [low, middle, high] = [0, part.length >> 1, part.length - 1].map((k) => part[k].x);
  return low > 0 && middle - low < (high - low) / 4
    ? roundPowers(Math.log10(low), Math.log10(high), most)
    : roundValues(low, high, most);
}

/**
 * Interpolates.
 * @param {Stretch} part
 * @param {number} value
 */
function binAt(part, value) {
  const found = part.findIndex(({ x }, k) => k > 0 && x >= value);
  const next = found < 0 ? part.length - 1 : found;
  const [a, b] = [part[next - 1], part[next]];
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
