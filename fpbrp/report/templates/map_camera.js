// The map's size, centre and zoom, by pointer and by key.
function mapCamera(element, view, drawn, onMove) {
  const [MOST_ZOOM, KEY_PIXELS, DRAG_PIXELS, MARGIN] = [20000, 80, 4, 24];
  const clamp = (value, least, most) => Math.max(least, Math.min(value, most));
  const halves = () => [view.width() / 2, view.height() / 2];
  const fit = () => Math.min(...halves().map((half, i) => (half - MARGIN) / drawn.reach[i]));

  // The view stays within the background's bounds, so that its cut edge never shows.
  function allowed(zoom) {
    const widest = drawn.bounds ? Math.max(...halves().map((half, i) => half / drawn.bounds[i])) / fit() : 1;
    return clamp(zoom, Math.min(widest, 1), MOST_ZOOM);
  }
  function look(wanted, wantedZoom) {
    const zoom = allowed(wantedZoom);
    const [pixels, half] = [fit() * zoom, halves()];
    const room = (i) => (drawn.bounds ? Math.max(drawn.bounds[i] - half[i] / pixels, 0) : Infinity);
    const centre = wanted.map((value, i) => clamp(value, -room(i), room(i)));
    view.signal("centre", centre).signal("zoom", zoom).signal("pixels", pixels);
    const dot = clamp((14000 * Math.max(zoom, 0.3)) / drawn.points.length, 5, 110); // a barrier's size, as Vega measures symbols
    view.signal("dot", dot).signal("painter", mapPainter(centre, pixels, half, Math.sqrt(dot) / 2));
    onMove();
    return view.runAsync();
  }
  // A test of whether a mark is in view.
  function inView() {
    const [[east, north], [across, up]] = [view.signal("centre"), halves().map((half) => half / view.signal("pixels"))];
    return ({ x, y }) => Math.abs(x - east) < across && Math.abs(y - north) < up;
  }
  function resize() {
    const width = Math.max(element.clientWidth, 200); // which is 0 while the map is hidden
    const tall = (width * drawn.reach[1]) / drawn.reach[0];
    const least = Math.max(280, width / 5 + 2 * MARGIN); // or the view would pass the bounds
    view.width(width).height(Math.round(Math.max(least, Math.min(tall, 600, innerHeight - 220))));
    return look(view.signal("centre"), view.signal("zoom"));
  }
  new ResizeObserver(() => element.clientWidth && element.clientWidth !== view.width() && resize()).observe(element);

  function press(key) {
    const [[x, y], zoom, step] = [view.signal("centre"), view.signal("zoom"), KEY_PIXELS / view.signal("pixels")];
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
  }
  element.onkeydown = (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event.key)) event.preventDefault();
  };
  for (const button of document.querySelectorAll("[data-key]")) button.onclick = () => press(button.dataset.key);

  // In pixels east and north of the map's middle.
  function offset(event) {
    const [{ left, top }, half] = [element.querySelector("canvas").getBoundingClientRect(), halves()];
    return [event.clientX - left - half[0], top + half[1] - event.clientY];
  }
  const placeOf = (event) => offset(event).map((pixels, i) => view.signal("centre")[i] + pixels / view.signal("pixels"));
  const isInside = (event) => offset(event).every((pixels, i) => Math.abs(pixels) <= halves()[i]);
  const hold = (place, event, zoom) => look(offset(event).map((pixels, i) => place[i] - pixels / fit() / zoom), zoom);

  // The map holds on to the point between the fingers, and zooms as they spread. A mouse is one finger.
  const fingers = new Map();
  let grip = null;
  let dragged = false;
  function hand() {
    const [one, other = one] = fingers.values();
    const spread = Math.max(Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY), 1);
    return { clientX: (one.clientX + other.clientX) / 2, clientY: (one.clientY + other.clientY) / 2, spread };
  }
  const takeHold = () => (grip = fingers.size ? { ...hand(), place: placeOf(hand()) } : null);
  element.addEventListener("pointerdown", (event) => {
    if (event.button || !isInside(event)) return;
    fingers.set(event.pointerId, event);
    dragged = fingers.size > 1;
    takeHold();
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!fingers.size) dragged = false;
    if (!fingers.has(event.pointerId)) return;
    fingers.set(event.pointerId, event);
    const now = hand();
    dragged ||= Math.hypot(now.clientX - grip.clientX, now.clientY - grip.clientY) > DRAG_PIXELS;
    if (dragged) hold(grip.place, now, allowed((view.signal("zoom") * now.spread) / grip.spread));
    grip.spread = now.spread;
  });
  const letGo = (event) => fingers.delete(event.pointerId) && takeHold();
  for (const type of ["pointerup", "pointercancel"]) element.addEventListener(type, letGo);
  const onWheel = (event) => {
    if (!isInside(event)) return;
    event.preventDefault();
    hold(placeOf(event), event, allowed(view.signal("zoom") * 1.002 ** (-event.deltaY * 16 ** event.deltaMode)));
  };
  element.addEventListener("wheel", onWheel, { passive: false });

  // The click that ends a drag is not over anything.
  return { look, resize, inView, placeOf, isOver: (event) => !dragged && isInside(event) };
}
