// Sorting, filtering and drawing. Every figure is worked out before it reaches the page,
// and text is only ever written through textContent.
"use strict";

const PREVIEW_ROWS = 10;
const PRINT_WIDTHS = { alone: 696, paired: 340 }; // as in the print rules of page.css
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const chosen = (id) => document.getElementById(id)?.value ?? "";
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function sortRows(rows, index, numeric, direction) {
  const key = (row) => (numeric ? row.cells[index].dataset.v : row.cells[index].textContent);
  const unknown = (value) => value === undefined || value === "–";
  rows.sort((first, second) => {
    const [a, b] = [key(first), key(second)];
    if (unknown(a) || unknown(b)) return unknown(a) - unknown(b); // last, either way
    return direction * (numeric ? a - b : collator.compare(a, b));
  });
}

// Wires one table up, and returns the function that applies the filters to it.
function setUpTable(box) {
  const body = box.querySelector("tbody");
  const rows = [...body.rows];
  const status = box.querySelector(".status");
  const search = element("input", { type: "search", placeholder: "Search" });
  const more = element("button", { type: "button" });
  const has = (key) => rows.some((row) => key in row.dataset);
  const [hasSite, hasType] = [has("site"), has("type")];
  const rowText = (row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
  let expanded = false;

  function refresh() {
    const [site, type] = [chosen("site"), chosen("asset-type")];
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = rows.filter(
      (row) =>
        (!site || !hasSite || row.dataset.site === site) &&
        (!type || !hasType || row.dataset.type === type) &&
        words.every((word) => rowText(row).includes(word)),
    );
    const long = matches.length > PREVIEW_ROWS + 2;
    const shown = new Set(long && !expanded ? matches.slice(0, PREVIEW_ROWS) : matches);
    for (const row of rows) row.hidden = !shown.has(row);
    status.textContent = [
      matches.length === 0 && "No row matches.",
      shown.size < matches.length && `Showing ${shown.size} of ${matches.length}.`,
      site && !hasSite && "Covers all sites.",
      type && !hasType && "Covers all asset types.",
    ].filter(Boolean).join(" ");
    more.hidden = !long;
    more.textContent = expanded ? "Show fewer" : "Show all";
  }

  const headings = all("th", box);
  headings.forEach((heading, index) => {
    const label = heading.querySelector("span");
    const button = element("button", { type: "button", textContent: label.textContent });
    label.replaceWith(button);
    button.addEventListener("click", () => {
      const numeric = heading.classList.contains("n");
      const was = heading.getAttribute("aria-sort");
      const ascending = was ? was === "descending" : !numeric;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      sortRows(rows, index, numeric, ascending ? 1 : -1);
      body.append(...rows);
      refresh();
    });
  });
  search.setAttribute("aria-label", `Search ${box.firstElementChild.textContent}`);
  search.addEventListener("input", refresh);
  if (rows.length > PREVIEW_ROWS + 2) {
    const title = box.firstElementChild;
    if (title.tagName === "H3") title.before(search);
    else title.after(search);
  }
  more.addEventListener("click", () => {
    expanded = !expanded;
    refresh();
  });
  status.after(more);
  return refresh;
}

function setUpPanels() {
  const panels = all(".panel");
  const status = document.getElementById("panel-status");
  const more = element("button", { type: "button", textContent: "Show all" });
  let expanded = false;

  function refresh() {
    const type = chosen("asset-type");
    const matches = panels.filter((panel) => !type || panel.dataset.type === type);
    const shown = matches.filter((panel, at) => expanded || panel.open || at < PREVIEW_ROWS);
    for (const panel of panels) panel.hidden = !shown.includes(panel);
    if (!status) return;
    status.textContent = matches.length ? "" : "No component of this type has a panel.";
    if (shown.length < matches.length) {
      status.append(`Showing ${shown.length} of ${matches.length}.`, more);
    }
  }

  more.addEventListener("click", () => {
    expanded = true;
    refresh();
  });
  return refresh;
}

function draw(figure, width) {
  const plot = figure.querySelector(".plot");
  const spec = JSON.parse(figure.querySelector("script").textContent);
  const scope = [chosen("site"), chosen("asset-type")];
  const named = scope.filter(Boolean).join(", ");
  let traces = spec.traces;
  let note = named && !figure.closest(".panel") ? "Covers the whole fleet." : "";
  if (named && spec.scopes) {
    traces = spec.scopes[scope.join("\n")];
    note = traces ? `${named} only.` : `This page holds no such figures for ${named}.`;
  }
  figure.querySelector(".scope").textContent = note;
  plot.hidden = !traces;
  if (!traces) return;
  const layout = { height: 260, ...spec.layout, width: width ?? plot.clientWidth };
  plot.style.height = `${layout.height}px`;
  Plotly.react(plot, traces, layout, { displayModeBar: false });
}

function drawOpenCharts(widthOf = () => undefined) {
  for (const figure of all("figure")) {
    if (!figure.closest("details:not([open]), [hidden]")) draw(figure, widthOf(figure));
  }
}

function start() {
  document.documentElement.classList.add("js");
  const histories = all("#histories").map(setUpHistories)[0];
  const refreshers = [...all(".table").map(setUpTable), setUpPanels()];
  const refresh = () => refreshers.forEach((refresher) => refresher());
  const filters = document.getElementById("filters");

  function applyFilters() {
    filters?.classList.toggle("active", Boolean(chosen("site") || chosen("asset-type")));
    refresh();
    histories?.refresh();
    drawOpenCharts();
  }

  function redraw() {
    drawOpenCharts();
    histories?.draw();
  }

  // A link may lead to something that is folded away or filtered out.
  function reveal(id) {
    const target = document.getElementById(id);
    if (target?.tagName !== "DETAILS") return;
    target.open = true;
    refresh();
    if (target.hidden) {
      document.getElementById("asset-type").value = "";
      applyFilters();
    }
    target.scrollIntoView();
  }

  filters?.addEventListener("change", applyFilters);
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link?.hash === "#history") histories?.choose(link.closest("[data-asset]")?.dataset.asset);
    if (link) reveal(link.hash.slice(1));
  });
  for (const panel of all(".panel")) {
    panel.addEventListener("toggle", () => panel.open && all("figure", panel).forEach((f) => draw(f)));
  }
  let width = innerWidth;
  addEventListener("resize", () => {
    if (innerWidth === width || matchMedia("print").matches) return;
    width = innerWidth;
    redraw();
  });
  addEventListener("beforeprint", () => {
    drawOpenCharts((figure) => PRINT_WIDTHS[figure.closest(".of-1") ? "alone" : "paired"]);
    histories?.draw(PRINT_WIDTHS.alone);
  });
  addEventListener("afterprint", redraw);
  applyFilters();
  reveal(location.hash.slice(1));
}

start();
