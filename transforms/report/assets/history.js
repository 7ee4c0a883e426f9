// One asset's jobs as a timeline and a table. page.js calls it, and is loaded after it.
"use strict";

const MOST_LANES = 12;
const HISTORY_PREVIEW_ROWS = 15;
// The places of the columns in a row of sections/history.py.
const [BEGAN, WORK, COMPONENT, HOURS, COST, WRITTEN] = [0, 1, 2, 3, 4, 5];
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const numberIn = (text) => Math.max(Number(text.replaceAll(",", "")) || 0, 0);

function timelineOf(events, spec) {
  const counts = new Map();
  for (const event of events) counts.set(event[COMPONENT], (counts.get(event[COMPONENT]) ?? 0) + 1);
  const named = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  const lanes = named.length > MOST_LANES ? [...named.slice(0, MOST_LANES - 1), "all others"] : named;
  const size = events.some((event) => numberIn(event[COST])) ? COST : HOURS;
  const largest = Math.max(...events.map((event) => numberIn(event[size]))) || 1;
  const traces = Object.entries(spec.colours).map(([work, color]) => {
    const own = events.filter((event) => event[WORK] === work);
    return {
      type: "scatter",
      mode: "markers",
      name: work,
      x: own.map((event) => event[BEGAN]),
      y: own.map((event) => Math.min(named.indexOf(event[COMPONENT]), lanes.length - 1)),
      marker: { color, opacity: 0.65, size: own.map((event) => 6 + 16 * Math.sqrt(numberIn(event[size]) / largest)) },
      hovertext: own.map((event) => literal(`${event[BEGAN]} ${event[WRITTEN].slice(0, 80)}`)),
      hoverinfo: "text",
      meta: own.map((event) => events.indexOf(event)),
    };
  });
  const yaxis = {
    ...spec.layout.yaxis,
    tickvals: lanes.map((_, at) => at),
    ticktext: lanes.map((lane) => literal(lane.slice(0, 28))),
    range: [lanes.length - 0.4, -0.6],
  };
  return [traces, { ...spec.layout, yaxis, height: 110 + 26 * lanes.length }];
}

function historyTable(columns, events, shown, marked) {
  const known = [...columns.keys()].filter((at) => events.some((event) => event[at] && event[at] !== "–"));
  const cells = (tag, texts) =>
    known.map((at) => element(tag, { textContent: texts[at], className: at === HOURS || at === COST ? "n" : "" }));
  const table = element("table", {});
  table.createTHead().insertRow().append(...cells("th", columns));
  const body = table.createTBody();
  for (const event of shown) {
    const row = body.insertRow();
    row.append(...cells("td", event));
    row.classList.toggle("marked", event === marked);
  }
  return table;
}

// Wires the history up, and returns what applies the filters, chooses an asset and draws.
function setUpHistories(box) {
  const spec = JSON.parse(box.querySelector("script").textContent);
  const [menu, search, more] = ["select", "input", "button"].map((tag) => box.querySelector(tag));
  const plot = box.querySelector(".timeline");
  const current = () => spec.assets.find((asset) => asset.id === menu.value);
  let [most, listening] = [HISTORY_PREVIEW_ROWS, false];

  function list(markedAt) {
    const events = current()?.events ?? [];
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = events.filter((event) => words.every((word) => event.join(" ").toLowerCase().includes(word)));
    const from = Math.max((markedAt ?? 0) - 3, 0);
    const shown = matches.slice(from, from + most);
    box.querySelector(".rows").replaceChildren(historyTable(spec.columns, events, shown, events[markedAt]));
    box.querySelector(".status").textContent = `Showing ${shown.length} of ${matches.length}.`;
    more.hidden = shown.length === matches.length;
  }

  function drawTimeline(width) {
    plot.hidden = !current();
    if (plot.hidden) return;
    const [traces, layout] = timelineOf(current().events, spec);
    Plotly.react(plot, traces, { ...layout, width: width ?? plot.clientWidth }, { displayModeBar: false });
    if (listening) return;
    listening = true;
    plot.on("plotly_click", ({ points: [point] }) => {
      [search.value, most] = ["", HISTORY_PREVIEW_ROWS];
      list(point.data.meta[point.pointIndex]);
    });
  }

  function show() {
    [search.value, most] = ["", HISTORY_PREVIEW_ROWS];
    box.querySelector(".note").textContent = current()?.note ?? "This page holds no history for that choice.";
    list();
    drawTimeline();
  }

  function refresh() {
    const [site, type, was] = [chosen("site"), chosen("asset-type"), menu.value];
    const assets = spec.assets.filter((asset) => (!site || asset.site === site) && (!type || asset.type === type));
    const first = assets.find((asset) => asset.id === was) ?? assets[0];
    assets.sort((a, b) => collator.compare(a.id, b.id));
    menu.replaceChildren(...assets.map(({ id }) => element("option", { value: id, textContent: id })));
    menu.value = first?.id ?? "";
    show();
  }

  function choose(id) {
    if (![...menu.options].some((option) => option.value === id)) return;
    menu.value = id;
    show();
  }

  menu.addEventListener("change", show);
  search.addEventListener("input", () => list());
  more.addEventListener("click", () => {
    most = Infinity;
    list();
  });
  const ids = new Set(spec.assets.map((asset) => asset.id));
  for (const row of all("tr[data-asset]").filter((row) => ids.has(row.dataset.asset))) {
    const cell = [...row.cells].find((cell) => cell.textContent === row.dataset.asset);
    cell?.replaceChildren(element("a", { href: "#history", textContent: row.dataset.asset }));
  }
  return { refresh, choose, draw: drawTimeline };
}
