// Scales and their ticks. Every figure is drawn from 0 to 1, so that the data may have any units.
import { number, scientific } from "./words.js";

/**
 * @typedef {{at: number, label: string}} Tick
 * @typedef {object} Axis
 * @property {string} title
 * @property {(value: number) => number} place from 0 to 1; not finite where it has no place
 * @property {(most: number) => Tick[]} ticks
 * @property {{name: string, from: number, to: number}[]} [parts] of a joint data vector
 */

/**
 * The smallest and the largest of the finite values.
 * @param {Values} values
 */
export function extent(values) {
  const finite = values.flatMap((value) => (value !== null && Number.isFinite(value) ? value : []));
  return finite.length === 0 ? [1, 1] : [Math.min(...finite), Math.max(...finite)];
}

/**
 * @param {string} title
 * @param {Values} values that must fit
 * @param {number} [margin] on either side, as a share of their range
 * @returns {Axis}
 */
export function linearAxis(title, values, margin = 0.05) {
  const [low, high] = widened(extent(values), margin);
  const place = (/** @type {number} */ value) => (value - low) / (high - low);
  return { title, place, ticks: (most) => labelled(roundValues(low, high, most), place) };
}

/**
 * @param {string} title
 * @param {Values} values that must fit, where positive
 * @returns {Axis}
 */
export function logAxis(title, values, margin = 0.05) {
  const [low, high] = widened(extent(values.map((value) => Math.log10(value ?? NaN))), margin);
  const place = (/** @type {number} */ value) => (Math.log10(value) - low) / (high - low);
  return { title, place, ticks: (most) => labelled(roundPowers(low, high, most), place) };
}

/**
 * Logarithmic where the values are all positive and span a factor of ten.
 * @param {string} title
 * @param {Values} values
 */
export function fittingAxis(title, values, margin = 0.05) {
  const [low, high] = extent(values);
  return (low > 0 && high >= 10 * low ? logAxis : linearAxis)(title, values, margin);
}

/**
 * Whole numbers from first to last, each in a cell of its own.
 * @param {string} title
 * @param {number} first
 * @param {number} last
 * @returns {Axis}
 */
export function countingAxis(title, first, last) {
  const { place } = linearAxis(title, [first - 0.5, last + 0.5], 0);
  const ticks = (/** @type {number} */ most) =>
    labelled(roundValues(first - 0.5, last + 0.5, most).filter(Number.isInteger), place);
  return { title, place, ticks };
}

/**
 * At most so many multiples of 1, 2 or 5 times a power of ten.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function roundValues(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  for (const step of [1, 2, 5, 10, 20].map((factor) => factor * power)) {
    const first = Math.ceil(low / step);
    const length = Math.floor(high / step) - first + 1;
    if (length <= most) return Array.from({ length }, (_, k) => (first + k) * step + 0);
  }
  return [];
}

/**
 * Ticks with as many digits as tell them apart, all in one notation.
 * @param {number[]} values
 * @param {(value: number) => number} place
 * @returns {Tick[]}
 */
export function labelled(values, place) {
  let digits = 3;
  const slack = Math.abs(values[1] - values[0]) / 100;
  const isOff = (/** @type {number} */ value) =>
    Math.abs(Number(value.toPrecision(digits)) - value) > slack;
  while (digits < 15 && values.some(isOff)) digits++;
  const plain = values.every(
    (value) => value === 0 || number(value, digits) !== scientific(value, digits),
  );
  return values.map((value) => ({
    at: place(value),
    label: (plain || value === 0 ? number : scientific)(value, digits),
  }));
}

/**
 * Round values between two powers of ten.
 * @param {number} low
 * @param {number} high
 * @param {number} most
 */
export function roundPowers(low, high, most) {
  const first = Math.floor(low);
  const powers = Array.from({ length: Math.ceil(high) - first + 1 }, (_, k) => first + k);
  const inside = (/** @type {number} */ value) => value >= 10 ** low && value <= 10 ** high;
  for (const factors of [[1, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]]) {
    const values = powers.flatMap((power) => factors.map((f) => f * 10 ** power)).filter(inside);
    if (values.length < 3 && high - low < 1) return roundValues(10 ** low, 10 ** high, most);
    if (values.length <= most) return values;
  }
  const every = Math.ceil((high - low) / most);
  return powers.flatMap((power) => (power % every === 0 ? 10 ** power : [])).filter(inside);
}

/**
 * @param {number[]} range
 * @param {number} margin
 */
function widened([low, high], margin) {
  const room = high > low ? margin * (high - low) : Math.abs(low) / 4 || 0.5;
  return [low - room, high + room];
}
