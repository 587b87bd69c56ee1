// The parts that the figures share: the card, the key, and axes round a square picture.
import { element, fill, shape, typeset } from "./dom.js";

/**
 * A titled card, with a line on how to read it.
 * @param {string} id
 * @param {string} title
 * @param {Node[]} content
 */
export function panel(id, title, ...content) {
  const caption = element("p", { class: "caption" });
  const body = element("div", { class: "body" }, ...content, caption);
  const absent = element("p", { class: "absent", hidden: "" });
  const heading = element("h2", { id: `${id}-title` }, title);
  return {
    node: element(
      "section",
      { id, class: "panel", "aria-labelledby": heading.id },
      heading,
      body,
      absent,
    ),
    /** Shows the content. @param {string} howToRead */
    present(howToRead) {
      [body.hidden, absent.hidden] = [false, true];
      fill(caption, ...typeset(howToRead));
    },
    /** Shows why there is no content. @param {string} why */
    lacks(why) {
      [body.hidden, absent.hidden] = [true, false];
      fill(absent, element("span", {}, ...typeset(why)));
    },
  };
}

/**
 * A name beside a sample of its line.
 * @param {string} look the class that gives the line's colour and dashes
 * @param {string} name
 */
export function keyed(look, name) {
  const line = shape("line", { class: look, x2: "24", y1: "4", y2: "4" });
  return element("span", { class: "keyed" }, shape("svg", { "aria-hidden": "true" }, line), name);
}

/**
 * The labels of an axis, for a strip that is as long as the axis.
 * @param {import("./axis.js").Axis} axis
 * @param {"left" | "bottom"} from the side where it starts
 * @param {number} most
 */
export function tickLabels(axis, from, most) {
  return axis
    .ticks(most)
    .map(({ at, label }) => element("span", { style: `${from}:${100 * at}%` }, label));
}

/**
 * Axes round a square picture.
 * @param {Node[]} picture
 */
export function frame(...picture) {
  const [names, yTitle, yTicks, xTicks, xTitle] = [
    "part-names",
    "y-title",
    "y-ticks",
    "x-ticks",
    "x-title",
  ].map((name) => element("div", { class: name }));
  const square = element("div", { class: "square" }, ...picture);
  return {
    node: element("div", { class: "frame" }, names, yTitle, yTicks, square, xTicks, xTitle),
    /**
     * @param {import("./axis.js").Axis} x
     * @param {import("./axis.js").Axis} y
     */
    show(x, y) {
      fill(
        names,
        ...(x.parts ?? []).map(({ name, from, to }) =>
          element("span", { style: `width:${100 * (to - from)}%` }, name),
        ),
      );
      fill(xTitle, x.title);
      fill(yTitle, y.title);
      fill(xTicks, ...tickLabels(x, "left", 5));
      fill(yTicks, ...tickLabels(y, "bottom", 5));
      const longest = Math.max(4, ...y.ticks(5).map(({ label }) => label.length));
      yTicks.style.width = `${longest + 1}ch`;
    },
  };
}
