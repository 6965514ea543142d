// Hands a plan's projects to DataTables, and writes them as CSV.
const figure = (number) =>
  number.toLocaleString("en-US", Math.abs(number) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });

function planRows(projects, cell, target) {
  const rows = cell.projects.map((p, i) => ({
    p,
    barrier_id: projects.barrier_id[p],
    about: [...new Set([projects.name?.[p], projects.type?.[p], projects.region?.[p]])].filter(Boolean).join(", "),
    project_id: projects.project_id[p],
    cost: projects.cost[p],
    before: projects.before[p][target],
    after: projects.after[p][target],
    dependent: cell.dependent[i],
    needs: [],
  }));
  rows.forEach((row, i) => {
    for (let below = cell.needs[i]; below >= 0; below = cell.needs[below]) row.needs.push(rows[below].barrier_id);
  });
  return rows;
}

function makeList(element, projects, find) {
  const escape = (text) => DataTable.util.escapeHtml(text);
  // DataTables reads as HTML both what it shows and what it searches.
  const shown = (display, order = (value) => value) => (value, use, row) =>
    use === "display" ? display(value, row) : use === "filter" ? escape([value].flat().join(" ")) : order(value);
  const number = { type: "num", searchable: false, render: shown(figure) };
  const text = { type: "string", render: shown(escape) };
  const few = (ids) => ids.slice(0, 3).join(", ") + (ids.length > 3 ? ` and ${ids.length - 3} more` : "");
  const columns = {
    barrier_id: {
      type: "string",
      render: shown((id, row) => (projects.place[row.p] ? `<button type="button">${escape(id)}</button>` : escape(id))),
    },
    about: { ...text, className: "about", visible: ["name", "type", "region"].some((name) => name in projects) },
    project_id: text,
    cost: number,
    before: number,
    after: number,
    dependent: number,
    needs: {
      type: "num",
      className: "dt-left",
      render: shown(
        (ids) => `<span title="${escape(ids.join(", "))}">${escape(few(ids))}</span>`,
        (ids) => ids.length,
      ),
    },
  };
  const list = new DataTable(element, {
    columns: Object.entries(columns).map(([data, column]) => ({ data, ...column })),
    order: [[Object.keys(columns).indexOf("dependent"), "desc"]],
    autoWidth: false,
    lengthMenu: [15, 50, 200, 1000],
    language: { entries: { _: "projects", 1: "project" }, emptyTable: "There is no project." },
  });
  list.on("click", "tbody button", (event) => {
    const row = list.row(event.target.closest("tr")).data();
    find(row.barrier_id, projects.place[row.p]);
  });
  return list;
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
