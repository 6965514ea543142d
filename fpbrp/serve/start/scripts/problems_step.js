// Step 4: what the check found, each beside the controls that mend it.
/** @import {Child, Problem} from "./types.d.ts" */
import { button, count, el } from "start/dom.js";
import { note, textBox } from "start/fields.js";
import { columnChoice, fileSetting, wordMeanings } from "start/file_controls.js";
import { editFile, study } from "start/study.js";
import { correctionList, fillChoice, studySetting } from "start/study_controls.js";

/** @type {Record<string, string>} */
const STEPS = {
  files: "Add or change a file",
  columns: "Go to the columns",
  river: "Go to the map",
};

/** @type {Problem[]} */
let shown = [];
/** @type {Set<string>} */
const touched = new Set();
addEventListener("hashchange", () => touched.clear());

/** @param {Problem} problem */
const keyOf = ({ place, text }) => `${place} ${text.replace(/\d+/g, "")}`;

/**
 * A problem that the user has worked on stays until they leave the step, since they may be typing
 * in its next field when the answer comes.
 * @param {Problem[]} problems
 */
function withTouched(problems) {
  const all = [...problems];
  shown.forEach((problem, place) => {
    const key = keyOf(problem);
    if (touched.has(key) && !all.some((each) => keyOf(each) === key)) all.splice(place, 0, problem);
  });
  shown = all;
  return all;
}

/**
 * @param {Problem["controls"][number]} control
 * @returns {Child}
 */
function mendingControl({ kind, name, file }) {
  const column = study.state.files[file]?.columns.find((each) => each.name === name);
  if (kind === "column") return column && columnChoice(file, column);
  if (kind === "words") return column && wordMeanings(file, column);
  if (kind === "fill") return fillChoice(name);
  if (kind === "file") return fileSetting(file, name);
  if (kind === "study") return studySetting(name);
  if (kind === "corrections") return correctionList();
  return el("a", { key: name, href: `#${name}`, class: "wide" }, STEPS[name]);
}

/**
 * @param {Problem} problem
 * @param {Problem["rows"][number]} finding
 */
function rowLine({ cell, rows }, { row, value, text }) {
  const said = `Row ${row}${value === null ? "" : `: ${value || "blank"}`}`;
  const label = el("span", {}, text === rows[0].text ? said : `${said}. ${text}`);
  if (!cell) return el("div", { key: `${row}` }, label, el("span", {}), el("span", {}));
  /** @param {{row: number, column: string}} fix */
  const isIt = (fix) => fix.row === row && fix.column === cell.column;
  /** @param {string} given */
  const correct = (given) =>
    editFile(cell.file, (file) => {
      file.corrections = [
        ...file.corrections.filter((fix) => !isIt(fix)),
        { row, column: cell.column, value: given },
      ];
    });
  const what = `${cell.column} in row ${row}`;
  const made = study.choices.files[cell.file].corrections.find(isIt);
  const props = { placeholder: "the right value", "aria-label": `The right value of ${what}` };
  return el(
    "div",
    { key: `${row}` },
    label,
    textBox(`row ${row}`, made?.value, correct, props),
    el(
      "span",
      {},
      value &&
        button("Make it blank", () => correct(""), { "aria-label": `Make it blank: ${what}` }),
    ),
  );
}

/** @param {Problem} problem */
function problemCard(problem) {
  const { isError, place, text, rows, controls } = problem;
  const isGone = !study.state.problems.includes(problem);
  const more = problem.count > rows.length && `These are the first ${rows.length}.`;
  const lines = [
    el(
      "div",
      { class: "lines" },
      rows.map((row) => rowLine(problem, row)),
    ),
    note(more),
  ];
  const isOfMany = controls.some(({ kind }) => kind === "words" || kind === "fill") || !isError;
  const summary = el("summary", {}, problem.cell ? "Correct single rows" : "The rows");
  return el(
    "div",
    {
      key: keyOf(problem),
      class: `card ${isGone ? "gone" : isError ? "error" : "warning"}`,
      onchange: () => touched.add(keyOf(problem)),
    },
    el(
      "p",
      {},
      isGone && el("b", {}, "No longer found. "),
      place && el("b", {}, `${place}${problem.count ? `, ${count(problem.count, "row")}` : ""}: `),
      text,
    ),
    controls.length > 0 &&
      el("div", { key: "controls", class: "fields" }, controls.map(mendingControl)),
    rows.length > 0 &&
      (isOfMany
        ? el("details", { key: "rows" }, summary, lines)
        : el("div", { key: "rows" }, lines)),
  );
}

export function problemsStep() {
  const { problems, changes, summary } = study.state;
  const listed = withTouched(problems);
  const [errors, warnings] = [true, false].map((kind) =>
    listed.filter(({ isError }) => isError === kind),
  );
  const verdict = summary
    ? el("p", { key: "good", class: "good" }, `No errors in ${summary}.`)
    : el(
        "p",
        { key: "bad" },
        `${count(problems.filter(({ isError }) => isError).length, "error")} to mend before there can be a plan. More may show once these are mended.`,
      );
  return [
    verdict,
    el("div", { key: "errors", id: "errors" }, errors.map(problemCard)),
    warnings.length > 0 &&
      el(
        "div",
        { key: "warnings", id: "warnings" },
        el("h3", {}, "Warnings, which do not stop a plan"),
        warnings.map(problemCard),
      ),
    correctionList(),
    changes.length > 0 &&
      el(
        "div",
        { key: "changes", id: "changes" },
        el("h3", {}, "Values that were filled or changed"),
        el(
          "ul",
          {},
          changes.map((line) => el("li", {}, line)),
        ),
      ),
  ];
}
