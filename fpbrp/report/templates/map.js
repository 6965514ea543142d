{% include "map_camera.js" %}

{% include "map_shapes.js" %}

{% include "map_painter.js" %}

{% include "map_legend.js" %}

{% include "map_search.js" %}

{% include "map_tiles.js" %}

// Hands the map's data to Vega. `onPick(id)` hears of each barrier that is clicked or searched for.
async function makeMap(element, chart, drawn, { onPick } = {}) {
  const [OPEN, CUT_OFF, BLANK] = [-1, -2, 255];
  const [MOST_NAMED, MOST_UNCULLED, BARRIER_PIXELS, RIVER_PIXELS] = [30, 1000, 10, 4];
  const { view } = await vegaEmbed(element, chart, { actions: false, mode: "vega", renderer: "canvas" });
  const barriers = drawn.points.map(([x, y, at], i) => ({ x, y, at, id: drawn.ids[i], name: drawn.names[i] ?? "" }));
  const barrierById = new Map(barriers.map((barrier) => [barrier.id, barrier]));
  const rivers = mapShapes.joined(drawn.lines);
  const layers = mapShapes.userLayers(drawn.layers);
  const setNote = (name, text) => (byId(`map-${name}-note`).textContent = text);
  let shown = { chosen: [], share: () => 0 };
  let flags = [];
  let ringed = null;

  // A large study draws some barriers only while they are chosen or flagged.
  const findable = () => [...barriers, ...[...shown.chosen, ...flags].filter(({ id }) => !barrierById.has(id))];
  const locate = (id, place) =>
    place ? { x: place[0], y: place[1] } : (barrierById.get(id) ?? findable().find((mark) => mark.id === id));
  const setLegend = () => mapLegend.show(view, { ...shown, flags, layers, ringed });

  // Vega keeps the mark of a datum that it has seen, so each place has one datum for good.
  const triangles = new Map();
  function setChosen() {
    const marks = shown.chosen.length > MOST_UNCULLED ? shown.chosen.filter(camera.inView()) : shown.chosen;
    const datum = ({ x, y, id }) => triangles.get(id) ?? triangles.set(id, { x, y, id }).get(id);
    view.signal("nChosen", shown.chosen.length).data("chosen", marks.map(datum));
  }

  const camera = mapCamera(element, view, drawn, () => {
    setChosen();
    const near = barriers.filter(camera.inView());
    view.data("named", near.length > MOST_NAMED ? [] : mapShapes.apart(near, view.signal("pixels")).map(({ x, y, id }) => ({ x, y, id })));
    tiles.follow();
    setLegend();
  });
  const tiles = mapTiles(element, view, drawn, (text) => setNote("tiles", text));
  view.signal("mercator", drawn.mercator).signal("nLines", drawn.lines.length);
  view.data("world", mapShapes.world(drawn)).data("layers", layers.flatMap((layer) => layer.shapes));
  await camera.resize();

  function barrierAt(event) {
    const [place, pixels] = [camera.placeOf(event), view.signal("pixels")];
    // Of marks in one place the first wins, and a chosen project has the most to tell.
    return mapShapes.nearestMark([...shown.chosen, ...barriers, ...flags], place, BARRIER_PIXELS / pixels);
  }
  function tipAt(event, barrier) {
    if (barrier?.tip) return barrier.tip;
    const reach = RIVER_PIXELS / view.signal("pixels");
    const at = barrier ? barrier.at : mapShapes.nearestLine(drawn.lines, camera.placeOf(event), reach)?.[4];
    if (at === undefined) return barrier?.id;
    const [share, where] = [shown.share(at), barrier ? "above it" : "here"];
    const what = shown.resident ? `of the habitat in the basin is in reach from ${where}` : `of fish get ${where}`;
    const words = share === null ? "No habitat of this basin counts" : `${share}% ${what}`;
    return [barrier?.id, barrier?.name, words].filter(Boolean).join("\n");
  }
  function point(event) {
    const isOver = event.type !== "pointerleave" && camera.isOver(event);
    const barrier = isOver ? barrierAt(event) : null;
    element.classList.toggle("picking", Boolean(onPick && barrier));
    view.tooltip()(null, event, null, (isOver && tipAt(event, barrier)) || null);
  }
  for (const type of ["pointermove", "pointerleave"]) element.addEventListener(type, point);
  element.addEventListener("click", (event) => {
    point(event); // a finger has no other way to point
    const barrier = camera.isOver(event) && barrierAt(event);
    if (barrier) onPick?.(barrier.id);
  });

  function highlight(id, place) {
    const found = id == null ? null : locate(id, place);
    setNote("search", found ? `The ring marks ${id}.` : id == null ? "" : `${id} is not on the map.`);
    ringed = found ? id : null;
    setLegend();
    return view.data("found", found ? [{ x: found.x, y: found.y, id }] : []).runAsync();
  }
  function zoomTo(id, place) {
    const found = locate(id, place);
    highlight(id, place);
    if (found) camera.look([found.x, found.y], Math.max(view.signal("zoom"), Math.sqrt(barriers.length / 20), 1));
    return Boolean(found);
  }
  mapSearch(findable, (text) => setNote("search", text), onPick, zoomTo);

  for (const button of document.querySelectorAll("[data-save]")) {
    const kind = button.dataset.save;
    button.onclick = async () => {
      const href = await tiles.whileSaving(() => view.toImageURL(kind, kind === "png" ? 3 : 1));
      save(`map.${kind}`, href);
    };
  }

  return {
    view,
    highlight,
    show(encodedShares, chosen, caption, stretch, resident) {
      const shares = atob(encodedShares);
      const byte = (at) => (at === OPEN ? 100 : at !== CUT_OFF ? shares.charCodeAt(at) : resident ? BLANK : 0);
      const share = (at) => (byte(at) === BLANK ? null : byte(at));
      const groups = [mapShapes.riversByShare(rivers, share), mapShapes.barriersByShare(barriers, share)];
      const blanks = groups.flat().some((group) => group.share === null);
      shown = { chosen, share, stretch, resident, blanks };
      view.data("rivers", groups[0]).data("barriers", groups[1]);
      setChosen();
      view.data("stretch", stretch ? [mapShapes.stretch(drawn, stretch)] : []);
      setLegend();
      return view.signal("blanks", blanks).signal("caption", caption).runAsync();
    },
    // Returns whether the barrier is on the map.
    find(id, place) {
      const isFound = zoomTo(id, place);
      if (isFound) element.focus();
      return isFound;
    },
    // Each is {id, kind}, and may have a `place`, as in `find`.
    flag(wanted) {
      const located = wanted.map(({ id, kind, place }) => ({ ...locate(id, place), id, kind }));
      flags = located.filter(({ x }) => x !== undefined);
      const missing = wanted.length - flags.length;
      setNote("flags", missing ? `Forced or funded barriers that are not on the map: ${missing}.` : "");
      view.data("flags", flags.map(({ x, y, id, kind }) => ({ x, y, id, kind, style: mapLegend.FLAGS[kind] })));
      setLegend();
      return view.runAsync();
    },
  };
}
