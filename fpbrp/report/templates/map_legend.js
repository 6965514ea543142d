// The legend's symbols and the map's credits. Vega's own legends cannot wrap to a phone's width.
const mapLegend = {
  FLAGS: {
    in: { label: "Forced in", shape: "square", fill: "#00835f", stroke: "white" },
    out: {
      label: "Forced out",
      shape: "M-1,-.55L-.55,-1L0,-.45L.55,-1L1,-.55L.45,0L1,.55L.55,1L0,.45L-.55,1L-1,.55L-.45,0Z",
      fill: "#1a1a1a",
      stroke: "white",
    },
    funded: { label: "Funded", shape: "diamond", fill: "#9b2fae", stroke: "white" },
  },
  ruler: document.createElement("canvas").getContext("2d"),
  widthOf(text, size) {
    mapLegend.ruler.font = `${size}px sans-serif`;
    return mapLegend.ruler.measureText(text).width;
  },

  entries({ flags, blanks, stretch, layers, ringed }) {
    const SYMBOLS = { MultiPolygon: "square", MultiLineString: "stroke", MultiPoint: "circle" };
    const flagged = Object.entries(mapLegend.FLAGS).filter(([kind]) => flags.some((flag) => flag.kind === kind));
    return [
      { label: "Chosen project", shape: "triangle-up", fill: "#D55E00" },
      ...flagged.map(([, style]) => style),
      ringed && { label: `Ringed: ${ringed}`, shape: "circle", fill: "white", stroke: "black" },
      blanks && { label: "No habitat counted", shape: "square", fill: "#777" },
      stretch && { label: `Longest open river for ${stretch.label}`, shape: "circle", fill: "#2fd6a2" },
      ...layers.map(({ name, shapes: [{ type, fill, stroke }] }) => ({ label: name, shape: SYMBOLS[type], fill, stroke })),
    ].filter(Boolean);
  },

  // The entries start beside the colour bar, and wrap under it.
  show(view, state) {
    const [LEFT, BAR_WIDTH, FIRST_ROW, BELOW_BAR, ROW] = [12, 194, 48, 82, 20];
    let [x, y] = [LEFT + BAR_WIDTH, FIRST_ROW];
    const placed = mapLegend.entries(state).map((entry) => {
      const width = 20 + mapLegend.widthOf(entry.label, 12);
      if (x > LEFT && x + width > view.width()) [x, y] = [LEFT, Math.max(y + ROW, BELOW_BAR)];
      x += width + 16;
      return { ...entry, x: x - width - 16, y };
    });
    view.data("legend", placed);
    const bottom = Math.max(y + 14, 76);
    if (bottom !== view.padding().bottom) view.padding({ left: 0, top: 0, right: 0, bottom });
  },

  credit(view, texts) {
    const widthOf = (text) => mapLegend.widthOf(text, 11) + 8;
    const lines = texts.filter(Boolean).flatMap((text) =>
      text.split(/\s+/).reduce((wrapped, word) => {
        const longer = `${wrapped.at(-1)} ${word}`;
        return wrapped.length && widthOf(longer) < view.width() ? [...wrapped.slice(0, -1), longer] : [...wrapped, word];
      }, []),
    );
    view.data("credits", lines.map((text, i) => ({ text, width: widthOf(text), row: lines.length - i })));
  },
};
