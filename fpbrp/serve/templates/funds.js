// The controls of the funds: what each holds, the share of a project that it may pay, and new ones.

/**
 * @typedef {object} Fund
 * @property {string} name
 * @property {string | number} amount
 * @property {string | number} pays_at_most
 * @property {Record<string, unknown>} [where]
 */
/** @typedef { {budget: string | number, funds: Fund[]} } FundedScenario */
/** @typedef { {budgetText: string | number, funds: string[]} } AcceptedFunds */

/**
 * @param { {columns: {inLimits: string, values: string[]}[]} } offered
 * @param {(edit: (scenario: FundedScenario) => unknown) => void} change
 * @returns {(scenario: FundedScenario, accepted?: AcceptedFunds) => void} which shows a scenario
 */
function fundControls({ columns }, change) {
  const [list, boxes] = [byId("fund-list"), byId("fund-values")];
  const menu = /** @type {HTMLSelectElement} */ (byId("fund-column"));
  const form = /** @type {HTMLFormElement} */ (byId("new-fund"));
  const summary = /** @type {HTMLElement} */ (byId("funds").querySelector("summary"));
  /** @type {string | number} */
  let lastBudget = "";
  /** @type { {amount: HTMLInputElement, share: HTMLInputElement, note: HTMLElement}[] } */
  let shown = [];

  menu.onchange = () => {
    const labels = (columns[menu.selectedIndex - 1]?.values ?? []).map((value) => {
      const label = newElement("label");
      label.append(newElement("input", { type: "checkbox", value }), shownValue(value));
      return label;
    });
    boxes.replaceChildren(...labels);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    const [name, amount, share] = ["name", "amount", "share"].map((part) =>
      /** @type {HTMLInputElement} */ (byId(`fund-${part}`)).value.trim(),
    );
    const all = [...boxes.querySelectorAll("input")];
    const values = all.filter((box) => box.checked).map((box) => box.value);
    all[0]?.setCustomValidity(values.length ? "" : "Tick those for which the fund may pay.");
    if (!form.reportValidity()) return;
    const column = columns[menu.selectedIndex - 1];
    const where = column ? { [column.inLimits]: values } : {};
    change(({ funds }) => funds.push({ name, amount, pays_at_most: share, where }));
  };
  boxes.onchange = () => boxes.querySelector("input")?.setCustomValidity("");

  /**
   * @param {Fund} fund
   * @param {number} place
   */
  function addFields({ name }, place) {
    const [fieldset, legend] = [newElement("fieldset"), newElement("legend")];
    const onclick = () => {
      summary.focus();
      change((scenario) => {
        scenario.funds.splice(place, 1);
        if (!scenario.funds.length && scenario.budget === "") scenario.budget = lastBudget;
      });
    };
    const ariaLabel = `Take out the fund ${name}`;
    legend.append(
      name,
      newElement("button", { type: "button", textContent: "×", ariaLabel, onclick }),
    );
    /**
     * @param {string} textContent
     * @param {"amount" | "pays_at_most"} key
     */
    function addInput(textContent, key) {
      const input = newElement("input", { type: "text", size: 7, name: key, autocomplete: "off" });
      input.onchange = () =>
        change(({ funds }) => Object.assign(funds[place], { [key]: input.value.trim() }));
      fieldset.appendChild(newElement("label", { className: "row", textContent })).append(input);
      return input;
    }
    list.appendChild(fieldset).append(legend);
    return {
      amount: addInput("Holds", "amount"),
      share: addInput("Share of a project", "pays_at_most"),
      note: fieldset.appendChild(newElement("p", { className: "note" })),
    };
  }

  return ({ funds }, accepted) => {
    // They are made again only if the funds are others, to keep the keyboard's focus.
    const names = JSON.stringify(funds.map(({ name }) => name));
    if (list.dataset.names !== names) {
      list.dataset.names = names;
      list.replaceChildren();
      shown = funds.map(addFields);
      summary.querySelector(".count")?.replaceChildren(`${funds.length || ""}`);
    }
    funds.forEach((fund, place) => {
      const where = accepted?.funds[place];
      setField(shown[place].amount, fund.amount);
      setField(shown[place].share, fund.pays_at_most);
      if (where !== undefined) shown[place].note.textContent = where && `Only where ${where}.`;
    });
    lastBudget = accepted?.budgetText ?? lastBudget;
  };
}
