// The page is described anew after each change, and only what differs is touched. So an answer
// that comes late takes away neither the focus nor what is being typed.
/** @import {Child, Element} from "./types.d.ts" */

/** @type {WeakMap<Node, Element["props"]>} */
const lastProps = new WeakMap();

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Text is never read as markup. A `key` tells an element from its siblings.
 * @param {string} tag
 * @param {Element["props"]} props attributes, handlers, `value` and `checked`
 * @param {Child[]} children
 * @returns {Element}
 */
export function el(tag, props, ...children) {
  return { tag, props, children: flat(children) };
}

/**
 * @param {Child} child
 * @returns {(Element | string)[]}
 */
function flat(child) {
  return Array.isArray(child) ? child.flatMap(flat) : child ? [child] : [];
}

/**
 * @param {HTMLElement} parent
 * @param {Child} children
 */
export function render(parent, children) {
  const wanted = flat(children);
  wanted.forEach((child, place) => {
    const node = nodeFor(parent, child, place);
    if (typeof child !== "string") update(/** @type {HTMLInputElement} */ (node), child);
    else if (node.textContent !== child) node.textContent = child;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/**
 * @param {HTMLElement} parent
 * @param {Element | string} child
 * @param {number} place
 * @returns {Node}
 */
function nodeFor(parent, child, place) {
  const isText = typeof child === "string";
  const [name, key] = isText ? ["#text"] : [child.tag.toUpperCase(), child.props.key];
  /** @type {ChildNode[]} */
  const passed = [];
  /** @type {ChildNode | null} */
  let node = parent.childNodes[place];
  for (; node; node = key ? node.nextSibling : null) {
    if (node.nodeName === name && lastProps.get(node)?.key === key) {
      for (const other of passed) other.remove();
      return node;
    }
    passed.push(node);
  }
  const made = isText ? new Text() : document.createElement(child.tag);
  return parent.insertBefore(made, parent.childNodes[place] ?? null);
}

/**
 * @param {HTMLInputElement} node
 * @param {Element} element
 */
function update(node, { props, children }) {
  const before = lastProps.get(node) ?? {};
  lastProps.set(node, props);
  render(node, children);
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (name.startsWith("on") || name === "checked") {
      Object.assign(node, { [name]: value });
    } else if (name === "value") {
      const isTyping = node === document.activeElement && node.tagName === "INPUT";
      if (!isTyping || value !== before.value) node.value = String(value);
    } else if (value !== before[name] && name !== "key") {
      if (value === false || value === undefined) node.removeAttribute(name);
      else node.setAttribute(name, String(value));
    }
  }
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {Element["props"]} props
 */
export const button = (text, onclick, props = {}) =>
  el("button", { type: "button", onclick, ...props }, text);

/**
 * @param {number} number
 * @param {string} noun
 */
export const count = (number, noun) =>
  `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
