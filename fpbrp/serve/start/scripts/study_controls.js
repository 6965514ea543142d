// The controls of the whole study: missing figures, species, units and other settings.
/** @import {Child} from "./types.d.ts" */
import { button, count, el } from "start/dom.js";
import { field, guess, menu, note, textBox, tickBox } from "start/fields.js";
import { edit, editFile, study, tell } from "start/study.js";

/** @type {Record<string, [string, string[][]]>} each label, and its options */
const MENUS = {
  habitat_is: [
    "A barrier's habitat reaches",
    [
      ["", "up to the next barriers"],
      ["cumulative", "all the way up, past other barriers"],
    ],
  ],
  unknown_links: [
    "A link to an id that is not listed",
    [
      ["", "is an error"],
      ["mouth", "is a river's mouth"],
      ["blocked", "stops all fish"],
    ],
  ],
  repeats: [
    "Rows with the same id",
    [
      ["", "are an error, unless the agency's are known"],
      ["merge", "are merged if they agree"],
      ["least_passable", "keep the least passable"],
      ["latest", "keep the latest survey"],
    ],
  ],
  species_blank: [
    "Where no species is listed",
    [
      ["", "choose one"],
      ["all", "all of them are there"],
      ["none", "none of them is there"],
    ],
  ],
};
/** @type {Record<string, string[]>} each label, and its default */
const DISTANCES = {
  snap_tolerance: ["Metres that a barrier may lie from its line", "100"],
  join_tolerance: ["Metres of gap that lines may have", "1"],
};
/** @type {Record<string, string>} */
const FORMULAS = { cost: "25000 * width", passability: "max(0, 1 - drop)", habitat: "2 * width" };
/** @type {Map<string, string>} by figure, the column chosen before any amount is given */
const groupings = new Map();

/**
 * @param {string} name
 * @returns {Child}
 */
export function studySetting(name) {
  const { state, choices } = study;
  const value = /** @type {Record<string, unknown>} */ (choices)[name];
  const shown = String(value ?? "");
  /** @param {unknown} given */
  const set = (given) => edit((all) => Object.assign(all, { [name]: given }));
  /** @param {string} text */
  const setOrClear = (text) => set(text || undefined);
  if (name in MENUS) return field(MENUS[name][0], menu(name, MENUS[name][1], shown, setOrClear));
  if (name in DISTANCES) {
    const [label, placeholder] = DISTANCES[name];
    /** @param {string} text */
    const enter = (text) => {
      const most = name === "join_tolerance" ? 1000 : 1e6;
      if (Number(text) >= 0 && Number(text) <= most) set(text ? Number(text) : undefined);
      else
        tell([`${label}: give a number from 0 to ${most.toLocaleString("en-US")}, not "${text}".`]);
    };
    return field(label, textBox(name, shown, enter, { placeholder }));
  }
  switch (name) {
    case "habitat_unit": {
      const usual = state.habitatUnit && !value ? state.habitatUnit : "the files' own unit";
      const units = [["", usual], ...state.habitatUnits.map((unit) => [unit])];
      return field("Give habitat in", menu(name, units, shown, setOrClear));
    }
    case "currency":
      return field(
        "Currency",
        textBox(name, choices.currency ?? state.currency ?? "", set),
        guess(value === undefined && state.currency && "by the name of the column"),
        note("Only a label, such as USD."),
      );
    case "title":
      return field("Title", textBox(name, choices.title ?? state.title, setOrClear));
    case "budgets": {
      /** @param {string} text */
      const enter = (text) => set(text ? text.split(/;\s*|,\s+/).filter(Boolean) : undefined);
      return field(
        "Budgets",
        textBox(name, choices.budgets?.join(", ") ?? state.budgets, enter),
        note(
          "Sums such as 250k, or shares of the cost of all projects. Put a space after each comma.",
        ),
      );
    }
    default:
      return speciesChoice();
  }
}

/** @param {string} figure `cost`, `passability` or `habitat` */
export function fillChoice(figure) {
  const fills = study.choices.fills.filter(({ column }) => column === figure);
  const usual = study.state.groups.find(
    ({ name }) => figure === "cost" && name === study.state.typeColumn,
  );
  const by = fills.find((fill) => fill.by)?.by ?? groupings.get(figure) ?? usual?.name ?? "";
  const options = [["", "one figure for all"], ...study.state.groups.map(({ name }) => [name])];
  const grouping = menu(`${figure} by`, options, by, (name) => {
    groupings.set(figure, name);
    if (!fills.some((fill) => fill.by)) return study.redraw();
    edit((all) => {
      all.fills = all.fills.filter((fill) => fill.column !== figure || !fill.by);
    });
  });
  /**
   * @param {string} label
   * @param {string} [word] of the column `by`; with none, the line is for all the rest
   */
  function line(label, word) {
    const own = word === undefined ? { column: figure, word: "" } : { column: figure, by, word };
    /** @param {{column: string, by?: string, word: string}} fill */
    const isIt = (fill) => fill.column === figure && fill.by === own.by && fill.word === own.word;
    /** @param {string} amount */
    const enter = (amount) =>
      edit((all) => {
        all.fills = [
          ...all.fills.filter((fill) => !isIt(fill)),
          ...(amount ? [{ ...own, amount }] : []),
        ];
      });
    const name = word === undefined ? `missing ${figure}` : `${figure} of ${word}`;
    const input = textBox(name, fills.find(isIt)?.amount, enter, {
      "aria-label": `${figure}: ${label}`,
    });
    return el("div", { key: name }, el("span", {}, label), input, el("span", {}));
  }
  const words = study.state.groups.find(({ name }) => name === by)?.words ?? [];
  return el(
    "fieldset",
    { key: `fill ${figure}`, class: "wide" },
    el("legend", {}, `Where the ${figure} is missing`),
    el("div", { class: "fields" }, field("Give it by", grouping)),
    el(
      "div",
      { class: "lines" },
      words.map(([word, rows]) => line(`${word} (${count(rows, "barrier")})`, word)),
      line(by ? "All that are left blank above" : "All barriers that have none"),
    ),
    note(
      `A number, or a formula of your columns, such as ${FORMULAS[figure]}. Write _ for a space in a name. A figure in your files is never replaced.${figure === "cost" ? " Give none for waterfalls: a barrier with a cost may be fixed." : ""}`,
    ),
  );
}

function speciesChoice() {
  const { state, choices } = study;
  /**
   * @param {"species_left_out" | "resident" | "species_added"} list
   * @param {string} name
   * @param {boolean} isIn
   */
  const put = (list, name, isIn) =>
    edit((all) => {
      all[list] = [...all[list].filter((each) => each !== name), ...(isIn ? [name] : [])];
    });
  const tables = state.files.filter(({ role }) => role === "barriers" || role === "join");
  const headers = [...new Set(tables.flatMap((table) => table.headers))].map((header) => [header]);
  const listing = menu(
    "species_column",
    [["", "none"], ...headers],
    choices.species_column ?? "",
    (name) => edit((all) => Object.assign(all, { species_column: name, species_left_out: [] })),
  );
  /** @param {{target: HTMLInputElement}} event */
  const add = ({ target }) => {
    const name = target.value.trim();
    target.value = "";
    if (name) put("species_added", name, true);
  };
  const lines = state.species.map((name) =>
    el(
      "div",
      { key: name },
      tickBox(name, `Plan for ${name}`, !choices.species_left_out.includes(name), (on) =>
        choices.species_added.includes(name)
          ? put("species_added", name, on)
          : put("species_left_out", name, !on),
      ),
      tickBox("resident", `${name} is resident`, choices.resident.includes(name), (on) =>
        put("resident", name, on),
      ),
      el("span", {}),
    ),
  );
  const seeming = !choices.species_column && state.speciesList;
  return el(
    "fieldset",
    { key: "species", class: "wide" },
    el("legend", {}, "Species"),
    el(
      "div",
      { class: "fields" },
      field(
        "Column that lists the species",
        listing,
        note(
          seeming
            ? `The column "${seeming}" seems to.`
            : "Habitat then counts only for those listed.",
        ),
      ),
      choices.species_column && studySetting("species_blank"),
      field(
        "Add a species",
        textBox("new species", "", () => {}, { onchange: add }),
        note("It can then have columns of its own."),
      ),
    ),
    el("div", { class: "lines", key: "list" }, lines),
    note("A resident species never goes to sea. The others swim up from it."),
  );
}

/** The cells that were mended and the barriers that were moved, each of which can be taken back. */
export function correctionList() {
  const items = study.choices.files.flatMap((file, number) => {
    /**
     * @param {string} text
     * @param {(own: typeof file) => unknown} takeBack
     */
    const item = (text, takeBack) => {
      const label = `${study.state.files[number].name}, ${text}`;
      const undo = button("Take back", () => editFile(number, takeBack), {
        "aria-label": `Take back: ${label}`,
      });
      return el("li", { key: label }, `${label} `, undo);
    };
    return [
      ...file.moves.map(({ row, longitude, latitude }) =>
        item(`row ${row}: moved to ${latitude.toFixed(5)}, ${longitude.toFixed(5)}`, (own) => {
          own.moves = own.moves.filter((move) => move.row !== row);
        }),
      ),
      ...file.corrections.map(({ row, column, value }) =>
        item(`row ${row}: ${column} is ${value || "blank"}`, (own) => {
          own.corrections = own.corrections.filter(
            (fix) => fix.row !== row || fix.column !== column,
          );
        }),
      ),
    ];
  });
  const list = [el("h3", {}, "Your corrections"), el("ul", { class: "items" }, items)];
  return items.length > 0 && el("div", { key: "corrections", class: "wide corrections" }, list);
}
