// Fills each figure's section. A panel is decoded and drawn only when it comes into view.

const PANELS_AT_ONCE = 6;

class Page {
  constructor({ columns, figures }) {
    const decoded = [];
    this.column = (index) => (decoded[index] ??= decodeColumn(columns[index]));
    this.charts = new Map();
    this.waiting = new Map();
    this.zooms = new Map();
    this.viewport = new IntersectionObserver(
      (entries) => entries.forEach((entry) => entry.isIntersecting && this.draw(entry.target)),
      { rootMargin: "300px" },
    );
    this.sizes = new ResizeObserver((entries) =>
      entries.forEach((entry) => this.charts.get(entry.target)?.resize()),
    );
    addEventListener("beforeprint", () => [...this.waiting.keys()].forEach((host) => this.draw(host)));
    figures.forEach((figure) => this.addFigure(figure));
  }

  sharedZoom(axisLabel) {
    return this.zooms.get(axisLabel);
  }

  shareZoom(axisLabel, interval) {
    this.zooms.set(axisLabel, interval);
    for (const chart of this.charts.values()) {
      if (chart.panel.linked && chart.panel.x.label === axisLabel) chart.update();
    }
  }

  draw(host) {
    const create = this.waiting.get(host);
    if (!create) return;
    this.waiting.delete(host);
    this.viewport.unobserve(host);
    this.charts.set(host, create());
    this.sizes.observe(host);
  }

  addFigure({ name, perRow, panels }) {
    const hidden = new Set();
    const grid = element("div", perRow > 2 ? "panels dense" : "panels");
    const show = (chosen) => this.showPanels(grid, chosen, hidden);
    const section = document.getElementById(name);
    section.append(this.legend(panels, hidden, grid));
    if (panels.length > PANELS_AT_ONCE) section.append(selector(panels, show));
    else show(panels);
    section.append(grid);
  }

  showPanels(grid, panels, hidden) {
    for (const host of grid.querySelectorAll(".chart")) {
      this.charts.get(host)?.plot.destroy();
      this.charts.delete(host);
      this.waiting.delete(host);
      this.viewport.unobserve(host);
      this.sizes.unobserve(host);
    }
    const cards = panels.map((panel) => {
      const host = element("div", panel.linked ? "chart" : "chart tall");
      const bars = panel.marks.find((mark) => mark.kind === "bars");
      if (bars) host.style.minHeight = `${60 + 28 * bars.names.length}px`;
      host.setAttribute("role", "group");
      host.setAttribute("aria-label", `Plot of ${panel.title || panel.y.label} by ${panel.x.label}`);
      this.waiting.set(host, () => new Chart(host, panel, this, hidden));
      this.viewport.observe(host);
      return element("div", "panel", element("h3", "", panel.title), host);
    });
    grid.replaceChildren(...cards);
  }

  legend(panels, hidden, grid) {
    const entries = new Map();
    for (const mark of panels.flatMap((panel) => panel.marks)) {
      if (mark.label && mark.kind !== "bars" && !entries.has(mark.label)) entries.set(mark.label, mark);
    }
    const buttons = [...entries].map(([label, mark]) => {
      const button = element("button", "", swatch(mark), label);
      button.setAttribute("aria-pressed", "true");
      button.addEventListener("click", () => {
        if (!hidden.delete(label)) hidden.add(label);
        button.setAttribute("aria-pressed", String(!hidden.has(label)));
        grid.querySelectorAll(".chart").forEach((host) => this.charts.get(host)?.update());
      });
      return button;
    });
    return element("div", "legend", ...buttons);
  }
}

/** Returns a filter by title with a pager, which passes the panels to be seen to show. */
function selector(panels, show) {
  const filter = element("input", "");
  const example = [panels[0].title, panels.at(-1).title].join(", ");
  Object.assign(filter, { type: "search", placeholder: `Filter, such as ${example}` });
  filter.setAttribute("aria-label", "Filter by name");
  const [back, forward] = [element("button", "", "Previous"), element("button", "", "Next")];
  const status = element("output", "");
  let first = 0;
  const turnTo = (index) => {
    const terms = filter.value.toLowerCase().split(/[\s,]+/).filter(Boolean);
    const matches = ({ title }) => terms.some((term) => title.toLowerCase().includes(term));
    const found = terms.length ? panels.filter(matches) : panels;
    first = index;
    const end = Math.min(found.length, first + PANELS_AT_ONCE);
    status.textContent = found.length ? `${first + 1} to ${end} of ${found.length}` : "No name matches";
    back.disabled = first === 0;
    forward.disabled = end === found.length;
    show(found.slice(first, end));
  };
  filter.addEventListener("input", () => turnTo(0));
  back.addEventListener("click", () => turnTo(first - PANELS_AT_ONCE));
  forward.addEventListener("click", () => turnTo(first + PANELS_AT_ONCE));
  turnTo(0);
  return element("div", "selector", filter, status, back, forward);
}

const report = new Page(JSON.parse(document.getElementById("plot-data").textContent));
