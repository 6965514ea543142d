// The controls. They show a scenario, and hand each edit of it to `change(edit, dragging)`.
const DECISIONS = { in: "forced in", out: "forced out", funded: "funded" };
const shownValue = (value) => value || "(blank)";

function makeControls(offered, change, pick) {
  const refreshers = [budgetControls, weightControls, limitControls, fundControls, forcedList].map((make) => make(offered, change, pick));
  refreshers.push(...["region", "owner"].map((name) => valueChoice(name, offered, change)));
  byId("below-region").onchange = ({ target }) => change((scenario) => (scenario.below = target.value));
  byId("time-limit").onchange = ({ target }) => change((scenario) => (scenario.time_limit = typedNumber(target)));
  // `accepted` is what the server made of the scenario, once it has answered.
  return (scenario, accepted) => {
    for (const refresh of refreshers) refresh(scenario, accepted);
    byId("below-region").value = scenario.below;
    setField(byId("time-limit"), scenario.time_limit);
  };
}

// What is no number goes as text, so that the server refuses it and no value is guessed.
const typedNumber = (input) => (Number.isNaN(input.valueAsNumber) ? input.value : input.valueAsNumber);

// An answer may come while the user is typing, and must not wipe that out.
function setField(input, value) {
  if (input.dataset.shown !== String(value) || input.dataset.sent) input.value = input.dataset.shown = value;
  delete input.dataset.sent;
}
addEventListener("change", ({ target }) => target.dataset.shown !== undefined && (target.dataset.sent = "yes"), true);

function onSlide(slider, change, edit) {
  slider.oninput = () => change(edit, true);
  slider.onchange = () => change(edit);
}

function budgetControls({ budgets }, change) {
  const [field, slider] = [byId("budget"), byId("budget-slider")];
  field.onchange = () => change((scenario) => (scenario.budget = field.value.trim()));
  onSlide(slider, change, (scenario) => (scenario.budget = budgets[slider.value].text));
  return (scenario, accepted) => {
    setField(field, scenario.budget);
    field.placeholder = scenario.funds.length ? "all funds" : "";
    slider.ariaValueText = scenario.budget || field.placeholder;
    if (accepted) slider.value = budgets.findLastIndex(({ amount }) => amount <= accepted.budget);
  };
}

function weightControls({ weightings }, change) {
  const largest = Math.max(...weightings.flatMap(({ weights }) => weights.map(Math.abs)));
  const unit = 10 ** Math.floor(Math.log10(largest));
  const reach = largest > 5 * unit ? 10 * unit : 5 * unit;
  const pairs = weightings[0].weights.map((_, t) => {
    const [field, slider] = [byId(`weight-${t}`), byId(`weight-slider-${t}`)];
    Object.assign(slider, { min: -reach, max: reach, step: unit / 4 });
    field.onchange = () => change((scenario) => (scenario.weights[t] = typedNumber(field)));
    onSlide(slider, change, (scenario) => (scenario.weights[t] = slider.valueAsNumber));
    return [field, slider];
  });
  const menu = byId("weighting");
  menu.onchange = () => change((scenario) => (scenario.weights = [...weightings[menu.selectedIndex].weights]));
  return ({ weights }) => {
    pairs.forEach(([field, slider], t) => {
      setField(field, weights[t]);
      slider.value = weights[t];
    });
    const named = weightings.findIndex((weighting) => String(weighting.weights) === String(weights));
    menu.selectedIndex = named < 0 ? weightings.length : named;
  };
}

function valueChoice(name, offered, change) {
  const [menu, boxes, filter] = [byId(`${name}-column`), byId(`${name}-values`), byId(`${name}-filter`)];
  const key = name === "owner" ? "inLimits" : "name"; // the choice of an owner is a limit
  const placeOf = (column) => offered.columns.findIndex((each) => each[key] === column) + 1;
  const column = () => offered.columns[menu.selectedIndex - 1];
  function showColumn(place) {
    menu.selectedIndex = place;
    const labels = (column()?.values ?? []).map((value) => {
      const label = newElement("label");
      label.append(newElement("input", { type: "checkbox" }), shownValue(value));
      return label;
    });
    boxes.replaceChildren(...labels);
    Object.assign(filter, { value: "", hidden: labels.length <= 12 });
  }
  filter.oninput = () => {
    for (const label of boxes.children) label.hidden = !fold(label.textContent).includes(fold(filter.value.trim()));
  };
  function choose() {
    const values = column()?.values.filter((_, i) => boxes.children[i].control.checked);
    change((scenario) => (scenario[name] = values?.length ? { column: column()[key], values } : undefined));
  }
  boxes.onchange = choose;
  menu.onchange = () => {
    showColumn(menu.selectedIndex);
    choose();
  };
  showColumn(placeOf(offered[name]));
  return ({ [name]: choice }) => {
    if (choice && choice.column !== column()?.[key]) showColumn(placeOf(choice.column));
    column()?.values.forEach((value, i) => (boxes.children[i].control.checked = Boolean(choice?.values.includes(value))));
    const chosen = choice?.values.length > 2 ? `${choice.values.length} chosen` : choice?.values.map(shownValue).join(", ");
    byId(name).querySelector(".count").textContent = chosen ?? "";
  };
}

// A list whose items can be taken out. It is made again only if it changed, to keep the keyboard's focus.
function showItems(id, items, remove) {
  const [list, summary] = ["ul", "summary"].map((tag) => byId(id).querySelector(tag));
  const labels = JSON.stringify(items.map(({ label }) => label));
  summary.querySelector(".count").textContent = items.length || "";
  if (list.dataset.labels === labels) return;
  list.dataset.labels = labels;
  list.replaceChildren(...items.map(({ label, content = [label] }, i) => {
    const [item, text] = [newElement("li"), newElement("span")];
    text.append(...content);
    const onclick = () => {
      summary.focus();
      remove(i);
    };
    item.append(text, newElement("button", { type: "button", textContent: "×", ariaLabel: `Take out ${label}`, onclick }));
    return item;
  }));
}

function limitControls({ columns }, change) {
  const [of, by, value, side, level] = ["of", "column", "value", "side", "level"].map((id) => byId(`limit-${id}`));
  const target = () => data.targets[of.value];
  const column = () => (target() === undefined ? columns[by.selectedIndex - 1] : undefined);
  of.onchange = by.onchange = () => {
    by.parentElement.hidden = target() !== undefined || !columns.length;
    value.parentElement.hidden = !column();
    value.replaceChildren(new Option("each one"), ...(column()?.values ?? []).map((each) => new Option(shownValue(each))));
  };
  of.onchange();
  byId("new-limit").onsubmit = (event) => {
    event.preventDefault();
    const limit = target() === undefined ? { of: of.value } : { target: target() };
    if (column() && value.selectedIndex) limit.where = { [column().inLimits]: column().values[value.selectedIndex - 1] };
    else if (column()) limit.by = column().inLimits;
    limit[side.value] = level.value.trim();
    change(({ limits }) => {
      const name = (number) => `${side.value === "at_most" ? "cap" : "floor"} ${number}`;
      let number = 1;
      while (limits.some((other) => other.name === name(number))) number++;
      limits.push({ name: name(number), limit });
    });
  };
  const words = new Map();
  return ({ limits }, accepted) => {
    accepted?.limits.forEach((text, i) => words.set(JSON.stringify(limits[i]), text));
    const items = limits.map((each) => ({ label: `${each.name}: ${words.get(JSON.stringify(each)) ?? "..."}` }));
    showItems("limits", items, (i) => change((scenario) => scenario.limits.splice(i, 1)));
  };
}

function forcedList(_, change, pick) {
  return ({ force }) => {
    const items = force.map(({ barrier, kind, project }) => {
      const button = newElement("button", { type: "button", className: "link", textContent: barrier, onclick: () => pick(barrier) });
      const rest = ` ${DECISIONS[kind]}${project ? `, ${project}` : ""}`;
      return { label: barrier + rest, content: [button, rest] };
    });
    showItems("forced", items, (i) => change((scenario) => scenario.force.splice(i, 1)));
  };
}
