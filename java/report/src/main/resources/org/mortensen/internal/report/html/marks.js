// Marks: their numbers, their outlines on a canvas, and what they show under the pointer.
"use strict";

const HOVER_REACH = 30;

/** Decodes a column that Columns.java wrote. */
function decodeColumn([offset, scale, text]) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  const values = new Float64Array(bytes.length / 4);
  for (let k = 0; k < values.length; k++) values[k] = offset + scale * view.getFloat32(4 * k);
  return values;
}

/** Writes a value to six digits of the span that it lies in, which is what the page stores. */
function formatValue(value, span = Math.abs(value)) {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const extra = Math.max(0, Math.floor(Math.log10(Math.abs(value) / span)));
  const rounded = Number(value.toPrecision(Math.min(15, 6 + extra)));
  const plain = Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6 * 10 ** extra;
  return (plain ? String(rounded) : rounded.toExponential()).replace("e+", "e").replace(/-/g, "−");
}

/**
 * Maps an axis's values to the coordinates that uPlot sees. These are linear and of moderate size,
 * because its ticks cover only 1e-16 to 1e16.
 */
function coordinates({ log, min, max }) {
  if (log) {
    const to = (value) => (value > 0 ? Math.log10(value) : NaN);
    return { to, range: [to(min), to(max)], text: (at) => formatValue(10 ** at) };
  }
  const exponent = Math.round(Math.log10(max - min));
  const unit = Math.abs(exponent) > 6 ? 10 ** exponent : 1;
  const to = (value) => value / unit;
  return { to, range: [to(min), to(max)], text: (at) => formatValue(at * unit, max - min) };
}

/** Returns a mark with its columns in coordinates; for a band, y is the low edge. */
function placeMark(mark, column, axes) {
  const x = column(mark.x).map(axes.x.to);
  const y = mark.kind === "bars" ? x.map((_, k) => x.length - 1 - k) : column(mark.y).map(axes.y.to);
  const high = mark.kind === "band" ? column(mark.high).map(axes.y.to) : y;
  const ordered = mark.kind !== "bars" && x.every((value, k) => k === 0 || value >= x[k - 1]);
  return { ...mark, x, y, high, ordered };
}

/** Returns the first row of an ordered column that is not below a value. */
function firstAtLeast(x, value) {
  let [from, to] = [0, x.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if (x[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}

/** Returns the rows that an interval of x needs, with one more on each side. */
function rowsWithin({ x, ordered }, [min, max]) {
  if (!ordered) return [0, x.length];
  return [Math.max(0, firstAtLeast(x, min) - 1), Math.min(x.length, firstAtLeast(x, max) + 1)];
}

/** Calls draw(from, to) for each stretch of rows between gaps. */
function forEachStretch({ x, y, high }, [first, end], draw) {
  let from = first;
  for (let to = first; to <= end; to++) {
    if (to < end && !Number.isNaN(x[to] + y[to] + high[to])) continue;
    if (to > from) draw(from, to);
    from = to + 1;
  }
}

/** For each kind of mark, adds the rows from..to to a path; px and py give canvas pixels. */
const OUTLINES = {
  line(path, { x, y }, from, to, px, py) {
    path.moveTo(px(x[from]), py(y[from]));
    for (let k = from + 1; k < to; k++) path.lineTo(px(x[k]), py(y[k]));
  },
  band(path, mark, from, to, px, py) {
    OUTLINES.line(path, mark, from, to, px, py);
    for (let k = to - 1; k >= from; k--) path.lineTo(px(mark.x[k]), py(mark.high[k]));
    path.closePath();
  },
  points(path, { x, y, size }, from, to, px, py) {
    const radius = ((to - from <= 150 ? Math.max(size, 5) : size) * uPlot.pxRatio) / 2;
    for (let k = from; k < to; k++) {
      if (to - from > 2000) {
        path.rect(px(x[k]) - radius, py(y[k]) - radius, 2 * radius, 2 * radius);
      } else {
        path.moveTo(px(x[k]) + radius, py(y[k]));
        path.arc(px(x[k]), py(y[k]), radius, 0, 2 * Math.PI);
      }
    }
  },
  bars(path, { x, y }, from, to, px, py) {
    for (let k = from; k < to; k++) {
      path.rect(px(0), py(y[k] + 0.32), px(x[k]) - px(0), py(y[k] - 0.32) - py(y[k] + 0.32));
    }
  },
};

/** Returns the uPlot series that draws a mark. */
function seriesOf(mark, show) {
  const stroked = mark.kind === "line";
  const paths = (plot) => {
    const path = new Path2D();
    const px = (at) => plot.valToPos(at, "x", true);
    const py = (at) => plot.valToPos(at, "y", true);
    const rows = rowsWithin(mark, [plot.scales.x.min, plot.scales.x.max]);
    forEachStretch(mark, rows, (from, to) => OUTLINES[mark.kind](path, mark, from, to, px, py));
    return { stroke: stroked ? path : null, fill: stroked ? null : path, flags: 0 };
  };
  return {
    show,
    paths,
    auto: false,
    facets: [{ scale: "x" }, { scale: "y" }],
    points: { show: false },
    pxAlign: 0,
    width: stroked ? mark.size : 0,
    dash: stroked ? mark.dash.map((length) => length * uPlot.pxRatio) : [],
    stroke: mark.colour,
    fill: stroked ? null : mark.colour + (mark.kind === "band" ? "29" : ""),
  };
}

/** Reads every function of x at the pointer, as a heading and lines, or null if none is near. */
function readAcross(marks, plot, axes) {
  const distance = (at) => Math.abs(plot.valToPos(at, "x") - plot.cursor.left);
  const hits = [];
  for (const mark of marks) {
    let row = Math.min(mark.x.length - 1, firstAtLeast(mark.x, plot.posToVal(plot.cursor.left, "x")));
    if (row > 0 && distance(mark.x[row - 1]) < distance(mark.x[row])) row--;
    const backdrop = !mark.label || (mark.kind === "band" && mark.x.length === 2);
    if (!backdrop && row >= 0 && !Number.isNaN(mark.y[row])) hits.push({ mark, row });
  }
  if (hits.length === 0) return null;
  const at = hits.map((hit) => hit.mark.x[hit.row]).sort((a, b) => distance(a) - distance(b))[0];
  const near = hits.filter((hit) => distance(hit.mark.x[hit.row]) <= distance(at) + HOVER_REACH);
  const lines = near.map(({ mark, row }) => {
    const edge = mark.kind === "band" ? ` to ${axes.y.text(mark.high[row])}` : "";
    const apart = axes.x.text(mark.x[row]) !== axes.x.text(at);
    const where = apart ? ` at ${axes.x.text(mark.x[row])}` : "";
    return { mark, row, label: mark.label, text: axes.y.text(mark.y[row]) + edge + where };
  });
  return { heading: `${axes.x.label} = ${axes.x.text(at)}`, lines };
}

/** Reads the bar or the point that is nearest to the pointer, or null if none is near. */
function readNearest(marks, plot, axes) {
  let best = { distance: HOVER_REACH };
  for (const mark of marks) {
    mark.x.forEach((at, row) => {
      const across = mark.kind === "bars" ? 0 : plot.valToPos(at, "x") - plot.cursor.left;
      const distance = Math.hypot(across, plot.valToPos(mark.y[row], "y") - plot.cursor.top);
      if (distance <= best.distance) best = { distance, mark, row };
    });
  }
  const { mark, row } = best;
  if (!mark) return null;
  const lines = [{ mark, row, label: axes.x.label, text: axes.x.text(mark.x[row]) }];
  if (mark.kind === "bars") return { heading: mark.names[row], lines };
  lines.push({ mark, row, label: axes.y.label, text: axes.y.text(mark.y[row]) });
  return { heading: [mark.label, mark.member].filter(Boolean).join(", "), lines };
}
