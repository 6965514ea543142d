// The map's data as GeoJSON. A few long paths are drawn far faster than a mark for each piece.
const mapShapes = {
  // Straight pieces that follow on from each other and share a colour become one line.
  joined(pieces) {
    const lines = [];
    for (const [x, y, x2, y2, at] of pieces) {
      const last = lines.at(-1);
      const end = last?.at === at && last.coordinates.at(-1);
      if (end && end[0] === x && end[1] === y) last.coordinates.push([x2, y2]);
      else lines.push({ at, coordinates: [[x, y], [x2, y2]] });
    }
    return lines;
  },

  // The highest shares come last, and so lie on top.
  byShare(marks, shareAt) {
    const groups = new Map();
    for (const mark of marks) {
      const share = shareAt(mark.at);
      if (!groups.get(share)?.push(mark)) groups.set(share, [mark]);
    }
    return [...groups].sort(([a], [b]) => a - b);
  },
  riversByShare: (lines, shareAt) =>
    mapShapes.byShare(lines, shareAt).map(([share, own]) => ({
      type: "MultiLineString",
      coordinates: own.map((line) => line.coordinates),
      share,
    })),
  barriersByShare: (barriers, shareAt) =>
    mapShapes.byShare(barriers, shareAt).map(([share, own]) => ({
      type: "MultiPoint",
      coordinates: own.map(({ x, y }) => [x, y]),
      ids: own.map(({ id }) => id),
      share,
    })),
  stretch(drawn, { lines, points }) {
    const dots = points.map((i) => drawn.points[i]).map(([x, y]) => [[x, y], [x + 1, y]]);
    const joined = mapShapes.joined(lines.map((i) => drawn.lines[i])).map((line) => line.coordinates);
    return { type: "MultiLineString", coordinates: [...joined, ...dots] };
  },

  // One shape for each kind of geometry in the layer. `Outlines.encoded` describes the steps.
  decoded({ polygons = [], lines = [], points = [] }, style) {
    const walk = (steps) => {
      const line = [[steps[0], steps[1]]];
      for (let i = 2; i < steps.length; i += 2) line.push([line.at(-1)[0] + steps[i], line.at(-1)[1] + steps[i + 1]]);
      return line;
    };
    return [
      { type: "MultiPolygon", coordinates: polygons.map((rings) => rings.map(walk)), ...style },
      { type: "MultiLineString", coordinates: lines.map(walk), ...style, fill: null },
      { type: "MultiPoint", coordinates: points, ...style, fill: "white" },
    ].filter((shape) => shape.coordinates.length);
  },
  world({ world, bounds }) {
    if (!world) return [];
    const [SEA, SHORE, [x, y]] = ["#dce9f2", "#a9c0d0", bounds];
    const styles = {
      land: { fill: "#fbfaf6", stroke: SHORE, width: 0.8 },
      lakes: { fill: SEA, stroke: SHORE, width: 0.6 },
      states: { stroke: "#a09aa8", width: 1, dash: [4, 3] },
      countries: { stroke: "#857d90", width: 1.4 },
    };
    const sea = { type: "Polygon", coordinates: [[[-x, -y], [-x, y], [x, y], [x, -y], [-x, -y]]], name: "sea", fill: SEA };
    return [sea, ...world.layers.flatMap(({ name, ...layer }) => mapShapes.decoded(layer, { name, ...styles[name] }))];
  },
  userLayers(layers) {
    const COLOURS = ["#8e6bb0", "#6f6f6f", "#4f9a5c", "#c9709f", "#9a7b3c", "#2a9d9d"];
    const decoded = layers.map(({ name, ...layer }, i) => {
      const style = { name, stroke: COLOURS[i], fill: `${COLOURS[i]}14` };
      return { name, shapes: mapShapes.decoded(layer, style) };
    });
    return decoded.filter((layer) => layer.shapes.length);
  },

  // The marks whose ids can be written beside them with none over another.
  apart(marks, pixels) {
    const [LETTER, LINE, kept] = [8, 14, []];
    const clash = (left, right) => (right.x - left.x) * pixels < LETTER * left.id.length && Math.abs(left.y - right.y) * pixels < LINE;
    for (const mark of marks) {
      if (!kept.some((other) => (other.x < mark.x ? clash(other, mark) : clash(mark, other)))) kept.push(mark);
    }
    return kept;
  },
  nearest(things, squaredDistance, most) {
    let [best, least] = [undefined, most * most];
    for (const thing of things) {
      const distance = squaredDistance(thing);
      if (distance < least) [best, least] = [thing, distance];
    }
    return best;
  },
  nearestMark: (marks, [x, y], most) => mapShapes.nearest(marks, (mark) => (mark.x - x) ** 2 + (mark.y - y) ** 2, most),
  nearestLine(pieces, [x, y], most) {
    const squaredDistance = (piece) => {
      const [east, north, dx, dy] = [x - piece[0], y - piece[1], piece[2] - piece[0], piece[3] - piece[1]];
      const along = Math.max(0, Math.min((east * dx + north * dy) / (dx * dx + dy * dy || 1), 1));
      return (east - along * dx) ** 2 + (north - along * dy) ** 2;
    };
    return mapShapes.nearest(pieces, squaredDistance, most);
  },
};
