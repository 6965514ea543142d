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
  const search = byId("search");
  const headers = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });
  let rows = [];
  let order = [{ name: "dependent", sign: -1 }];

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

  const showRows = makePages("", "project", table, (body, row) => {
    const line = body.insertRow();
    for (const { className, dataset } of headers) {
      Object.assign(line.insertCell(), { className }).append(content(row, dataset.name));
    }
  });

  function update() {
    for (const header of headers) {
      const sign = order.find(({ name }) => name === header.dataset.name)?.sign;
      header.ariaSort = !sign ? null : sign > 0 ? "ascending" : "descending";
    }
    showRows(rows.filter(searchFor(search.value)).sort(compare), rows.length);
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
  search.oninput = update;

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
    if (typeof value === "number" || value === null) return value;
    const guard = formula.test(value) && !number.test(value) ? "'" : "";
    return `"${guard}${value.replaceAll('"', '""')}"`;
  };
  return new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\r\n`)], { type: "text/csv" });
}
