// Builds the page. Strings only ever become text nodes, so users' text cannot become markup.

/** @typedef {Node | string | null | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {Child[]} children
 */
export function element(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
export function shape(tag, attributes, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces a node's children unless they would be the same, which keeps a selection and the focus.
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  const next = furnish(/** @type {Element} */ (node.cloneNode()), {}, children);
  if (!next.isEqualNode(node)) node.replaceChildren(...next.childNodes);
}

/**
 * A sentence with its --flags set as code, and its matrix indices large enough to read.
 * @param {string} text
 */
export function typeset(text) {
  return text.split(/(\B--[a-z][a-z-]*|[ᵢⱼ]+)/).map((part, k) => {
    if (k % 2 === 0) return part;
    return part.startsWith("--")
      ? element("code", {}, part)
      : element("sub", {}, part.normalize("NFKC"));
  });
}

/**
 * A table whose first cell names each row. It scrolls sideways where it is too wide.
 * @param {Child[]} headings
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  const head = headings.map((heading) => element("th", { scope: "col" }, heading));
  const body = rows.map(([name, ...cells]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, name),
      ...cells.map((cell) => element("td", {}, cell)),
    ),
  );
  return element(
    "div",
    { class: "table" },
    element(
      "table",
      {},
      element("thead", {}, element("tr", {}, ...head)),
      element("tbody", {}, ...body),
    ),
  );
}

/**
 * @template {Element} E
 * @param {E} node
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
function furnish(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== null && child !== false));
  return node;
}
