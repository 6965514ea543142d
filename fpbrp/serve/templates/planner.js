// The scenario and its history, and the requests that keep the page in step with it.
const KEPT = `fpbrp${location.search}`; // so that a reload loses nothing
let timeline = JSON.parse(sessionStorage.getItem(KEPT)) ?? { past: [], now: { scenario: data.controls.first }, future: [] };
const NEED_A_PLAN = {
  save: { waiting: "Saving when the solve ends.", dropped: "Nothing was saved." },
  "write-report": { waiting: "Writing the report when the solve ends.", dropped: "No report was written." },
  pin: { waiting: "Pinning when the solve ends.", dropped: "Nothing was pinned." },
};
let lastAccepted = timeline;
let [shownPlan, solved, dragged] = [null, false, false];
let [request, waiting, picking] = [null, null, null];
let [afterSolve, refusals, refusalsAtPress] = [new Set(), 0, 0];
let [opener, isUnknownBarrier] = [null, false];
const sent = { page: String(Math.random()), number: 0 };

const explorer = await makeExplorer(pick);
const showControls = makeControls(data.controls, (edit, dragging) => change(({ scenario }) => edit(scenario), dragging), find);
const panel = makeBarrierPanel((edit) => change(({ scenario }) => edit(scenario)), closePanel, explain);

// Yields the server's messages. A failure is a message too, unless a newer request caused it.
async function* post(route, body, signal) {
  try {
    const response = await fetch(route + location.search, { method: "POST", body: JSON.stringify(body), signal });
    if (!response.headers.get("content-type").includes("json")) throw new Error(await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      for (const line of lines) if (!signal?.aborted) yield JSON.parse(line);
    }
    if (rest && !signal?.aborted) yield JSON.parse(rest);
  } catch (error) {
    if (!signal?.aborted) yield { kind: "lost", problems: [`The planner gave no answer. Is fpbrp still running? (${error.message})`] };
  }
}

// The server works on one request at a time, so a new one ends the last.
function newRequest() {
  clearTimeout(waiting);
  request?.abort();
  sent.number++;
  return (request = new AbortController()).signal;
}

function tell(lines = []) {
  isUnknownBarrier = false;
  byId("message").hidden = !lines.length;
  byId("message-text").replaceChildren(...lines.map((textContent) => newElement("p", { textContent })));
  measureBar();
  if (lines.length && document.activeElement.matches("#controls *")) document.activeElement.scrollIntoView({ block: "nearest" });
}

// The controls stay below the bar, however tall a message makes it.
function measureBar() {
  document.documentElement.style.setProperty("--bar", `${byId("bar").offsetHeight}px`);
}
new ResizeObserver(measureBar).observe(byId("bar"));

// One drag of a slider is one step of Undo.
function change(edit, dragging = false) {
  const { past, now } = timeline;
  const next = structuredClone(now);
  edit(next);
  const same = JSON.stringify(next) === JSON.stringify(now);
  if (same) showControls(now.scenario);
  else goTo({ past: dragged ? past : [...past.slice(-200), now], now: next, future: [] }, dragging ? 120 : 0);
  dragged = dragging && (dragged || !same);
}

function goTo(next, delay = 0, message = []) {
  timeline = next;
  const signal = newRequest();
  tell(message);
  byId("retry").hidden = true;
  document.body.classList.add("stale");
  byId("why").replaceChildren();
  byId("barrier-sheet").hidden = true;
  setWorking("Solving...", false);
  showControls(timeline.now.scenario);
  panel.refresh(timeline.now.scenario);
  waiting = setTimeout(() => solve(signal), delay);
}

function setWorking(text, isSolved, seconds) {
  solved = isSolved;
  document.body.ariaBusy = Boolean(text);
  Object.assign(byId("working"), { hidden: !text, textContent: text });
  Object.assign(byId("progress"), { hidden: !seconds, ...(seconds && { max: timeline.now.scenario.time_limit, value: seconds }) });
  const enabled = { undo: timeline.past.length, redo: timeline.future.length, download: solved };
  for (const [id, on] of Object.entries(enabled)) byId(id).ariaDisabled = !on;
  // A click that ends the typing of a field starts a solve, and must still count. Not so a click on a plan that is only the best so far.
  for (const id of Object.keys(NEED_A_PLAN)) byId(id).ariaDisabled = !solved && (!text || Boolean(seconds));
  byId("comparison").hidden = !timeline.now.pinned;
}

async function solve(signal) {
  const asked = timeline;
  for await (const message of post("plan", { ...asked.now, sent }, signal)) {
    if (message.kind === "accepted") {
      lastAccepted = asked;
      showControls(asked.now.scenario, message);
      remember(asked);
    } else if (message.kind === "progress") {
      setWorking(`Solving for ${Math.floor(message.seconds)} s...`, false, message.seconds);
    } else if (message.kind === "plan") {
      if (!message.final) for (const id of Object.keys(NEED_A_PLAN)) byId(id).ariaDisabled = true;
      await showPlan(message, asked.now.scenario);
      if (message.final && !signal.aborted) {
        setWorking("", true);
        explain();
        doWhatWaited();
      }
    } else if (message.kind === "refused" && asked !== lastAccepted) {
      dragged = false;
      refusals++;
      return goTo(lastAccepted, 0, ["That change was not made.", ...message.problems, ...dropWhatWaited()]);
    } else {
      setWorking("", false);
      document.body.classList.add("stale");
      tell([...(message.problems ?? ["The solve was cancelled: another window is using the planner, or it has been stopped."]), ...dropWhatWaited()]);
      byId("retry").hidden = false;
    }
  }
}

// Pinning starts another request, so it comes last.
function doWhatWaited() {
  const ids = Object.keys(NEED_A_PLAN).filter((id) => afterSolve.delete(id));
  if (ids.length) tell();
  for (const id of ids) actions[id](timeline);
}

function dropWhatWaited() {
  const lines = [...afterSolve].map((id) => NEED_A_PLAN[id].dropped);
  if (afterSolve.has("write-report")) closeReportTab();
  afterSolve.clear();
  return lines;
}

function onceSolved(id, event) {
  // A quick refusal comes between the press of the mouse, which sends the field, and the click.
  if (event.detail && refusals !== refusalsAtPress) {
    return byId("message-text").append(newElement("p", { textContent: NEED_A_PLAN[id].dropped }));
  }
  if (id === "write-report" && !openReportTab()) return;
  if (solved) return actions[id](timeline);
  afterSolve.add(id);
  tell([...afterSolve].map((each) => NEED_A_PLAN[each].waiting));
}

function remember({ now }) {
  sessionStorage.setItem(KEPT, JSON.stringify({ past: [], now, future: [] }));
}

// The server's templates escape users' text, and the page's policy runs no script in markup.
async function showPlan(message, scenario) {
  for (const [name, html] of Object.entries(message.parts)) {
    document.querySelector(`[data-part=${name}]`).innerHTML = html;
  }
  // The map leaves a species only when that has just lost its weight.
  const [weights, species] = [scenario.weights.slice(0, data.targets.length), byId("target")];
  if (!shownPlan || (shownPlan.weights[species.selectedIndex] && !weights[species.selectedIndex])) {
    species.selectedIndex = weights.indexOf(Math.max(...weights));
  }
  shownPlan = { ...message, cell: message.cells[0], weights };
  document.body.classList.remove("stale");
  await Promise.all([explorer.show(shownPlan), explorer.map.flag(message.forced)]);
}

// Only the last click counts, in whatever order the answers come.
async function pick(barrier) {
  picking?.abort();
  picking = new AbortController();
  panel.setWaiting(true);
  for await (const message of post("barrier", { barrier }, picking.signal)) {
    panel.setWaiting(false);
    if (message.kind !== "barrier") {
      tell(message.problems);
      return (isUnknownBarrier = true);
    }
    if (isUnknownBarrier) tell();
    panel.open(barrier, message, timeline.now.scenario);
    explorer.map.highlight(barrier);
    byId("why").textContent = solved ? "" : "The reason comes once the solve has ended.";
    explain();
  }
}

function find(barrier) {
  explorer.map.find(barrier);
  pick(barrier);
}

function closePanel() {
  picking.abort();
  if (solved) newRequest();
  explorer.map.highlight(null);
  // A new plan makes the list again, so the button that opened the panel may have a successor.
  const successor = () => [...byId("projects").querySelectorAll("td button")].find((each) => each.textContent === opener.textContent);
  const place = opener && (opener.isConnected ? opener : (successor() ?? byId("projects").querySelector("button")));
  (place ?? byId("map")).focus();
}

async function explain() {
  if (!solved || panel.id === null) return;
  const why = Object.assign(byId("why"), { textContent: "Solving it the other way...", ariaBusy: true });
  const signal = newRequest();
  byId("barrier-sheet").hidden = true;
  for await (const message of post("why", { scenario: timeline.now.scenario, barrier: panel.id, project: panel.project, sent }, signal)) {
    if (message.kind === "why") {
      Object.assign(why, { innerHTML: message.text, ariaBusy: !message.final });
      const sheet = new URLSearchParams({ plan: message.plan, id: panel.id, project: panel.project ?? "" });
      Object.assign(byId("barrier-sheet"), { hidden: !message.plan, href: `sheet${location.search}&${sheet}` });
    } else if (message.kind !== "progress") {
      Object.assign(why, { textContent: message.problems?.join(" ") ?? "Cancelled by another window.", ariaBusy: false });
    }
  }
}

const actions = {
  undo: ({ past, now, future }) => goTo({ past: past.slice(0, -1), now: past.at(-1), future: [now, ...future] }),
  redo: ({ past, now, future }) => goTo({ past: [...past, now], now: future[0], future: future.slice(1) }),
  pin: () => change((state) => (state.pinned = structuredClone(state.scenario))),
  unpin: () => change((state) => delete state.pinned),
  restore: () => change((state) => (state.scenario = structuredClone(state.pinned))),
  retry: () => goTo(timeline),
  "write-report": ({ now }) => writeReport(post("run", { scenario: now.scenario }), tell),
  dismiss: () => tell(),
  async save({ now }) {
    for await (const { kind, path, notes, problems } of post("save", { scenario: now.scenario })) {
      tell(kind === "saved" ? [`Saved ${path}`, `For its report, run: fpbrp run "${path}"`, ...notes] : ["Nothing was saved.", ...problems]);
    }
  },
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = (event) => (id in NEED_A_PLAN ? onceSolved(id, event) : action(timeline));
// Where the focus goes back to when a barrier's panel closes.
for (const type of ["click", "keydown"]) {
  const noteOpener = ({ target }) => (opener = target.closest("#map-area") ? null : (target.closest("#projects td button, #below .link, #forced .link") ?? opener));
  addEventListener(type, noteOpener, true);
}
addEventListener("pointerdown", () => (refusalsAtPress = refusals), true);

// Buttons are never `disabled`, which would drop the keyboard's focus.
addEventListener("click", (event) => event.target.closest("[aria-disabled=true]") && event.stopPropagation(), true);
addEventListener("click", ({ target }) => target.dataset.barrier && find(JSON.parse(target.dataset.barrier)));
addEventListener("keydown", (event) => {
  const { shown } = event.target.dataset; // which the scenario's own fields have
  const typing = shown === undefined && event.target.matches("input:is([type=text], [type=number], [type=search])");
  const id = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  if (!id || typing || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (shown === undefined || event.target.value === shown) byId(id).click();
  else if (id === "undo") event.target.value = shown;
});
for (const id of ["target", "today"]) byId(id).onchange = () => shownPlan && explorer.show(shownPlan);
Object.assign(byId("back"), { hidden: location.pathname === "/", href: `/${location.search}` });

window.report = { views: { map: explorer.map.view } }; // for tests, and for those who know Vega
goTo(timeline);
