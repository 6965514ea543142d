// Shows the plan that is chosen, with its charts.
const chosenNumber = () => byId("weighting").selectedIndex * byId("budget").length + byId("budget").selectedIndex;
keepChoices(["budget", "weighting"].map(byId));
makeNavigation(byId("choices"), byId("go-to"));
const explorer = await makeExplorer();
makeListings(explorer.map.find);
const views = { map: explorer.map.view };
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
    if (!views.figure5) {
      await draw("figure5", data.figure5);
      for (const [table, chart] of Object.entries(data.pictures)) {
        await draw(`${table}-0`, chart);
        linkChart(byId(`${table}-0`), (choice) => views[`${table}-0`].signal("chosen", choice).runAsync());
      }
    }
    for (const id of panels) await draw(id, weighting[id]);
    for (const [table, chart] of Object.entries(weighting.pictures)) await draw(`${table}-${cell.weighting}`, chart);
    byId("target").selectedIndex = weighting.target;
    drawnWeighting = weighting;
  }
  const pictures = Object.keys(weighting.pictures).map((table) => `${table}-${cell.weighting}`);
  for (const id of ["figure5", ...panels, ...pictures]) await views[id].signal("chosen", number).runAsync();
  await explorer.show({ ...data, cell, weighting: weighting.name, budget: byId("budget").value });
}

// Choices may come faster than the drawing, so each waits for the one before.
let drawing = Promise.resolve();
function redraw() {
  const turn = (drawing = drawing.then(show, show));
  document.body.ariaBusy = "true";
  turn.then(() => turn === drawing && (document.body.ariaBusy = "false"));
}

for (const id of ["budget", "weighting", "target", "today"]) byId(id).onchange = redraw;
byId("stretch")?.addEventListener("change", redraw);

// Paper cannot scroll, so a wide table shrinks.
addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll(".scroll table")) {
    const fit = table.querySelector("tbody tr")?.cells.length > 9 ? 850 / table.scrollWidth : 1;
    table.style.setProperty("--fit", Math.min(1, fit));
  }
});

window.report = { views }; // for tests, and for those who know Vega
redraw();
