// Hands the map's data to Vega, and the keys to its signals.
async function makeMap(element, chart, drawn) {
  const [OPEN, CUT_OFF, BLANK] = [-1, -2, 255];
  const { view } = await vegaEmbed(element, chart, { actions: false, mode: "vega", renderer: "canvas" });
  const resize = () => {
    const width = element.clientWidth;
    const tall = (width * drawn.reach[1]) / drawn.reach[0];
    view.width(width).height(Math.round(Math.max(280, Math.min(tall, 600, innerHeight - 220))));
    return view.runAsync();
  };
  view.signal("reach", drawn.reach).signal("kmPerUnit", drawn.km_per_unit);
  await resize();
  new ResizeObserver(() => element.clientWidth !== view.width() && resize()).observe(element);

  const look = (centre, zoom) => view.signal("centre", centre).signal("zoom", Math.max(zoom, 1)).runAsync();
  const press = (key) => {
    const [[x, y], zoom, step] = [view.signal("centre"), view.signal("zoom"), 80 / view.signal("pixels")];
    const move = {
      "+": [[x, y], zoom * 2],
      "=": [[x, y], zoom * 2],
      "-": [[x, y], zoom / 2],
      0: [[0, 0], 1],
      ArrowLeft: [[x - step, y], zoom],
      ArrowRight: [[x + step, y], zoom],
      ArrowUp: [[x, y + step], zoom],
      ArrowDown: [[x, y - step], zoom],
    }[key];
    return move && look(...move);
  };
  element.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event.key)) event.preventDefault();
  };
  for (const button of document.querySelectorAll("[data-key]")) button.onclick = () => press(button.dataset.key);
  for (const button of document.querySelectorAll("[data-save]")) {
    const kind = button.dataset.save;
    button.onclick = async () => save(`map.${kind}`, await view.toImageURL(kind, kind === "png" ? 3 : 1));
  }

  return {
    view,
    show(encodedShares, chosen, caption, stretch, resident) {
      const shares = atob(encodedShares);
      const byte = (at) => (at === OPEN ? 100 : at !== CUT_OFF ? shares.charCodeAt(at) : resident ? BLANK : 0);
      const share = (at) => (byte(at) === BLANK ? null : byte(at));
      const rivers = drawn.lines.map(([x, y, x2, y2, at]) => ({ x, y, x2, y2, share: share(at) }));
      const barriers = drawn.points.map(([x, y, at], i) => ({ x, y, share: share(at), id: drawn.ids[i] }));
      view.data("rivers", rivers).data("barriers", barriers).data("chosen", chosen);
      const dots = stretch?.points.map((i) => barriers[i]).map(({ x, y }) => ({ x, y, x2: x, y2: y }));
      view.data("stretch", stretch ? [...stretch.lines.map((i) => ({ ...rivers[i] })), ...dots] : []);
      view.signal("stretchKey", stretch ? [`Longest open river for ${stretch.label}`] : []);
      const blanks = [rivers, barriers].some((marks) => marks.some((mark) => mark.share === null));
      view.signal("resident", resident).signal("blanks", blanks);
      return view.signal("caption", caption).runAsync();
    },
    find(id, place) {
      view.signal("found", id);
      look(place, Math.max(view.signal("zoom"), Math.sqrt(drawn.points.length / 20)));
      element.focus();
    },
  };
}
