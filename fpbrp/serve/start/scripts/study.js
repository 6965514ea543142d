// The study as the server last described it, and the requests that change it, one at a time.
/** @import {Choices, FileChoices, State} from "./types.d.ts" */

export const study = {
  state: /** @type {State} */ (/** @type {unknown} */ (null)),
  /** With the edits that the server has not yet seen. */
  choices: /** @type {Choices} */ (/** @type {unknown} */ (null)),
  working: "",
  message: /** @type {string[]} */ ([]),
  redraw: () => {},
};
export const query = `?token=${new URLSearchParams(location.search).get("token")}`;

/** @type {((choices: Choices) => unknown)[]} */
let unsent = [];
let queue = Promise.resolve();
let queued = 0;

class Refusal extends Error {
  /** @param {string[]} problems */
  constructor(problems) {
    super(problems.join(" "));
    this.problems = problems;
  }
}

/**
 * @template Answer
 * @param {string} route
 * @param {object} body
 * @returns {Promise<Answer>}
 */
export async function post(route, body = {}) {
  const sent = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(route + query, { method: "POST", body: sent });
  if (!response.headers.get("content-type")?.includes("json")) {
    throw new Refusal([await response.text()]);
  }
  const answer = await response.json();
  if (answer.kind === "refused") throw new Refusal(answer.problems);
  return answer;
}

/** @param {string[]} lines */
export function tell(lines) {
  study.message = lines;
  study.redraw();
}

/**
 * @param {string} doing what the page says meanwhile
 * @param {() => Promise<unknown>} work
 */
export function inTurn(doing, work) {
  queued++;
  study.working ||= doing;
  study.redraw();
  queue = queue.then(async () => {
    study.working = doing;
    study.redraw();
    try {
      await work();
    } catch (error) {
      const lost = `There was no answer. Is fpbrp start still running? (${error})`;
      study.message = error instanceof Refusal ? error.problems : [lost];
    }
    if (!--queued) study.working = "";
    study.redraw();
  });
}

/**
 * A request whose answer is the study's new state. If it fails, the page goes back to the server's.
 * @param {string} doing
 * @param {string} route
 * @param {() => object} body
 */
export function changeStudy(doing, route, body = () => ({})) {
  study.message = [];
  inTurn(doing, async () => {
    try {
      accept(await post(route, body()));
    } catch (error) {
      await post("state").then(accept, () => study.state && accept(study.state));
      if (error instanceof Refusal) error.problems.unshift("Nothing was changed.");
      throw error;
    }
  });
}

/** @param {State} state */
function accept(state) {
  [study.state, study.choices] = [state, structuredClone(state.choices)];
  for (const change of unsent) change(study.choices);
  if (state.notes?.length) study.message = state.notes;
}

/** @param {(choices: Choices) => unknown} change */
export function edit(change) {
  change(study.choices);
  if (unsent.push(change) > 1) return study.redraw();
  changeStudy("Checking...", "choose", () => {
    unsent = [];
    return { revision: study.state.revision, choices: study.choices };
  });
}

/**
 * @param {number} number
 * @param {(file: FileChoices) => unknown} change
 */
export function editFile(number, change) {
  const { path, sheet } = study.choices.files[number]; // since a file may be removed meanwhile
  edit(({ files }) => files.filter((f) => f.path === path && f.sheet === sheet).forEach(change));
}
