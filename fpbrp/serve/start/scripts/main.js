// The five steps, which may be taken in any order.
import { columnsStep } from "start/columns_step.js";
import { button, byId, el, render } from "start/dom.js";
import { filesStep, listenForFiles } from "start/files_step.js";
import { planStep } from "start/plan_step.js";
import { problemsStep } from "start/problems_step.js";
import { riverStep } from "start/river_step.js";
import { changeStudy, study, tell } from "start/study.js";

const STEPS = [
  { name: "files", label: "Files", content: filesStep },
  { name: "columns", label: "Columns", content: columnsStep },
  { name: "river", label: "River", content: riverStep },
  { name: "problems", label: "Problems", content: problemsStep },
  { name: "plan", label: "Plan", content: planStep },
];
const currentStep = () => STEPS.find(({ name }) => location.hash === `#${name}`) ?? STEPS[0];
let isDrawing = false;

function drawBar() {
  const { state, working, message } = study;
  const errors = state?.files.length ? state.problems.filter(({ isError }) => isError).length : 0;
  const links = STEPS.map((step, i) =>
    el(
      "a",
      { href: `#${step.name}`, "aria-current": step === currentStep() && "step" },
      `${i + 1}. ${step.label}`,
      step.name === "problems" && errors > 0 && el("span", { class: "badge" }, `${errors}`),
    ),
  );
  const status = working || (state?.summary ? "Ready to plan" : "");
  render(byId("steps"), [links, el("span", { role: "status" }, status)]);
  const lines = message.map((line) => el("p", {}, line));
  render(
    byId("message"),
    lines.length > 0 &&
      el(
        "div",
        { class: "notice" },
        lines,
        button("Close", () => tell([])),
      ),
  );
  document.documentElement.style.scrollPaddingTop = `${byId("bar").offsetHeight + 10}px`;
  document.body.ariaBusy = String(Boolean(working));
}

function drawStep() {
  const [step, focused] = [currentStep(), document.activeElement];
  for (const each of STEPS) byId(`${each.name}-step`).hidden = each !== step;
  if (!study.state) return;
  render(byId(`${step.name}-body`), step.content());
  const next = study.state.files.length > 0 && STEPS[STEPS.indexOf(step) + 1];
  render(
    byId("next"),
    next && el("a", { href: `#${next.name}`, class: "main-action" }, `Next: ${next.label}`),
  );
  if (!focused?.isConnected) byId(`${step.name}-heading`).focus({ preventScroll: true });
}

// Drawing can ask for itself: the map starts a request, and a field that goes away loses its focus.
study.redraw = () => {
  if (isDrawing) return queueMicrotask(study.redraw);
  isDrawing = true;
  try {
    drawStep();
    drawBar();
  } finally {
    isDrawing = false;
  }
};

addEventListener("hashchange", () => {
  study.redraw();
  scrollTo(0, 0);
  byId(`${currentStep().name}-heading`).focus({ preventScroll: true });
});
listenForFiles();
changeStudy("Reading the study...", "state");
