// Labelled inputs, from which the controls are made.
/** @import {Child, Element} from "./types.d.ts" */
import { el } from "start/dom.js";

/**
 * @param {string} label
 * @param {Element} input
 * @param {Child[]} notes
 */
export const field = (label, input, ...notes) =>
  el(
    "div",
    { class: "field", key: label },
    el("label", { key: "label" }, el("span", {}, label), input),
    notes,
  );

/** @param {string | null | undefined | false} reason */
export const guess = (reason) => reason && el("span", { class: "guess" }, `Guessed: ${reason}`);

/** @param {Child} text */
export const note = (text) => text && el("p", { class: "note" }, text);

/**
 * @param {string} name for tests and for the focus
 * @param {string[][]} options each value with its label
 * @param {string} value
 * @param {(value: string) => unknown} choose
 */
export function menu(name, options, value, choose) {
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({ target }) => choose(target.value);
  const items = options.map(([own, label]) => el("option", { value: own }, label ?? own));
  return el("select", { key: name, name, value, onchange }, items);
}

/**
 * @param {string} name
 * @param {string | number | undefined} value
 * @param {(text: string) => unknown} enter
 * @param {Element["props"]} props
 */
export function textBox(name, value, enter, props = {}) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => enter(target.value.trim());
  const own = { type: "text", key: name, name, value: value ?? "", autocomplete: "off", onchange };
  return el("input", { ...own, ...props });
}

/**
 * @param {string} label
 * @param {string} spoken the whole name, where the label is short
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} tick
 */
export function tickBox(label, spoken, checked, tick) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => tick(target.checked);
  const box = el("input", { type: "checkbox", "aria-label": spoken, checked, onchange });
  return el("label", { key: label }, box, ` ${label}`);
}
