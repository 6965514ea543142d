// The map: it draws lines and marks in Web Mercator, and moves by mouse and by keyboard.

/**
 * @typedef {{lines: number[][], colour: string, width: number}} Layer each line is longitude, latitude, ...
 * @typedef {{place: number[], colour: string, size: number, shape?: string, label?: string, onPick?: () => unknown}} Mark
 * @typedef {{place: number[], metres: number, mark?: Mark}} Click `metres` is how far off it may be
 */

const [EQUATOR, REACH, MOST_SCALE] = [40_075_017, 14, 1e9]; // metres, pixels, and pixels a turn

/** @param {number[]} place */
const project = ([longitude, latitude]) => [
  longitude / 360,
  -Math.asinh(Math.tan((Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180)) / (2 * Math.PI),
];

/** @param {number[]} point */
const unproject = ([x, y]) => [x * 360, (Math.atan(Math.sinh(-y * 2 * Math.PI)) * 180) / Math.PI];

export class RiverCanvas {
  /** @type {(Layer & {points: number[][][]})[]} */
  #layers = [];
  /** @type {(Mark & {point: number[]})[]} */
  #marks = [];
  #centre = [0, 0];
  #scale = 1000;
  #frame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(click: Click) => unknown} onClick
   * @param {() => unknown} onMove
   */
  constructor(canvas, onClick, onMove) {
    this.canvas = canvas;
    this.onClick = onClick;
    this.onMove = onMove;
    new ResizeObserver(() => this.#drawSoon()).observe(canvas);
    canvas.onfocus = canvas.onblur = () => this.#drawSoon();
    canvas.onpointerdown = (event) => this.#drag(event);
    canvas.onkeydown = (event) => this.#press(event);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, [event.offsetX, event.offsetY]);
    };
  }

  /** @param {Layer[]} layers */
  setLayers(layers) {
    /** @param {number[]} line */
    const points = (line) =>
      Array.from({ length: line.length / 2 }, (_, i) => project([line[2 * i], line[2 * i + 1]]));
    this.#layers = layers.map((layer) => ({ ...layer, points: layer.lines.map(points) }));
    this.#drawSoon();
  }

  /** @param {Mark[]} marks those that come later lie on top */
  setMarks(marks) {
    this.#marks = marks.map((mark) => ({ ...mark, point: project(mark.place) }));
    this.#drawSoon();
  }

  /** The lines, since one barrier with a wrong position would shrink them to a dot. */
  fit() {
    const ofLines = this.#layers.flatMap((layer) => layer.points.flat());
    const points = ofLines.length ? ofLines : this.#marks.map((mark) => mark.point);
    if (!points.length) return;
    const [low, high] = [Math.min, Math.max].map((pick) =>
      points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]),
    );
    const scales = this.#size.map((size, i) => (0.88 * size) / (high[i] - low[i]));
    this.#move(
      [0, 1].map((i) => (low[i] + high[i]) / 2),
      Math.min(...scales, MOST_SCALE / 100),
    );
  }

  /**
   * @param {number[]} place
   * @param {number} metres that must be in view around it
   */
  goTo(place, metres) {
    const turn = EQUATOR * Math.cos((place[1] * Math.PI) / 180);
    this.#move(project(place), (Math.min(...this.#size) / 2 / metres) * turn);
  }

  /**
   * @param {number} factor
   * @param {number[]} pixel that stays where it is
   */
  zoom(factor, pixel = this.#middle) {
    const [fixed, scale] = [
      this.#pointAt(pixel),
      Math.max(300, Math.min(this.#scale * factor, MOST_SCALE)),
    ];
    this.#move(
      fixed.map((at, i) => at - (pixel[i] - this.#middle[i]) / scale),
      scale,
    );
  }

  /** West, south, east and north. */
  get box() {
    const [width, height] = this.#size;
    return [...unproject(this.#pointAt([0, height])), ...unproject(this.#pointAt([width, 0]))];
  }

  /** @param {number[]} place */
  pixelOf(place) {
    return this.#pixelOf(project(place));
  }

  get #size() {
    return [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  get #middle() {
    return this.#size.map((size) => size / 2);
  }

  get #metresAPixel() {
    return (EQUATOR * Math.cos((unproject(this.#centre)[1] * Math.PI) / 180)) / this.#scale;
  }

  /** @param {number[]} pixel */
  #pointAt(pixel) {
    return this.#middle.map((middle, i) => this.#centre[i] + (pixel[i] - middle) / this.#scale);
  }

  /**
   * @param {number[]} point
   * @param {number[]} middle which is slow to look up for each of many points
   */
  #pixelOf([x, y], middle = this.#middle) {
    return [
      middle[0] + (x - this.#centre[0]) * this.#scale,
      middle[1] + (y - this.#centre[1]) * this.#scale,
    ];
  }

  /**
   * @param {number[]} centre
   * @param {number} scale
   */
  #move(centre, scale = this.#scale) {
    [this.#centre, this.#scale] = [centre, scale];
    this.#drawSoon();
    this.onMove();
  }

  /** @param {PointerEvent} down */
  #drag(down) {
    const [canvas, start] = [this.canvas, this.#centre];
    let hasMoved = false;
    if (down.button) return;
    canvas.setPointerCapture(down.pointerId);
    canvas.onpointermove = ({ clientX, clientY }) => {
      const shift = [clientX - down.clientX, clientY - down.clientY];
      hasMoved ||= Math.hypot(...shift) > 4;
      if (hasMoved) this.#move(start.map((at, i) => at - shift[i] / this.#scale));
    };
    canvas.onpointerup = canvas.onpointercancel = ({ type, offsetX, offsetY }) => {
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
      if (!hasMoved && type === "pointerup") this.#click([offsetX, offsetY]);
    };
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[
      event.key
    ];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (way) this.#move(this.#centre.map((at, i) => at + (way[i] * 20) / this.#scale));
    else if (factor) this.zoom(factor);
    else if (event.key === "Enter") this.#click(this.#middle);
    else return;
    event.preventDefault();
  }

  /** @param {number[]} pixel */
  #click(pixel) {
    const point = this.#pointAt(pixel);
    let [mark, nearest] = [/** @type {Mark | undefined} */ (undefined), REACH / this.#scale];
    for (const each of this.#marks) {
      const distance = Math.hypot(each.point[0] - point[0], each.point[1] - point[1]);
      if (each.onPick && distance <= nearest) [mark, nearest] = [each, distance];
    }
    this.onClick({ place: unproject(point), metres: 1.5 * REACH * this.#metresAPixel, mark });
  }

  #drawSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    const [[width, height], middle] = [this.#size, this.#middle];
    Object.assign(this.canvas, {
      width: width * devicePixelRatio,
      height: height * devicePixelRatio,
    });
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { lineJoin: "round", font: "bold 13px sans-serif" });
    for (const { points, colour, width: lineWidth } of this.#layers) {
      Object.assign(pen, { strokeStyle: colour, lineWidth });
      for (const line of points)
        stroke(
          pen,
          line.map((point) => this.#pixelOf(point, middle)),
        );
    }
    for (const mark of this.#marks) drawMark(pen, mark, this.#pixelOf(mark.point, middle));

    Object.assign(pen, {
      strokeStyle: "#1a1a1a",
      fillStyle: "#1a1a1a",
      lineWidth: 1.5,
      font: "13px sans-serif",
    });
    const metres = 10 ** Math.floor(Math.log10(200 * this.#metresAPixel));
    const end = 12 + metres / this.#metresAPixel;
    stroke(pen, [
      [12, height - 16],
      [12, height - 10],
      [end, height - 10],
      [end, height - 16],
    ]);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, end + 6, height - 9);
    if (this.canvas.matches(":focus-visible")) {
      const [x, y] = middle;
      stroke(pen, [
        [x - REACH, y],
        [x + REACH, y],
      ]);
      stroke(pen, [
        [x, y - REACH],
        [x, y + REACH],
      ]);
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} pixels
 */
function stroke(pen, pixels) {
  pen.beginPath();
  for (const [x, y] of pixels) pen.lineTo(x, y);
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Mark} mark
 * @param {number[]} pixel
 */
function drawMark(pen, { colour, size, shape, label }, [x, y]) {
  const isRing = shape === "ring";
  Object.assign(pen, {
    fillStyle: colour,
    strokeStyle: isRing ? colour : "white",
    lineWidth: isRing ? 2.5 : 1,
  });
  pen.beginPath();
  const corners = { triangle: 3, diamond: 4 }[shape ?? ""];
  if (shape === "square") pen.rect(x - size, y - size, 2 * size, 2 * size);
  else if (!corners) pen.arc(x, y, size, 0, 2 * Math.PI);
  for (let i = 0; corners && i <= corners; i++) {
    pen.lineTo(
      x + size * Math.sin((2 * Math.PI * i) / corners),
      y - size * Math.cos((2 * Math.PI * i) / corners),
    );
  }
  if (!isRing) pen.fill();
  pen.stroke();
  if (label) pen.fillText(label, x + size + 3, y - 3);
}
