// The tables of the questions' sections. fpbrp/report/listings.py makes their data.

/**
 * @typedef {object} ListingColumn
 * @property {string} name
 * @property {"number" | "degrees" | "barrier" | "words" | "prose"} style
 * @property {(number | string | null)[]} values
 * @property {string[] | null} texts
 */

/**
 * @typedef {object} ListingData
 * @property {ListingColumn[]} columns
 * @property {number[]} groups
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
  const { columns, groups, title, weighting } = JSON.parse(json);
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
  const update = () => show(rows.filter(searchFor(search.value)), rows.length);
  search.oninput = update;
  update();
  byId(`${listing.id}-download`).onclick = () => {
    const values = rows.map(() => weighting);
    const saved = weighting === null ? columns : [{ name: "weighting", values }, ...columns];
    const lines = rows.map(({ number }) => saved.map((column) => column.values[number]));
    const file = asCsv([saved.map((column) => column.name), ...lines]);
    save(`${[title, weighting].filter(Boolean).join(" ")}.csv`, URL.createObjectURL(file));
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
