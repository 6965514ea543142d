/**
 * The pages of a long table. The ids of its controls, which parts.html makes, start with `prefix`.
 * @template Row
 * @param {string} prefix
 * @param {string} noun what a row is
 * @param {HTMLTableElement} table
 * @param {(body: HTMLTableSectionElement, row: Row) => void} addRow
 * @returns {(rows: Row[], total: number, group?: string) => void} shows the rows that match the
 *   search, and any group that is chosen
 */
function makePages(prefix, noun, table, addRow) {
  const LEAST_PRINTED = 50; // paper has no next page
  const [search, pageLength, pageNumber] = ["search", "page-length", "page"].map(
    (name) => /** @type {HTMLInputElement} */ (byId(prefix + name)),
  );
  const buttons = [...byId(`${prefix}paging`).querySelectorAll("button")];
  /** @type {Row[]} */
  let matching = [];
  let total = 0;
  let group = "";
  let first = 0; // the place in `matching` of a row on the page shown

  function showPage(length = Number(pageLength.value)) {
    const page = Math.floor(first / length);
    const pages = Math.max(Math.ceil(matching.length / length), 1);
    const shown = matching.slice(page * length, (page + 1) * length);
    const body = newElement("tbody");
    for (const row of shown) addRow(body, row);
    table.tBodies[0].replaceWith(body);

    const range = `${figure(page * length + 1)} to ${figure(page * length + shown.length)}`;
    const counted = `${figure(matching.length)} ${noun}${matching.length === 1 ? "" : "s"}`;
    const none = total ? `No ${noun} matches` : `There is no ${noun}`;
    const query = search.value.trim();
    const filters = [group, query && `the search “${query}”`].filter(Boolean);
    const filter = `filtered from ${figure(total)} by ${filters.join(" and ")}`;
    const isFiltered = matching.length < total;
    const status = shown.length ? `Showing ${range} of ${counted}` : none;
    byId(`${prefix}listed`).textContent = isFiltered ? `${status} (${filter}).` : `${status}.`;
    table.createCaption().textContent = isFiltered ? `This list is ${filter}.` : "";
    Object.assign(pageNumber, { value: page + 1, max: pages });
    byId(`${prefix}pages`).textContent = figure(pages);
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    for (const button of buttons) {
      button.ariaDisabled = String(page === (Number(button.dataset.turn) > 0 ? pages - 1 : 0));
    }
  }

  /** @param {number} page from 1 */
  function turnTo(page) {
    first = Math.max(Math.min((page - 1) * Number(pageLength.value), matching.length - 1), 0);
    showPage();
  }

  for (const button of buttons) {
    button.onclick = () => turnTo(Number(pageNumber.value) + Number(button.dataset.turn));
  }
  pageNumber.onchange = () => turnTo(Math.round(Number(pageNumber.value)));
  pageLength.onchange = () => showPage();
  addEventListener("beforeprint", () =>
    showPage(Math.max(Number(pageLength.value), LEAST_PRINTED)),
  );
  addEventListener("afterprint", () => showPage());

  return (rows, all, chosen = "") => {
    [matching, total, group] = [rows, all, chosen];
    turnTo(1);
  };
}
