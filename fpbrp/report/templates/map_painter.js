// Draws the rivers and barriers of one view, several times faster than Vega's `geoshape` does.
// Like that, it is a D3 path generator: it draws on its context, or with none returns SVG path data.
function mapPainter([east, north], pixels, [halfWidth, halfHeight], radius) {
  const [LEAST_STEP, LEAST_ROUND, MARGIN] = [1, 1.5, 12]; // in pixels
  const [left, top] = [halfWidth - east * pixels, halfHeight + north * pixels];
  // Cohen and Sutherland's outcode: a piece is out of view if its two ends share a bit.
  const outcode = (x, y) =>
    (x < -MARGIN) | ((x > 2 * halfWidth + MARGIN) << 1) | ((y < -MARGIN) << 2) | ((y > 2 * halfHeight + MARGIN) << 3);

  function drawLines(pen, lines) {
    for (const line of lines) {
      let x = left + line[0][0] * pixels;
      let y = top - line[0][1] * pixels;
      let isDown = false;
      for (let i = 1; i < line.length; i++) {
        const x2 = left + line[i][0] * pixels;
        const y2 = top - line[i][1] * pixels;
        if (i < line.length - 1 && Math.abs(x2 - x) + Math.abs(y2 - y) < LEAST_STEP) continue;
        const isSeen = !(outcode(x, y) & outcode(x2, y2));
        if (isSeen && !isDown) pen.moveTo(x, y);
        if (isSeen) pen.lineTo(x2, y2);
        isDown = isSeen;
        x = x2;
        y = y2;
      }
    }
  }
  function drawDots(pen, places) {
    for (const place of places) {
      const x = left + place[0] * pixels;
      const y = top - place[1] * pixels;
      if (outcode(x, y)) continue;
      // So small a square looks like a dot, and costs far less.
      if (radius < LEAST_ROUND) pen.rect(Math.round(x - 1), Math.round(y - 1), 2, 2);
      else {
        pen.moveTo(x + radius, y);
        pen.arc(x, y, radius, 0, 2 * Math.PI);
      }
    }
  }
  function svgPen() {
    const parts = [];
    const add = (command, x, y, rest = "") => parts.push(`${command}${x.toFixed(2)},${y.toFixed(2)}${rest}`);
    const halfCircle = (r, x, y) => add(`A${r.toFixed(2)},${r.toFixed(2)} 0 1 1 `, x, y);
    return {
      moveTo: (x, y) => add("M", x, y),
      lineTo: (x, y) => add("L", x, y),
      rect: (x, y, width, height) => add("M", x, y, `h${width}v${height}h${-width}Z`),
      arc: (x, y, r) => [x - r, x + r].forEach((end) => halfCircle(r, end, y)),
      path: () => parts.join(""),
    };
  }

  return {
    context: (context) => ({ datum }) => {
      const pen = context ?? svgPen();
      (datum.type === "MultiPoint" ? drawDots : drawLines)(pen, datum.coordinates);
      return context ? undefined : pen.path();
    },
  };
}
