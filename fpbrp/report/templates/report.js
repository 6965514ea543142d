// Shows the plan that is chosen. Every figure was worked out before the page was written.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const chosenNumber = () => byId("weighting").selectedIndex * byId("budget").length + byId("budget").selectedIndex;

document.body.classList.add("live");
byId("no-scripts").hidden = true;
const map = await makeMap(byId("map"), JSON.parse(byId("map-chart").textContent), data.map);
const list = makeList(byId("projects"), data.projects, map.find);
const views = { map: map.view };
const panels = ["further_gain", "species"].filter(byId);
let drawnWeighting = null;

async function draw(id, chart) {
  views[id]?.finalize();
  views[id] = (await vegaEmbed(byId(id), structuredClone(chart), { actions: false, renderer: "svg" })).view;
}

async function show() {
  const number = chosenNumber();
  const cell = data.cells[number];
  const weighting = data.weightings[cell.weighting];
  for (const [kind, wanted] of [["cell", number], ["weighting", cell.weighting]]) {
    for (const part of document.querySelectorAll(`[data-${kind}]`)) part.hidden = Number(part.dataset[kind]) !== wanted;
  }
  if (weighting !== drawnWeighting) {
    if (!views.figure5) await draw("figure5", data.figure5);
    for (const id of panels) await draw(id, weighting[id]);
    for (const [table, chart] of Object.entries(weighting.pictures)) await draw(`${table}-${cell.weighting}`, chart);
    byId("target").selectedIndex = weighting.target;
    drawnWeighting = weighting;
  }
  for (const id of ["figure5", ...panels]) await views[id].signal("chosen", number).runAsync();

  const [target, today] = [byId("target").selectedIndex, byId("today").checked];
  const rows = planRows(data.projects, cell, target);
  list.show(rows);
  byId("listed-target")?.replaceChildren(data.targets[target]);
  const marks = rows.filter((row) => data.projects.place[row.p]).map((row) => {
    const [x, y] = data.projects.place[row.p];
    const lines = [row.barrier_id, row.about, `${row.project_id}, costing ${figure(row.cost)}`];
    lines.push(`Passability ${figure(row.before)} to ${figure(row.after)}`, `Habitat that depends on it: ${figure(row.dependent)}`);
    return { x, y, id: row.barrier_id, tip: lines.filter(Boolean).join("\n") };
  });
  const stretch = data.stretches[byId("stretch")?.selectedIndex - 1];
  const when = today || stretch || !cell.has_plan ? "today" : `with the plan for ${byId("budget").value}`;
  const [name, resident] = [data.targets[target], data.resident[target]];
  const what = resident ? `% of the basin's habitat that ${name} can reach from there` : `% of ${name} that get there`;
  const caption = [what, when + (data.synthetic ? " (synthetic data)" : "")];
  await map.show((today || stretch ? data.today : cell.shares)[target], stretch?.projects ?? marks, caption, stretch, resident);
}

// Choices may come faster than the drawing, so each waits for the one before.
let drawing = Promise.resolve();
function redraw() {
  const turn = (drawing = drawing.then(show, show));
  document.body.ariaBusy = "true";
  turn.then(() => turn === drawing && (document.body.ariaBusy = "false"));
}

function save(name, href) {
  Object.assign(document.createElement("a"), { download: name, href }).click();
}

byId("download").onclick = () => {
  const { projects, targets } = data;
  const cell = data.cells[chosenNumber()];
  const known = ["barrier_id", "project_id", "cost", "name", "type", "region"].filter((name) => name in projects);
  const byTarget = (name) => targets.map((target) => `${name}_${target}`);
  const header = ["weighting", "budget", ...known, ...byTarget("passability"), ...byTarget("post_passability")];
  const rows = planRows(projects, cell, 0).map(({ p, dependent, needs }) => [
    data.weightings[cell.weighting].name,
    cell.budget,
    ...known.map((name) => projects[name][p]),
    ...projects.before[p],
    ...projects.after[p],
    dependent,
    needs.join(", "),
  ]);
  const name = `${cell.whole ? "projects" : "only some projects"} ${byId("weighting").value} ${byId("budget").value}.csv`;
  save(name, URL.createObjectURL(asCsv([[...header, "dependent_habitat", "needs"], ...rows])));
};
for (const id of ["budget", "weighting", "target", "today"]) byId(id).onchange = redraw;
byId("stretch")?.addEventListener("change", redraw);

// Paper cannot scroll, so a wide table shrinks.
addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll(".scroll table")) {
    const fit = table.querySelector("tbody tr")?.cells.length > 12 ? 850 / table.scrollWidth : 1;
    table.style.setProperty("--fit", Math.min(1, fit));
  }
});

window.report = { views }; // for tests, and for those who know Vega
redraw();
