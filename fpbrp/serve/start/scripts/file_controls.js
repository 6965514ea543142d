// The controls of one table: its role, how it is read, its columns and its words.
/** @import {Child, Column} from "./types.d.ts" */
import { count, el } from "start/dom.js";
import { field, guess, menu, note, textBox, tickBox } from "start/fields.js";
import { editFile, study, tell } from "start/study.js";

/** @type {Record<string, string>} */
export const ROLES = {
  barriers: "Barriers",
  join: "Costs, links or more about the barriers",
  projects: "Projects: several options at a barrier",
  reaches: "River lines",
  reach_attributes: "More about the river lines",
  outlets: "Outlets: where rivers meet the sea",
  corrections: "Corrections",
  unused: "Not used",
};
/** @type {Record<string, string[]>} each label, and what it means */
const COLUMNS = {
  barrier_id: ["Barrier's id"],
  project_id: ["Project's name"],
  downstream_id: ["Next barrier downstream", "Its id. Blank at a river's mouth."],
  habitat: ["Habitat above", "From this barrier up to the next ones."],
  passability: ["Passability today", "The share of fish that pass, from 0 to 1."],
  cost: ["Cost", "A barrier with no cost gets no project."],
  post_passability: ["Passability once fixed", "With none, all fish then pass."],
  longitude: ["Longitude, or x"],
  latitude: ["Latitude, or y"],
  reach_id: ["Reach's id"],
  downstream_reach_id: ["Next reach downstream", "With none, set an outlet on the map."],
};

/** @param {Column} column */
export function columnLabel({ base, species }) {
  const label = COLUMNS[base]?.[0] ?? base[0].toUpperCase() + base.slice(1).replaceAll("_", " ");
  return species ? `${label}, for ${species}` : label;
}

/**
 * @param {number} number the table's
 * @param {string} name
 * @returns {Child}
 */
export function fileSetting(number, name) {
  const [table, chosen] = [study.state.files[number], study.choices.files[number]];
  const guessed = !(name in chosen) && guess(table.guesses?.[name]);
  /** @param {string | number | undefined} value */
  const set = (value) => editFile(number, (file) => Object.assign(file, { [name]: value }));
  /** @param {string} value */
  const setOrClear = (value) => set(value || undefined);
  switch (name) {
    case "role": {
      const roles = [...(table.role ? [] : [["", "Not known yet"]]), ...Object.entries(ROLES)];
      return field("It holds", menu(name, roles, chosen.role ?? table.role, setOrClear), guessed);
    }
    case "preset": {
      const presets = [
        ["", "none"],
        ...study.state.presets.map((each) => [each, each.toUpperCase()]),
      ];
      const input = menu(name, presets, chosen.preset ?? table.preset ?? "", set);
      return field("An agency's names and codes", input, guessed);
    }
    case "on": {
      const headers = [["", "the barrier's id"], ...table.headers.map((header) => [header])];
      const input = menu(name, headers, chosen.on ?? table.on ?? "", set);
      return field("Match its rows by", input, guessed);
    }
    case "header_row": {
      const rows = Array.from({ length: 50 }, (_, i) => [`${i + 1}`, `in row ${i + 1}`]);
      const options = [["", "find them"], ["none", "there are none"], ...rows];
      const shown = String(chosen.header_row ?? table.headerRow ?? "");
      const input = menu(name, options, shown, (row) => set(Number(row) || row || undefined));
      return field("Column names", input, guessed);
    }
    case "decimal": {
      const marks = [
        ["", "as the file shows"],
        [".", "a point: 1,200.5"],
        [",", "a comma: 1.200,5"],
      ];
      return field("Decimal mark", menu(name, marks, chosen.decimal ?? "", setOrClear));
    }
    case "crs":
      return field(
        "Coordinate system",
        textBox(name, chosen.crs, setOrClear),
        note("Such as EPSG:32610, if the file names none and is not in degrees."),
      );
    default:
      return field(
        "Code page",
        textBox(name, chosen.encoding, setOrClear),
        note("Such as cp1251, if its letters look wrong."),
      );
  }
}

/**
 * @param {number} number the table's
 * @param {Column} column
 */
export function columnChoice(number, column) {
  const [table, chosen] = [study.state.files[number], study.choices.files[number]];
  const { name, base } = column;
  const isNumbered = name === "barrier_id" && table.role === "barriers";
  const none = column.isFixed ? [] : [["", isNumbered ? "none: number the rows" : "none"]];
  const options = [...none, ...table.headers.map((header) => [header])];
  const input = menu(name, options, chosen.columns[name] ?? column.header, (header) => {
    const other = table.columns.find((each) => header && each.header === header && each !== column);
    editFile(number, (file) => {
      file.columns[name] = header;
      if (other) file.columns[other.name] = "";
      // These were of the column before.
      file.words = file.words.filter((word) => word.column !== name);
      delete file.units[name];
    });
    if (other) tell([`"${header}" is no longer used for: ${columnLabel(other)}.`]);
  });
  const units = [["", "as it is"], ...column.units.map((unit) => [unit])];
  const unit = menu(`unit of ${name}`, units, chosen.units[name] ?? column.unit, (value) =>
    editFile(number, (file) => Object.assign(file.units, { [name]: value })),
  );
  return field(
    columnLabel(column),
    input,
    !(name in chosen.columns) && guess(column.guess ?? (isNumbered ? table.guesses?.numbered : "")),
    note(!column.species && COLUMNS[base]?.[1]),
    column.units.length > 0 && el("label", { key: "unit" }, el("span", {}, "Its unit"), unit),
    !(name in chosen.units) && guess(column.unitGuess),
  );
}

/**
 * @param {number} number the table's
 * @param {Column} column
 */
export function wordMeanings(number, column) {
  const [table, chosen] = [study.state.files[number], study.choices.files[number]];
  const isLink = column.base === "downstream_id";
  const lines = column.words.map(({ word, rows, meaning, guess: reason }) => {
    /** @param {{column: string, word: string}} each */
    const isIt = (each) => each.column === column.name && each.word === word;
    const said = chosen.words.find(isIt);
    const shown = said ? said.meaning : meaning;
    /** @param {string | null} value */
    const set = (value) =>
      editFile(number, (file) => {
        file.words = file.words.filter((each) => !isIt(each));
        if (value !== null) file.words.push({ column: column.name, word, meaning: value });
      });
    const label = `${word} (${count(rows, "row")})`;
    const origin =
      said || meaning === null ? null : (reason ?? `the preset ${table.preset} says so`);
    if (isLink) {
      return el(
        "div",
        { key: word },
        el("span", {}, label),
        el("span", {}, "is read as a mouth"),
        guess(origin),
      );
    }
    const props = { size: 8, "aria-label": `Number for ${word}`, "aria-invalid": shown === null };
    return el(
      "div",
      { key: word },
      el("span", {}, label),
      textBox(`word ${word}`, shown ?? "", (text) => set(text || null), props),
      el(
        "span",
        { key: "rest" },
        tickBox("missing ", `${word} means missing`, shown === "", (on) => set(on ? "" : null)),
        guess(origin),
      ),
    );
  });
  const range = column.base.endsWith("passability")
    ? ", from 0 (no fish pass) to 1 (all pass)"
    : "";
  const legend = isLink
    ? `Mouths in ${column.header}`
    : `A number for each word in ${column.header}${range}`;
  return el(
    "fieldset",
    { key: `words ${column.name}`, class: "wide" },
    el("legend", {}, legend),
    el("div", { class: "lines" }, lines),
  );
}
