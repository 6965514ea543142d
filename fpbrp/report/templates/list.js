// The project list: its rows, sorting, searching and paging, and its CSV. Only one page is in the DOM.
const noDecimals = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const fourDigits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const figure = (number) => (Math.abs(number) >= 1000 ? noDecimals : fourDigits).format(number);

function planRows(projects, cell, target) {
  const rows = cell.projects.map((p, i) => ({
    p,
    barrier_id: projects.barrier_id[p],
    about: [...new Set([projects.name?.[p], projects.type?.[p], projects.region?.[p]])].filter(Boolean).join(", "),
    project_id: projects.project_id[p],
    cost: projects.cost[p],
    before: projects.before[p][target],
    after: projects.after[p][target],
    place: projects.place[p],
    dependent: cell.dependent[i],
    needs: [],
  }));
  rows.forEach((row, i) => {
    for (let below = cell.needs[i]; below >= 0; below = cell.needs[below]) row.needs.push(rows[below].barrier_id);
  });
  return rows;
}

// A row must hold every word or "quoted phrase", and none that follows a "!". Case and accents are ignored.
function searchFor(query) {
  const terms = [...fold(query).matchAll(/(!?)(?:"([^"]+)"|(\S+))/g)];
  return (row) =>
    terms.every(([, not, phrase, word]) => {
      row.searched ??= fold([row.barrier_id, row.about, row.project_id, ...row.needs].join(" "));
      return row.searched.includes(phrase ?? word) !== Boolean(not);
    });
}

// `choose` gets the row of a barrier that is clicked, and `canChoose` says which rows have a button.
function makeList(table, choose, canChoose) {
  const [search, pageLength, pageNumber, status] = ["search", "page-length", "page", "listed"].map(byId);
  const headers = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });
  let rows = [];
  let matching = [];
  let order = [{ name: "dependent", sign: -1 }];
  let first = 0; // the place in `matching` of a row on the page shown

  function compare(a, b) {
    for (const { name, sign } of order) {
      const [x, y] = name === "needs" ? [a.needs.length, b.needs.length] : [a[name], b[name]];
      const difference = typeof x === "string" ? collator.compare(x, y) : x - y;
      if (difference) return sign * difference;
    }
    return 0;
  }

  // Users' text goes in as text nodes and properties, never as markup.
  function content(row, name) {
    const value = row[name];
    if (name === "needs") {
      const more = value.length > 3 ? ` and ${value.length - 3} more` : "";
      return newElement("span", { title: value.join(", "), textContent: value.slice(0, 3).join(", ") + more });
    }
    if (name === "barrier_id" && canChoose(row)) {
      return newElement("button", { type: "button", textContent: value, onclick: () => choose(row) });
    }
    return typeof value === "number" ? figure(value) : value;
  }

  function showPage(length = Number(pageLength.value)) {
    const page = Math.floor(first / length);
    const pages = Math.max(Math.ceil(matching.length / length), 1);
    const shown = matching.slice(page * length, (page + 1) * length);
    const body = newElement("tbody");
    for (const row of shown) {
      const line = body.insertRow();
      for (const { className, dataset } of headers) {
        Object.assign(line.insertCell(), { className }).append(content(row, dataset.name));
      }
    }
    table.tBodies[0].replaceWith(body);
    const range = `${figure(page * length + 1)} to ${figure(page * length + shown.length)}`;
    const counted = `${figure(matching.length)} project${matching.length === 1 ? "" : "s"}`;
    const filtered = matching.length < rows.length ? ` (filtered from ${figure(rows.length)})` : "";
    const none = rows.length ? "No project matches" : "There is no project";
    status.textContent = `${shown.length ? `Showing ${range} of ${counted}` : none}${filtered}.`;
    Object.assign(pageNumber, { value: page + 1, max: pages });
    byId("pages").textContent = figure(pages);
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    for (const button of document.querySelectorAll("[data-turn]")) {
      button.ariaDisabled = page === (button.dataset.turn > 0 ? pages - 1 : 0);
    }
  }

  function turnTo(page) {
    first = Math.max(Math.min((page - 1) * pageLength.value, matching.length - 1), 0);
    showPage();
  }

  function update() {
    matching = rows.filter(searchFor(search.value)).sort(compare);
    for (const header of headers) {
      const sign = order.find(({ name }) => name === header.dataset.name)?.sign;
      header.ariaSort = !sign ? null : sign > 0 ? "ascending" : "descending";
    }
    turnTo(1);
  }

  for (const header of headers) {
    const { name } = header.dataset;
    header.onclick = (event) => {
      const key = order.find((other) => other.name === name) ?? { name, sign: -1 };
      key.sign *= -1;
      order = event.shiftKey ? [...new Set([...order, key])] : [key];
      update();
    };
  }
  for (const button of document.querySelectorAll("[data-turn]")) {
    button.onclick = () => turnTo(Number(pageNumber.value) + Number(button.dataset.turn));
  }
  search.oninput = update;
  pageNumber.onchange = () => turnTo(Math.round(pageNumber.value));
  pageLength.onchange = () => showPage();
  addEventListener("beforeprint", () => showPage(Math.max(pageLength.value, 50))); // paper has no next page
  addEventListener("afterprint", () => showPage());

  return {
    show(planned) {
      rows = planned;
      update();
    },
  };
}

// The same rules as fpbrp's own CSV files, so that `fpbrp evaluate` reads this one exactly.
function asCsv(rows) {
  const formula = /^'*[=+\-@\t\r]/;
  const number = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
  const cell = (value) => {
    if (typeof value === "number") return value;
    const guard = formula.test(value) && !number.test(value) ? "'" : "";
    return `"${guard}${value.replaceAll('"', '""')}"`;
  };
  return new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\r\n`)], { type: "text/csv" });
}
