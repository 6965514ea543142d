// Step 5: on to the live planner.
import { button, el } from "start/dom.js";
import { note } from "start/fields.js";
import { inTurn, post, query, study } from "start/study.js";
import { studySetting } from "start/study_controls.js";

function openPlanner() {
  inTurn("Opening the planner...", async () => {
    /** @type {{study: string}} */
    const opened = await post("plan");
    location.href = `planner/${query}&study=${opened.study}`;
  });
}

export function planStep() {
  const { summary, config, problems } = study.state;
  const toProblems = el("a", { href: "#problems" }, "See the problems");
  return [
    summary
      ? el(
          "p",
          { key: "good", class: "good" },
          `The study has ${summary}. `,
          problems.length > 0 && ["It has warnings. ", toProblems],
        )
      : el("p", { key: "bad", class: "notice" }, "There are errors to mend first. ", toProblems),
    config &&
      el("div", { key: "settings", class: "fields" }, ["title", "budgets"].map(studySetting)),
    summary &&
      el(
        "p",
        { key: "open" },
        button("Open the planner", openPlanner, { id: "open-planner", class: "main-action" }),
      ),
    config &&
      note([
        "The folder is an ordinary study. For a report on all these budgets, run: ",
        el("code", {}, `fpbrp run "${config}"`),
      ]),
  ];
}
