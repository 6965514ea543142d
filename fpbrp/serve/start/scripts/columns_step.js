// Step 2: each table's columns beside its first rows, and then what holds for the whole study.
/** @import {Table} from "./types.d.ts" */
import { el } from "start/dom.js";
import { note } from "start/fields.js";
import {
  columnChoice,
  columnLabel,
  fileSetting,
  ROLES,
  wordMeanings,
} from "start/file_controls.js";
import { study } from "start/study.js";
import { fillChoice, studySetting } from "start/study_controls.js";

/** @param {Table} table */
function firstRows({ name, headers, rows, columns }) {
  const uses = headers.map((header) => columns.find((column) => column.header === header));
  const marked = uses.map((use) => ({ class: use && "used" }));
  const names = headers.map((header, i) =>
    el(
      "th",
      { scope: "col", ...marked[i] },
      uses[i] && el("small", {}, columnLabel(uses[i])),
      header,
    ),
  );
  const body = rows.map((row) =>
    el(
      "tr",
      {},
      row.map((cell, i) => el("td", marked[i], cell)),
    ),
  );
  return el(
    "div",
    {
      key: "rows",
      class: "scroll rows",
      tabindex: 0,
      role: "group",
      "aria-label": `First rows of ${name}`,
    },
    el("table", {}, el("thead", {}, el("tr", {}, names)), el("tbody", {}, body)),
  );
}

/**
 * @param {Table} table
 * @param {number} number
 */
function tableCard(table, number) {
  const isMain = table.columns.map(({ species, header }) => !species || Boolean(header));
  const choices = table.columns.map((column) => columnChoice(number, column));
  const bySpecies = choices.filter((_, i) => !isMain[i]);
  const reading = ["header_row", "decimal", "crs", "encoding"];
  return el(
    "div",
    { key: table.name, class: "card", role: "group", "aria-label": table.name },
    el("h3", {}, `${ROLES[table.role].split(":")[0]}: ${table.name}`),
    firstRows(table),
    note(table.isOptipass && "This is in OptiPass's layout, which says what each column is."),
    el(
      "div",
      { key: "columns", class: "fields" },
      table.role === "barriers" && table.preset && fileSetting(number, "preset"),
      table.role === "join" && fileSetting(number, "on"),
      choices.filter((_, i) => isMain[i]),
    ),
    table.columns.filter(({ words }) => words.length).map((column) => wordMeanings(number, column)),
    bySpecies.length > 0 &&
      el(
        "details",
        { key: "species" },
        el("summary", {}, "Columns for one species"),
        el("div", { class: "fields" }, bySpecies),
      ),
    el(
      "details",
      { key: "reading" },
      el("summary", {}, "How the file is read"),
      el(
        "div",
        { class: "fields" },
        table.role === "barriers" && !table.preset && fileSetting(number, "preset"),
        reading.map((name) => fileSetting(number, name)),
      ),
    ),
  );
}

export function columnsStep() {
  const { files, hasRiver } = study.state;
  const cards = files.map(
    (table, number) => table.role !== "unused" && !table.error && tableCard(table, number),
  );
  if (!cards.some(Boolean))
    return el("p", {}, "There is no table yet. ", el("a", { href: "#files" }, "Drop the files"));
  const settings = [
    "habitat_unit",
    "currency",
    ...(hasRiver ? [] : ["habitat_is"]),
    "unknown_links",
    "repeats",
  ];
  return [
    el(
      "p",
      { key: "about" },
      "Look over each ",
      el("span", { class: "guess" }, "guess"),
      ". It is used unless you change it.",
    ),
    cards,
    el(
      "div",
      { key: "fills", class: "card" },
      el("h3", {}, "Missing figures"),
      note("fpbrp makes up none. What you give here is listed in the report."),
      ["cost", "passability", ...(hasRiver ? [] : ["habitat"])].map(fillChoice),
    ),
    el(
      "div",
      { key: "study", class: "card" },
      el("h3", {}, "Species, units and links"),
      studySetting("species"),
      el("div", { class: "fields", key: "settings" }, settings.map(studySetting)),
    ),
  ];
}
