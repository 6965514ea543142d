// Step 3: the lines and the barriers on a map, the outlets, and moving a barrier to its stream.
/** @import {Barrier, Lines, MapData, Place} from "./types.d.ts" */
/** @import {Click, Mark} from "start/river_canvas.js" */
import { button, byId, count, el, render } from "start/dom.js";
import { field, note, textBox } from "start/fields.js";
import { RiverCanvas } from "start/river_canvas.js";
import { edit, editFile, inTurn, post, study, tell } from "start/study.js";
import { correctionList, studySetting } from "start/study_controls.js";

const [RIVER, NO_OUTLET, OUTLET, MOST_LISTED] = ["#2b7bba", "#8c8c8c", "#00785a", 200];
const BARRIERS = {
  sound: { colour: "#1a1a1a", size: 3.5, shape: "circle" },
  doubtful: { colour: "#b87400", size: 8, shape: "triangle" },
  "left out": { colour: "#b3261e", size: 7, shape: "diamond" },
};

/** @type {MapData} */
let map = { river: null, isBuilt: false, suggested: [], outlets: [], barriers: [] };
let [revision, fitted, chosenId, moveTimer] = ["", "", "", 0];
/** @type {"" | "outlet" | "barrier"} what a click on the river places */
let placing = "";
const canvas = new RiverCanvas(/** @type {HTMLCanvasElement} */ (byId("map")), onClick, onMove);
Object.assign(window, { riverCanvas: canvas }); // for tests

/** @param {Place} place */
const pair = ({ longitude, latitude }) => [longitude, latitude];
/** @param {Place} place */
const inDegrees = ({ longitude, latitude }) => `${latitude.toFixed(5)}, ${longitude.toFixed(5)}`;
const chosen = () => map.barriers.find(({ id }) => id === chosenId);
const needsOutlet = () => Boolean(map.river) && !map.isBuilt && !study.choices.outlets.length;

function loadMap() {
  revision = study.state.revision;
  inTurn("Drawing the map...", async () => {
    map = await post("map");
    showLines(map.river);
    showMarks();
    const extent = JSON.stringify([
      study.state.files.map(({ name, role }) => name + role),
      !map.river,
      !map.barriers.length,
    ]);
    if (extent !== fitted && !byId("river-step").hidden) {
      fitted = extent;
      canvas.fit();
    } else onMove();
  });
}

/** A large river comes thinned, and in more detail for a closer view. */
function onMove() {
  clearTimeout(moveTimer);
  if (!map.river || map.river.isWhole) return;
  const load = async () =>
    showLines(/** @type {MapData} */ (await post("lines", { box: canvas.box })).river);
  moveTimer = setTimeout(() => inTurn("Drawing the map...", load), 250);
}

/** @param {Lines | null} river */
function showLines(river) {
  const places = new Map(map.barriers.map(({ id, given }) => [id, given]));
  /** @param {boolean} isLeftOut */
  const lines = (isLeftOut) => river?.lines.filter((_, i) => river.leftOut[i] === isLeftOut) ?? [];
  const links = map.barriers.map(({ given, snapped, below }) =>
    snapped ? [...given, ...snapped] : [...given, ...(places.get(below ?? "") ?? [])],
  );
  if (map.river && river) map.river.hidden = river.hidden;
  canvas.setLayers([
    { lines: lines(true), colour: NO_OUTLET, width: 1.2 },
    { lines: lines(false), colour: RIVER, width: 1.5 },
    { lines: links.filter((line) => line.length > 2), colour: river ? "#1a1a1a" : RIVER, width: 1 },
  ]);
}

function showMarks() {
  const order = Object.keys(BARRIERS);
  const barriers = map.barriers.toSorted((a, b) => order.indexOf(a.state) - order.indexOf(b.state));
  const barrier = chosen();
  /** @type {Mark[]} */
  const marks = [
    ...barriers.map((each) => ({
      ...BARRIERS[each.state],
      place: each.snapped ?? each.given,
      onPick: () => choose(each),
    })),
    ...map.suggested.map((each, i) => ({
      place: pair(each),
      colour: OUTLET,
      size: 8,
      shape: "ring",
      label: `${i + 1}`,
      onPick: () => addOutlet(each),
    })),
    ...[...map.outlets, ...study.choices.outlets].map((each) => ({
      place: pair(each),
      colour: OUTLET,
      size: 6,
      shape: "square",
    })),
  ];
  if (barrier)
    marks.push({
      place: barrier.snapped ?? barrier.given,
      colour: "#005a8f",
      size: 13,
      shape: "ring",
      label: barrier.id,
    });
  canvas.setMarks(marks);
}

/** @param {Click} click */
function onClick({ place, metres, mark }) {
  const [barrier, what] = [chosen(), placing || (needsOutlet() ? "outlet" : "")];
  if (mark && (!placing || (placing === "outlet" && mark.shape === "ring"))) return mark.onPick?.();
  if (!what) return;
  tell([]);
  inTurn("Finding the line...", async () => {
    /** @type {Place} */
    const { longitude, latitude } = await post("snap", {
      place,
      metres,
      is_outlet: what === "outlet",
    });
    if (what === "outlet" || !barrier) return addOutlet({ longitude, latitude });
    placing = "";
    editFile(barrier.file, (file) => {
      file.moves = [
        ...file.moves.filter(({ row }) => row !== barrier.row),
        { row: barrier.row, longitude, latitude },
      ];
    });
  });
}

/** @param {Place} place */
function addOutlet({ longitude, latitude }) {
  placing = "";
  edit((all) => {
    all.outlets = [
      ...all.outlets.filter((each) => each.longitude !== longitude || each.latitude !== latitude),
      { longitude, latitude },
    ];
  });
}

/** @param {Barrier} barrier */
function choose({ id }) {
  [chosenId, placing] = [id, ""];
  showMarks();
  study.redraw();
}

/** @param {Barrier} barrier */
function goTo(barrier) {
  choose(barrier);
  canvas.goTo(barrier.snapped ?? barrier.given, barrier.snapped ? 600 : 6000);
  byId("chosen-barrier").focus();
}

/**
 * @param {string} label
 * @param {"outlet" | "barrier"} what
 */
function placeButton(label, what) {
  const toggle = () => {
    placing = placing === what ? "" : what;
    study.redraw();
    if (placing) byId("map").focus();
  };
  return button(label, toggle, {
    key: what,
    id: `place-${what}`,
    "aria-pressed": String(placing === what),
  });
}

function outletPanel() {
  const own = study.choices.outlets.map((place) => {
    const remove = () =>
      edit((all) => {
        all.outlets = all.outlets.filter((each) => inDegrees(each) !== inDegrees(place));
      });
    return el(
      "li",
      { key: inDegrees(place) },
      `Set at ${inDegrees(place)} `,
      button("Remove", remove, { "aria-label": `Remove the outlet at ${inDegrees(place)}` }),
    );
  });
  const suggested = map.suggested.map((place, i) => {
    const about = `${i + 1}: ${place.rank ? "a less likely" : "the likeliest"} end of a river of ${place.km.toLocaleString("en-US", { maximumSignificantDigits: 3 })} km`;
    const show = button(about, () => canvas.goTo(pair(place), 5000), { class: "link" });
    return el(
      "li",
      { key: inDegrees(place) },
      button("Use", () => addOutlet(place), { "aria-label": `Use suggestion ${i + 1}` }),
      " ",
      show,
    );
  });
  const found =
    map.outlets.length && !own.length
      ? `The files give ${count(map.outlets.length, "outlet")}.`
      : "";
  return el(
    "div",
    { key: "outlets", id: "outlets" },
    el("h3", {}, "Outlets"),
    needsOutlet()
      ? el(
          "p",
          { class: "notice" },
          "Click on the map where the river meets the sea, or leaves your area.",
        )
      : el("p", {}, `${found} Only rivers that reach an outlet count.`),
    el("ul", { key: "own", class: "items" }, own),
    placeButton("Set an outlet on the map", "outlet"),
    suggested.length > 0 && [
      note(
        "Guessed from how the lines are drawn and how they join. Look at each before you use it.",
      ),
      el("ul", { key: "suggested", class: "items" }, suggested),
    ],
  );
}

function barrierPanel() {
  const barrier = chosen();
  const marked = map.barriers.filter(({ state }) => state !== "sound");
  marked.sort((a, b) => b.state.localeCompare(a.state));
  const items = marked.slice(0, MOST_LISTED).map((each) =>
    el(
      "li",
      { key: each.id },
      button(each.id, () => goTo(each), { class: "link" }),
      ` is ${each.state}`,
    ),
  );
  /** @param {string} id */
  const find = (id) => {
    const found =
      map.barriers.find((each) => each.id === id) ??
      map.barriers.find((each) => each.id.toLowerCase() === id.toLowerCase());
    tell(found || !id ? [] : [`No barrier on the map has the id "${id}".`]);
    if (found) goTo(found);
  };
  const counts = ["left out", "doubtful"].map(
    (state) =>
      `${marked.filter((each) => each.state === state).length.toLocaleString("en-US")} ${state}`,
  );
  const isPlaced = map.isBuilt || !map.river;
  return el(
    "div",
    { key: "barriers", id: "barriers" },
    el("h3", {}, "Barriers"),
    el(
      "p",
      {},
      `${count(map.barriers.length, "barrier")} with a position${isPlaced ? `: ${counts.join(", ")}` : ""}.`,
    ),
    field("Find one by its id", textBox("find", "", find)),
    barrier &&
      el(
        "div",
        { key: "chosen", class: "card", id: "chosen-barrier", tabindex: -1 },
        el("h4", {}, barrier.id),
        el(
          "p",
          {},
          barrier.why || (barrier.snapped ? "It is on the river." : `It is in row ${barrier.row}.`),
        ),
        map.river && placeButton("Move it to its stream", "barrier"),
      ),
    el("ul", { key: "marked", class: "items" }, items),
    note(marked.length > MOST_LISTED && `These are the first ${MOST_LISTED}.`),
  );
}

export function riverStep() {
  if (revision !== study.state.revision) loadMap();
  byId("map").classList.toggle("placing", Boolean(placing) || needsOutlet());
  const hint = {
    "": "",
    outlet: "Click on the river's end.",
    barrier: `Click on the stream where ${chosenId} stands.`,
  }[placing];
  render(byId("map-tools"), [
    button("+", () => canvas.zoom(2), { "aria-label": "Zoom in" }),
    button("−", () => canvas.zoom(0.5), { "aria-label": "Zoom out" }),
    button("Show all", () => {
      showLines(map.river);
      canvas.fit();
    }),
    el("b", { role: "status" }, hint),
    el(
      "span",
      { class: "note" },
      Boolean(map.river?.hidden) && "Zoom in to see the shortest lines.",
    ),
  ]);
  const legend = [
    ["━", RIVER, map.river ? "river" : "link to the next barrier down"],
    ...(map.river
      ? [
          ["━", NO_OUTLET, "no outlet"],
          ["■", OUTLET, "outlet"],
          ["○", OUTLET, "likely outlet"],
        ]
      : []),
    ["●", BARRIERS.sound.colour, "barrier"],
    ["▲", BARRIERS.doubtful.colour, "doubtful"],
    ["◆", BARRIERS["left out"].colour, "left out"],
  ];
  render(
    byId("map-legend"),
    legend.map(([sign, colour, name]) => [
      el("span", {}, el("b", { style: `color: ${colour}` }, sign), ` ${name}`),
      " ",
    ]),
  );
  const isEmpty = !map.river && !map.barriers.length;
  return [
    isEmpty &&
      !study.working &&
      el(
        "p",
        { key: "empty", class: "notice" },
        "There is nothing to draw. The map needs river lines, or the barriers' positions. A plan from links and habitat needs neither.",
      ),
    map.river && outletPanel(),
    !isEmpty && barrierPanel(),
    correctionList(),
    study.state.hasRiver &&
      el(
        "div",
        { key: "settings", class: "fields" },
        ["snap_tolerance", "join_tolerance"].map(studySetting),
      ),
  ];
}

addEventListener("keydown", ({ key }) => {
  if (key !== "Escape" || !placing) return;
  placing = "";
  study.redraw();
});
