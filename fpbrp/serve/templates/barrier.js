// The panel of one barrier: what is decided for it, and why the plan has it or not.
function makeBarrierPanel(change, onClose, onProject) {
  const [panel, menu, buttons] = [byId("barrier"), byId("project"), [...byId("decisions").children]];
  let [id, projects] = [null, []];

  function decide(kind) {
    // With several projects, the menu's first line leaves the choice to the plan.
    const project = kind !== "out" && projects.length > 1 ? projects[menu.selectedIndex - 1]?.project_id : undefined;
    change((scenario) => {
      scenario.force = scenario.force.filter(({ barrier }) => barrier !== id);
      if (kind) scenario.force.push({ kind, barrier: id, project });
    });
  }
  const pressed = () => buttons.find((button) => button.ariaPressed === "true").dataset.decision;
  for (const button of buttons) button.onclick = () => decide(button.dataset.decision);
  menu.onchange = () => (["in", "funded"].includes(pressed()) ? decide(pressed()) : onProject());

  function close() {
    [id, panel.hidden] = [null, true];
    onClose();
  }
  byId("close-barrier").onclick = close;
  panel.addEventListener("keydown", (event) => event.key === "Escape" && close());

  function refresh({ force }) {
    const decision = force.find(({ barrier }) => barrier === id);
    for (const button of buttons) button.ariaPressed = button.dataset.decision === (decision?.kind ?? "");
    if (decision && decision.kind !== "out") menu.selectedIndex = projects.findIndex((p) => p.project_id === decision.project) + 1;
  }

  return {
    get id() {
      return id;
    },
    get project() {
      return projects[menu.selectedIndex - 1]?.project_id;
    },
    refresh,
    // Until the next barrier's details come, a decision would go to the one that is still on show.
    setWaiting(isWaiting) {
      panel.ariaBusy = menu.inert = isWaiting;
      for (const button of buttons) button.ariaDisabled = isWaiting;
    },
    open(barrier, details, scenario) {
      [id, projects, panel.hidden] = [barrier, details.projects, false];
      byId("barrier-id").textContent = id;
      byId("barrier-about").textContent = details.about;
      const facts = details.facts.flatMap(([name, value]) => [newElement("dt", { textContent: name }), newElement("dd", { textContent: value })]);
      byId("barrier-facts").replaceChildren(...facts);
      buttons[0].textContent = details.forced_in_file ? `As in the file: ${details.forced_in_file}` : "Let the plan decide";
      menu.replaceChildren(new Option("the best one"), ...projects.map((p) => new Option(`${p.project_id}, ${figure(p.cost)}`)));
      byId("project-choice").hidden = projects.length < 2;
      byId("decisions").hidden = !projects.length;
      refresh(scenario);
      byId("barrier-id").focus();
    },
  };
}
