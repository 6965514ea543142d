// Online tiles, over the offline background. Nothing is fetched while the switch is off.
function mapTiles(element, view, { tiles: source, mercator, world }, setNote) {
  const [TILE_PIXELS, WAIT_MS, MOST_KEPT] = [256, 150, 300];
  const toggle = byId("map-tiles");
  const cache = new Map(); // by z/x/y; a tile gains an `image`, or is marked `failed`
  let timer;
  let saving = false;
  let allowsCopies = false; // whether the source is known to send CORS headers

  // Those in view at the zoom that suits the scale, or `coarser` zooms above it.
  function inView(coarser = 0) {
    const [pixels, [x, y], [east, north]] = [view.signal("pixels"), view.signal("centre"), mercator.centre];
    const best = Math.round(Math.log2((pixels * mercator.world) / TILE_PIXELS));
    const z = Math.max(Math.min(best, source.max_zoom) - coarser, 0);
    const [n, size] = [2 ** z, mercator.world / 2 ** z];
    const [left, top] = [(-0.5 - east) * mercator.world, (0.5 - north) * mercator.world];
    const range = (middle, length) => [-0.5, 0.5].map((side) => Math.floor((middle + (side * length) / pixels) / size));
    const [columns, rows] = [range(x - left, view.width()), range(top - y, view.height())];
    const found = [];
    for (let row = Math.max(rows[0], 0); row <= Math.min(rows[1], n - 1); row++) {
      for (let column = columns[0]; column <= columns[1]; column++) {
        const address = { z, x: ((column % n) + n) % n, y: row };
        found.push({ key: Object.values(address).join("/"), address, x: left + column * size, y: top - row * size, size });
      }
    }
    return found;
  }

  // The Referer is the page's origin alone: OpenStreetMap asks for one, and the path may be private.
  const fetchImage = (src, crossOrigin) =>
    new Promise((resolve) => {
      const image = Object.assign(new Image(), { crossOrigin, referrerPolicy: "origin" });
      Object.assign(image, { onload: () => resolve(image), onerror: () => resolve(null), src });
    });
  async function load({ key, address }) {
    const [tile, url] = [{}, source.url.replace(/{([zxy])}/g, (_, name) => address[name])];
    cache.set(key, tile);
    let image = await fetchImage(url, "anonymous");
    if (image) allowsCopies = tile.savable = true;
    else if (!allowsCopies && toggle.checked) image = await fetchImage(url, null);
    if (image) {
      // As a canvas, which a saved SVG embeds. It would only link to an image.
      tile.image = newElement("canvas", { width: image.width, height: image.height });
      tile.image.getContext("2d").drawImage(image, 0, 0);
    } else tile.failed = true;
    requestDrawing();
  }
  function loadInView() {
    const wanted = inView();
    const keys = new Set(wanted.map(({ key }) => key));
    for (const key of cache.keys()) if (cache.size > MOST_KEPT && !keys.has(key)) cache.delete(key);
    wanted.filter(({ key }) => !cache.has(key)).forEach(load);
  }

  function notes(wanted) {
    const failed = wanted.filter(({ key }) => cache.get(key)?.failed).length;
    const host = new URL(source.url).host;
    return [
      failed && `${failed} of ${wanted.length} tiles did not load from ${host}, so the offline map shows in their place.`,
      wanted.some(({ key }) => cache.get(key)?.image && !cache.get(key).savable) &&
        `A saved PNG or SVG leaves out the tiles, since ${host} does not let a page copy them.`,
      location.protocol === "file:" && host.endsWith("openstreetmap.org") &&
        "OpenStreetMap may send “Access blocked” tiles to a page that is opened as a file. Open it from a web server instead.",
    ];
  }
  function setData() {
    const wanted = toggle?.checked ? inView() : [];
    const usable = ({ key }) => cache.get(key)?.image && (cache.get(key).savable || !saving);
    // Coarser tiles stand in for those that are on their way.
    const waiting = wanted.some(({ key }) => !cache.get(key)?.image && !cache.get(key)?.failed);
    element.ariaBusy = waiting;
    const shown = [...(waiting ? [3, 2, 1].flatMap((coarser) => inView(coarser)) : []), ...wanted].filter(usable);
    view.data("tiles", shown.map((tile) => ({ ...tile, image: cache.get(tile.key).image })));
    mapLegend.credit(view, [shown.length && source.attribution, world?.credit]);
    return wanted;
  }
  let frame;
  function requestDrawing() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      const wanted = setData();
      setNote(toggle.checked ? notes(wanted).filter(Boolean).join(" ") : "");
      view.runAsync();
    });
  }

  toggle?.addEventListener("change", () => {
    for (const [key, tile] of cache) if (tile.failed) cache.delete(key);
    if (toggle.checked) loadInView();
    element.ariaBusy = true;
    requestDrawing();
  });
  return {
    // Fetches only once the view rests, to spare the source the zooms that are passed through.
    follow() {
      setData();
      clearTimeout(timer);
      if (toggle?.checked) timer = setTimeout(() => toggle.checked && (loadInView(), requestDrawing()), WAIT_MS);
    },
    async whileSaving(makeImage) {
      const redraw = (isSaving) => ((saving = isSaving), setData(), view.runAsync());
      await redraw(true);
      return makeImage().finally(() => redraw(false));
    },
  };
}
