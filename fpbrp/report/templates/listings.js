// The tables of the questions' sections. fpbrp/report/listings.py makes their data.

/**
 * @typedef {object} ListingColumn
 * @property {string} name
 * @property {string} label
 * @property {"number" | "degrees" | "barrier" | "words" | "prose"} style
 * @property {(number | string | null)[]} values
 * @property {string[] | null} texts
 */

/**
 * @typedef {object} ListingData
 * @property {ListingColumn[]} columns
 * @property {number[]} groups
 * @property {string | null} menu the column of which the reader may choose one value
 * @property {string} title
 * @property {string | null} weighting
 */

/**
 * @param {ListingColumn} column
 * @param {number} row
 */
function cellText({ style, values, texts }, row) {
  const value = values[row];
  if (texts) return texts[row];
  if (typeof value !== "number") return value ?? "";
  return style === "degrees" ? value.toFixed(5) : figure(value);
}

/**
 * Gives a long table its search, pages and download.
 * @param {Element} listing
 * @param {string} json
 */
function pageListing(listing, json) {
  /** @type {ListingData} */
  const { columns, groups, menu, title, weighting } = JSON.parse(json);
  const search = /** @type {HTMLInputElement} */ (byId(`${listing.id}-search`));
  const table = /** @type {HTMLTableElement} */ (listing.querySelector("table"));
  const words = columns.filter((column) => column.texts || column.style !== "number");
  const rows = columns[0].values.map((_, number) => ({
    number,
    searched: fold(words.map((column) => cellText(column, number)).join(" ")),
  }));

  /**
   * Users' text goes in as text nodes, never as markup.
   * @param {HTMLTableSectionElement} body
   * @param {Record<"number", number>} row
   */
  function addRow(body, { number }) {
    const line = body.insertRow();
    line.classList.toggle("shaded", groups[number] % 2 === 0);
    for (const column of columns) {
      const textContent = cellText(column, number);
      const isLink = column.style === "barrier";
      const content = isLink ? newElement("a", { href: "#where", textContent }) : textContent;
      Object.assign(line.insertCell(), { className: column.style }).append(content);
    }
  }

  const show = makePages(`${listing.id}-`, "row", table, addRow);
  const select = listing.querySelector("select");
  const chooser = columns.find((column) => column.name === menu);
  const chosenRows = () =>
    chooser && select?.value
      ? rows.filter(({ number }) => String(chooser.values[number]) === select.value)
      : rows;
  const chosenName = () =>
    chooser && select?.value ? `${chooser.label} ${select.selectedOptions[0].text}` : "";
  const update = () =>
    show(chosenRows().filter(searchFor(search.value)), rows.length, chosenName());
  if (chooser && select) {
    const choices = new Map(chooser.values.map((value, row) => [value, cellText(chooser, row)]));
    for (const [value, text] of choices) select.add(new Option(text, String(value)));
    select.addEventListener("change", update);
  }
  search.oninput = update;
  update();
  byId(`${listing.id}-download`).onclick = () => {
    const values = rows.map(() => weighting);
    const saved = weighting === null ? columns : [{ name: "weighting", values }, ...columns];
    const lines = chosenRows().map(({ number }) => saved.map((column) => column.values[number]));
    const file = asCsv([saved.map((column) => column.name), ...lines]);
    save(
      `${[title, weighting, chosenName()].filter(Boolean).join(" ")}.csv`,
      URL.createObjectURL(file),
    );
  };
}

/** @param {(id: string) => void} [findOnMap] */
function makeListings(findOnMap) {
  for (const listing of document.querySelectorAll(".listing")) {
    const json = listing.querySelector("script")?.textContent;
    if (json) pageListing(listing, json);
    listing.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLAnchorElement) findOnMap?.(target.text);
    });
  }
}

/**
 * Makes each mark of a chart a button, which chooses its `choice` in its section's table.
 * @param {HTMLElement} chart
 * @param {(choice: number) => void} highlight
 */
function linkChart(chart, highlight) {
  const select = chart.closest("section")?.querySelector(".for-chart select");
  if (!(select instanceof HTMLSelectElement)) return;
  select.addEventListener("change", () => highlight(Number(select.value)));
  for (const mark of chart.querySelectorAll(".role-mark path[aria-label]")) {
    const value = String(Reflect.get(mark, "__data__").datum.choice);
    const choose = () => {
      // A plan with no project has no row, and so no entry yet.
      const isListed = [...select.options].some((option) => option.value === value);
      if (!isListed) select.add(new Option(value, value));
      select.value = value;
      select.dispatchEvent(new Event("change"));
    };
    mark.setAttribute("tabindex", "0");
    mark.addEventListener("click", choose);
    mark.addEventListener("keydown", (event) => {
      if (event instanceof KeyboardEvent && event.key === "Enter") choose();
    });
  }
}
