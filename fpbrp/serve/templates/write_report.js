// Write the report: the progress of its run, and the tab in which it opens.

/**
 * @typedef { {kind: "saved", path: string, notes: string[]}
 *   | {kind: "step", text: string, done: number, total: number}
 *   | {kind: "report", number: number, path: string}
 *   | {kind: "refused" | "lost" | "cancelled", problems?: string[]} } RunMessage
 */

/** @type {Window | null} */
let reportTab = null;
let isWritingReport = false;

/**
 * A browser opens a tab only just after a click, so it waits there for the report.
 * @returns {boolean} false if a report is on its way already
 */
function openReportTab() {
  if (isWritingReport) return false;
  isWritingReport = true;
  reportTab = open();
  showInTab("Waiting for the plan...");
  return true;
}

function closeReportTab() {
  reportTab?.close();
  isWritingReport = false;
}

/** @param {string} text */
function showInTab(text) {
  if (!reportTab || reportTab.closed) return;
  reportTab.document.title = "Writing the report";
  reportTab.document.body.style.font = "18px sans-serif";
  reportTab.document.body.textContent = text;
}

/**
 * @param {AsyncIterable<RunMessage>} messages
 * @param {(lines: string[]) => void} tell
 */
async function writeReport(messages, tell) {
  const bar = /** @type {HTMLProgressElement} */ (byId("report-progress"));
  const link = /** @type {HTMLAnchorElement} */ (byId("report-link"));
  /** @param {string} text */
  const show = (text) => {
    byId("report-step").textContent = text;
    showInTab(text);
  };
  bar.removeAttribute("value");
  [byId("report-run").hidden, bar.hidden, link.hidden] = [false, false, true];
  show("Writing the report...");
  /** @type {string[] | undefined} */
  let problems;
  for await (const message of messages) {
    if (message.kind === "saved") {
      tell([`Saved ${message.path}`, ...message.notes]);
    } else if (message.kind === "step") {
      if (message.total) Object.assign(bar, { max: message.total, value: message.done });
      const steps = message.total ? `${message.done} of ${message.total} steps done. ` : "";
      show(`Writing the report: ${steps}${message.text}`);
    } else if (message.kind === "report") {
      link.href = `report${location.search}&report=${message.number}`;
      [bar.hidden, link.hidden, isWritingReport] = [true, false, false];
      byId("report-step").textContent = `Wrote ${message.path}`;
      if (reportTab && !reportTab.closed) reportTab.location.replace(link.href);
      return;
    } else {
      problems = message.problems;
    }
  }
  closeReportTab();
  byId("report-run").hidden = true;
  tell(["No report was written.", ...(problems ?? ["The planner has been stopped."])]);
}
