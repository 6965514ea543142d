// The map and the list of one plan. Every figure was worked out by fpbrp, and is only looked up here.
const data = JSON.parse(byId("data").textContent);

// `onPick` gets the id of a barrier that is chosen on the map or in the list.
async function makeExplorer(onPick) {
  document.body.classList.add("live");
  byId("no-scripts").hidden = true;
  markWideTables();
  closeTooltips();
  const map = await makeMap(byId("map"), JSON.parse(byId("map-chart").textContent), data.map, { onPick });
  const choose = (row) => {
    if (row.place) map.find(row.barrier_id, row.place);
    onPick?.(row.barrier_id);
  };
  const list = makeList(byId("projects"), choose, (row) => row.place || onPick);
  let shown = null;

  byId("download").onclick = () => {
    if (!shown) return;
    const { projects, cell, weighting, budget } = shown;
    const known = ["barrier_id", "project_id", "cost", "name", "type", "region", "longitude", "latitude"].filter((name) => name in projects);
    const byTarget = (name) => data.targets.map((target) => `${name}_${target}`);
    const header = ["weighting", "budget", ...known, ...byTarget("passability"), ...byTarget("post_passability")];
    const rows = planRows(projects, cell, 0).map(({ p, dependent, needs }) => [
      weighting,
      cell.budget,
      ...known.map((name) => projects[name][p]),
      ...projects.before[p],
      ...projects.after[p],
      dependent,
      needs.join(", "),
    ]);
    const name = `${cell.whole ? "projects" : "only some projects"} ${weighting} ${budget}.csv`;
    save(name, URL.createObjectURL(asCsv([[...header, "dependent_habitat", "needs"], ...rows])));
  };

  // `weighting` and `budget` are the plan's, in words.
  function show(plan) {
    const { projects, today, cell, budget, weighting } = (shown = plan);
    const target = byId("target").selectedIndex;
    const rows = planRows(projects, cell, target);
    list.show(rows);
    byId("listed-target")?.replaceChildren(data.targets[target]);
    const marks = rows.filter((row) => row.place).map((row) => {
      const lines = [row.barrier_id, row.about, `${row.project_id}, costing ${figure(row.cost)}`];
      lines.push(`Passability ${figure(row.before)} to ${figure(row.after)}`, `${cell.is_score ? "Score" : "Habitat"} that depends on it: ${figure(row.dependent)}`);
      return { x: row.place[0], y: row.place[1], id: row.barrier_id, tip: lines.filter(Boolean).join("\n") };
    });
    const stretch = data.stretches[byId("stretch")?.selectedIndex - 1];
    const asToday = byId("today").checked || stretch || !cell.has_plan;
    const [name, resident] = [data.targets[target], data.resident[target]];
    const what = resident ? `% of the basin's habitat that ${name} can reach from there` : `% of ${name} that get there`;
    const named = weighting === "equal" && data.targets.length === 1 ? "" : `, weighting ${weighting}`;
    const caption = [what, (asToday ? "today" : `with the plan for ${budget}${named}`) + (data.synthetic ? " (synthetic data)" : "")];
    return map.show((asToday ? today : cell.shares)[target], stretch?.projects ?? marks, caption, stretch, resident);
  }

  return { map, show };
}
