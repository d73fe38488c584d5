"use strict";

const byId = (id) => document.getElementById(id);

// Sorting. A value that is missing goes last in either direction.

function sortKey(cell) {
  const value = cell.dataset.value;
  if (value === undefined) return cell.textContent;
  return value === "" ? null : Number(value.replace("inf", "Infinity"));
}

function sortBy(heading) {
  const was = heading.getAttribute("aria-sort");
  const rising = was ? was === "descending" : heading.classList.contains("text");
  const body = heading.closest("table").tBodies[0];
  const names = new Intl.Collator(undefined, { numeric: true });
  const rows = [...body.rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
  rows.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return (rising ? 1 : -1) * (typeof a === "string" ? names.compare(a, b) : (a > b) - (a < b));
  });
  body.append(...rows.map(([, row]) => row));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
}

// The diagram. Each depth is a picture of its own, and each symbol has the class `part-N`.

class Viewer {
  /** Pixels to a point: at most this when fitting, and at least that to read names. */
  static NATURAL = 1.33;
  static LEGIBLE = 0.8;

  constructor(frame) {
    this.frame = frame;
    this.levels = [...document.querySelectorAll("template.level")].map((template) => ({
      caption: template.dataset.caption,
      svg: template.content.firstElementChild ?? frame.firstElementChild,
    }));
    this.spots = null;
    this.show(Number(frame.dataset.first));
    this.fit();
  }

  get svg() {
    return this.levels[this.level].svg;
  }

  show(level) {
    this.level = level;
    this.frame.replaceChildren(this.svg);
    byId("depth").textContent = this.levels[level].caption;
    byId("fold").disabled = level === 0;
    byId("unfold").disabled = level === this.levels.length - 1;
    this.resize(this.scale ?? 1);
    this.mark();
  }

  resize(scale) {
    this.scale = Math.min(6, Math.max(0.002, scale));
    this.svg.style.width = `${this.scale * this.svg.viewBox.baseVal.width}px`;
  }

  fit() {
    const { width, height } = this.svg.viewBox.baseVal;
    const across = (this.frame.offsetWidth - 20) / width;
    const down = (0.75 * window.innerHeight - 4) / height;
    this.resize(Math.min(Viewer.NATURAL, across, Math.max(down, Viewer.LEGIBLE)));
  }

  /** Zoom so that the point under (x, y) of the window stays there. */
  zoom(factor, [x, y] = centre(this.frame)) {
    const before = this.svg.getBoundingClientRect();
    this.resize(this.scale * factor);
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.frame.scrollBy(
      after.left + (x - before.left) * growth - x,
      after.top + (y - before.top) * growth - y,
    );
  }

  symbols(part, filter = "", level = this.level) {
    return [...this.levels[level].svg.querySelectorAll(`.part-${part}${filter}`)];
  }

  goTo(symbol) {
    this.resize(Math.max(this.scale, Viewer.LEGIBLE));
    const [[x, y], [u, v]] = [centre(symbol), centre(this.frame)];
    this.frame.scrollBy(x - u, y - v);
  }

  /** Show the first level, from this one on, that passes the test; or else the deepest. */
  unfoldUntil(test) {
    let level = this.level;
    while (level < this.levels.length - 1 && !test(level)) level += 1;
    this.show(level);
  }

  /** Go to where a part is drawn in full. */
  open(part) {
    const inFull = ":not(.folded, .link, .badge)";
    this.unfoldUntil((level) => this.symbols(part, inFull, level).length);
    const [symbol] = [...this.symbols(part, inFull), ...this.symbols(part)];
    symbol.classList.add("found");
    this.goTo(symbol);
  }

  highlight(spots) {
    this.spots = spots;
    const parts = spots?.members.map(([, part]) => part) ?? [];
    this.unfoldUntil((level) => parts.every((part) => this.symbols(part, "", level).length));
    this.fit();
    const [first] = parts.flatMap((part) => this.symbols(part));
    if (first && this.scale < Viewer.LEGIBLE / 2) this.goTo(first);
  }

  mark() {
    for (const symbol of this.svg.querySelectorAll(".highlight, .holding, .found")) {
      symbol.classList.remove("highlight", "holding", "found");
    }
    for (const [, part] of this.spots?.members ?? []) {
      for (const symbol of this.symbols(part, ":not(.gate)")) symbol.classList.add("highlight");
    }
    for (const part of this.spots?.holders ?? []) {
      for (const symbol of this.symbols(part, ".folded")) symbol.classList.add("holding");
    }
  }
}

function centre(element) {
  const box = element.getBoundingClientRect();
  return [box.left + box.width / 2, box.top + box.height / 2];
}

function button(text, action, className = "") {
  return Object.assign(document.createElement("button"), {
    type: "button",
    textContent: text,
    onclick: action,
    className,
  });
}

function steer(viewer) {
  const frame = viewer.frame;
  const step = (by) => () => {
    viewer.show(viewer.level + by);
    viewer.fit();
  };
  byId("zoom-in").onclick = () => viewer.zoom(1.5);
  byId("zoom-out").onclick = () => viewer.zoom(1 / 1.5);
  byId("fit").onclick = () => viewer.fit();
  byId("fold").onclick = step(-1);
  byId("unfold").onclick = step(1);
  frame.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      viewer.zoom(Math.exp(-event.deltaY / 300), [event.clientX, event.clientY]);
    },
    { passive: false },
  );
  let dragged = 0;
  frame.onpointerdown = () => {
    dragged = 0;
  };
  frame.onpointermove = (event) => {
    // Fingers scroll without help, and the frame itself is met only on its scroll bars.
    if (event.buttons !== 1 || event.pointerType !== "mouse" || event.target === frame) return;
    dragged += Math.hypot(event.movementX, event.movementY);
    frame.scrollBy(-event.movementX, -event.movementY);
  };
  frame.onclick = (event) => {
    const symbol = event.target.closest(".folded, .link");
    if (symbol && dragged < 5) viewer.open(symbol.getAttribute("class").match(/part-(\d+)/)[1]);
  };
}

/** Highlight the cut set of this row, or none. */
function choose(viewer, row, spots) {
  document.querySelector("tr.chosen")?.classList.remove("chosen");
  const bar = byId("chosen");
  bar.hidden = !row;
  viewer.highlight(spots);
  if (!row) return;
  row.classList.add("chosen");
  const members = spots.members.map(([name, part]) => {
    let visits = 0;
    const visit = () => {
      viewer.unfoldUntil((level) => viewer.symbols(part, "", level).length);
      const places = viewer.symbols(part, ":not(.event, .gate, .switch, .vote)");
      if (places.length) viewer.goTo(places[visits++ % places.length]);
    };
    return Object.assign(button(name, visit, "member"), { title: "Go to its next place" });
  });
  bar.replaceChildren(
    `Cut set ${row.cells[0].textContent}:`,
    ...members,
    button("Back to the table", () => row.scrollIntoView({ block: "center" })),
    button("Clear", () => choose(viewer, null, null)),
  );
  byId("diagram").scrollIntoView();
}

for (const heading of document.querySelectorAll(".sortable th")) {
  heading.onclick = () => sortBy(heading);
}
if (byId("viewer")) {
  const viewer = new Viewer(byId("viewer"));
  const spots = JSON.parse(byId("spots").textContent);
  steer(viewer);
  for (const row of document.querySelectorAll("tr[data-cut]")) {
    row.onclick = () => choose(viewer, row, spots[row.dataset.cut]);
    row.onkeydown = (event) => {
      if (event.key === "Enter") row.click();
    };
  }
}
