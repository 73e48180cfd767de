// One panel as a uPlot chart that zooms and shows values.

const TICK_FONT = "12px system-ui, sans-serif";
const LEAST_DRAG = 8;

/** Makes an element. Text goes in as text, never as markup. */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

/** Returns the sample of a mark that a legend or a readout shows. */
function swatch({ kind, colour, dash }) {
  const node = element("i", `swatch ${kind}`);
  node.style.color = colour;
  if (dash?.length) node.style.borderTopStyle = dash[0] > dash[1] ? "dashed" : "dotted";
  return node;
}

class Chart {
  /**
   * @param page gives columns, and the interval that panels along the same axis share
   * @param hidden the labels that the figure's legend has switched off
   */
  constructor(host, panel, page, hidden) {
    Object.assign(this, { host, panel, page, hidden, zoom: {}, tickWidth: 44 });
    this.axes = {
      x: { ...panel.x, ...coordinates(panel.x) },
      y: { ...panel.y, ...coordinates(panel.y) },
    };
    this.marks = panel.marks.map((mark) => placeMark(mark, page.column, this.axes));
    this.readout = element("div", "readout");
    this.dots = element("div", "");
    this.resetButton = element("button", "reset", "Reset zoom");
    this.resetButton.addEventListener("click", () => this.reset());
    this.plot = new uPlot(this.options(), [null, ...this.marks.map(({ x, y }) => [x, y])], host);
    this.plot.over.append(this.dots);
    this.plot.over.addEventListener("dblclick", () => this.reset());
    host.append(this.readout, this.resetButton);
    this.selectByTouch();
    this.update();
  }

  options() {
    const scale = (key) => ({ time: false, auto: false, range: () => this.axes[key].range });
    return {
      mode: 2,
      width: this.host.clientWidth,
      height: this.host.clientHeight,
      padding: [8, 14, 0, 0],
      legend: { show: false },
      scales: { x: scale("x"), y: scale("y") },
      axes: [this.axis("x"), this.axis("y")],
      series: [{}, ...this.marks.map((mark) => seriesOf(mark, !this.hidden.has(mark.label)))],
      cursor: {
        y: false,
        x: this.panel.linked,
        points: { show: false },
        dataIdx: () => null,
        bind: { dblclick: () => null },
        drag: { x: true, y: true, uni: 24, dist: LEAST_DRAG, setScale: false },
      },
      hooks: {
        setCursor: [() => this.showValues()],
        setSelect: [() => this.zoomToSelection()],
        setSize: [() => this.panel.equalAspect && queueMicrotask(() => this.update())],
      },
    };
  }

  axis(key) {
    const { label, text, log } = this.axes[key];
    const longest = (texts) => Math.max(0, ...(texts ?? []).map((tick) => tick.length));
    const axis = {
      scale: key,
      label: label || undefined,
      labelSize: 20,
      font: TICK_FONT,
      labelFont: TICK_FONT,
      stroke: "#57606a",
      grid: { stroke: "#eceff2", width: 1 },
      ticks: { show: false },
      values: (_, ticks) => ticks.map(text),
    };
    if (log) axis.incrs = [0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 50, 100];
    if (key === "x") {
      const digits = (min, max) => Math.log10(Math.max(-min, max) / (max - min));
      const space = (_, __, min, max) => 60 + 8 * Math.max(0, digits(min, max));
      const fits = (plot, at) => plot.valToPos(at, "x") + 3.8 * text(at).length <= plot.bbox.width / uPlot.pxRatio + 14;
      const values = (plot, ticks) => ticks.map((at) => (fits(plot, at) ? text(at) : ""));
      return { ...axis, size: 24, space, values };
    }
    // The width only grows, so that equal scales and tick labels cannot chase each other.
    axis.size = (_, texts) => (this.tickWidth = Math.max(this.tickWidth, 12 + 7 * longest(texts)));
    const bars = this.marks.find((mark) => mark.kind === "bars");
    if (!bars) return { ...axis, space: 34 };
    return { ...axis, grid: { show: false }, splits: () => [...bars.y], values: () => bars.names };
  }

  shownMarks() {
    return this.marks.filter((mark) => !this.hidden.has(mark.label));
  }

  /** Returns the interval of y that the shown marks take up over an interval of x. */
  verticalRange(x) {
    let [min, max] = [Infinity, -Infinity];
    for (const mark of this.shownMarks()) {
      forEachStretch(mark, rowsWithin(mark, x), (from, to) => {
        for (let k = from; k < to; k++) {
          if (mark.x.length > 2 && (mark.x[k] < x[0] || mark.x[k] > x[1])) continue;
          [min, max] = [Math.min(min, mark.y[k]), Math.max(max, mark.high[k])];
        }
      });
    }
    const margin = 0.05 * (max - min);
    return margin > 1e-12 * Math.abs(max) ? [min - margin, max + margin] : this.axes.y.range;
  }

  /** Draws the chart again for the present zoom, size and legend. */
  update() {
    const { plot, panel, axes } = this;
    const zoomed = panel.linked ? this.page.sharedZoom(panel.x.label) : this.zoom.x;
    let x = zoomed ?? axes.x.range;
    const refit = panel.linked && (zoomed || this.hidden.size > 0);
    let y = this.zoom.y ?? (refit ? this.verticalRange(x) : axes.y.range);
    if (panel.equalAspect) {
      const { width, height } = plot.bbox;
      const unit = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
      const resize = ([min, max], length) => [(min + max - length) / 2, (min + max + length) / 2];
      [x, y] = [resize(x, unit * width), resize(y, unit * height)];
    }
    this.marks.forEach((mark, k) => (plot.series[k + 1].show = !this.hidden.has(mark.label)));
    plot.setScale("x", { min: x[0], max: x[1] });
    plot.setScale("y", { min: y[0], max: y[1] });
    this.resetButton.hidden = !zoomed && !this.zoom.y;
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.host;
    if (width !== this.plot.width || height !== this.plot.height) this.plot.setSize({ width, height });
  }

  zoomToSelection() {
    const { plot } = this;
    const { left, top, width, height } = plot.select;
    plot.setSelect({ width: 0, height: 0 }, false);
    const interval = (key, from, to) => {
      const [min, max] = [plot.posToVal(from, key), plot.posToVal(to, key)];
      return max - min > 1e-13 * Math.max(1, Math.abs(max)) ? [min, max] : null;
    };
    const x = interval("x", left, left + width);
    const y = interval("y", top + height, top);
    if (!x || !y || Math.min(width, height) < LEAST_DRAG) return;
    const wholeHeight = height >= plot.over.clientHeight - 1;
    this.zoom = { x, y: wholeHeight && this.panel.linked ? null : y };
    if (this.panel.linked) this.page.shareZoom(this.panel.x.label, x);
    else this.update();
  }

  reset() {
    this.zoom = {};
    if (this.panel.linked) this.page.shareZoom(this.panel.x.label, null);
    else this.update();
  }

  /** uPlot follows only a mouse. A finger drags sideways to zoom, and upwards to scroll. */
  selectByTouch() {
    const { over } = this.plot;
    let start = 0;
    const position = (event) =>
      Math.max(0, Math.min(over.clientWidth, event.clientX - over.getBoundingClientRect().left));
    const select = (event, finished) => {
      const [left, width] = [Math.min(start, position(event)), Math.abs(position(event) - start)];
      this.plot.setSelect({ left, width, top: 0, height: over.clientHeight }, finished);
    };
    const onTouch = (type, act) =>
      over.addEventListener(type, (event) => event.pointerType === "touch" && act(event));
    onTouch("pointerdown", (event) => (start = position(event)));
    onTouch("pointermove", (event) => select(event, false));
    onTouch("pointerup", (event) => select(event, true));
    onTouch("pointercancel", () => this.plot.setSelect({ width: 0, height: 0 }, false));
  }

  showValues() {
    const { plot, readout, host } = this;
    const read = this.panel.linked ? readAcross : readNearest;
    const found = plot?.cursor.left >= 0 && read(this.shownMarks(), plot, this.axes);
    readout.hidden = !found;
    this.dots.replaceChildren();
    if (!found) return;
    readout.replaceChildren(element("b", "", found.heading));
    for (const { mark, row, label, text } of found.lines) {
      readout.append(element("span", "", swatch(mark), label), element("span", "value", text));
      if (mark.kind === "line" || mark.kind === "points") this.dots.append(this.dot(mark, row));
    }
    const pointer = plot.over.offsetLeft + plot.cursor.left;
    const right = pointer + 14;
    const margin = host.getBoundingClientRect().left;
    const fits = margin + right + readout.offsetWidth <= document.documentElement.clientWidth - 8;
    const left = Math.max(8 - margin, pointer - 14 - readout.offsetWidth);
    readout.style.left = `${fits ? right : left}px`;
    readout.style.top = `${plot.over.offsetTop + plot.cursor.top + 14}px`;
  }

  dot(mark, row) {
    const node = element("i", "dot");
    node.style.background = mark.colour;
    node.style.left = `${this.plot.valToPos(mark.x[row], "x")}px`;
    node.style.top = `${this.plot.valToPos(mark.y[row], "y")}px`;
    return node;
  }
}
