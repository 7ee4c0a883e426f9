// Turns what the report says each figure is about into a link to the log rows behind it.
"use strict";

(() => {
  const report = document.querySelector(".report");
  const KEYS = ["site", "type", "asset", "component", "item", "failure-mode", "outage-mode", "kind", "first", "last", "month"];
  // The rows to show first, by the name of the figure's column.
  const VIEWS = [
    [/reactive_cost/, { kind: "corrective", order: "costliest" }],
    [/cost|money|saving/, { order: "costliest" }],
    [/^planned|pm_/, { kind: "planned" }],
    [/failure|mtbf|mttr|repair/, { kind: "failure" }],
    [/unplanned/, { kind: "corrective", order: "longest" }],
    [/downtime|availability/, { order: "longest" }],
  ];
  const filter = () => new URLSearchParams(report.dataset.filter);

  function rowsAddress(valueOf, column = "") {
    const query = filter();
    const [, view] = VIEWS.find(([pattern]) => pattern.test(column)) ?? [];
    for (const [name, value] of Object.entries(view ?? {})) query.set(name, value);
    for (const key of KEYS) {
      const value = valueOf(key);
      if (!value) continue;
      for (const name of key === "month" ? ["first", "last"] : [key.replace("-", "_")]) query.set(name, value);
    }
    return `rows?${query}`;
  }

  const about = (element) => (key) => element.closest(`[data-${key}]`)?.getAttribute(`data-${key}`);
  const hasSubject = (element) => KEYS.some(about(element));

  function wrap(element, href, className = "behind") {
    const text = [...element.childNodes].find((node) => node.nodeType === Node.TEXT_NODE);
    if (!text || text.data.trim() === "–") return;
    const link = Object.assign(document.createElement("a"), { href, className });
    if (className) link.title = "Show the log rows behind this";
    text.replaceWith(link);
    link.append(text);
  }

  for (const row of [...report.querySelectorAll("tbody tr")].filter(hasSubject)) {
    const { asset } = row.dataset;
    const name = [...row.cells].find((cell) => cell.textContent === asset);
    if (name) wrap(name, `asset?${new URLSearchParams({ asset })}`, "");
    row.querySelectorAll("td.n").forEach((cell, index) => {
      const { column } = row.closest("table").tHead.rows[0].cells[cell.cellIndex].dataset;
      wrap(cell, rowsAddress(about(row), column));
      if (index) cell.querySelector(".behind")?.setAttribute("tabindex", "-1"); // one stop a row
    });
  }
  for (const tile of report.querySelectorAll(".tile")) {
    wrap(tile.querySelector("strong"), rowsAddress(about(tile), tile.dataset.column));
  }
  const decide = Object.assign(document.createElement("a"), { className: "button", textContent: "Accept or decline these", href: "decisions" });
  report.querySelector(".actions:has(.what)")?.after(decide);
  for (const action of report.querySelectorAll(".actions li")) {
    const link = Object.assign(document.createElement("a"), { className: "screen", textContent: "Log rows" });
    link.href = rowsAddress(about(action));
    action.querySelector(".what p")?.append(" ", link);
  }
  for (const panel of report.querySelectorAll(".report:not(.own-panel) .panel[data-component]")) {
    const { type, component } = panel.dataset;
    const link = Object.assign(document.createElement("a"), { className: "button", textContent: "Try other costs or intervals" });
    link.href = `component?${new URLSearchParams({ type, component })}`;
    panel.querySelector("summary").after(link);
  }

  // Each asset has a page of its own, with its history.
  for (const link of report.querySelectorAll("[data-asset] a[href='#history']")) {
    link.href = `asset?${new URLSearchParams({ asset: about(link)("asset") })}`;
  }

  // One section is on the page at a time, so the server finds those that are elsewhere.
  for (const link of report.querySelectorAll("a[href^='#']")) {
    const anchor = link.getAttribute("href").slice(1);
    if (document.getElementById(anchor)) continue;
    const query = filter();
    query.set("anchor", anchor);
    link.href = `report?${query}`;
  }

  // A chart is drawn when it is first shown, and can be listened to only after that.
  const heard = new WeakSet();
  report.addEventListener("pointerover", ({ target }) => {
    const plot = target.closest(".plot");
    if (!plot?.on || heard.has(plot)) return;
    heard.add(plot);
    plot.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (!KEYS.some((key) => customdata?.[key])) return;
      location.assign(rowsAddress((key) => customdata[key] ?? about(plot)(key)));
    });
  });
})();
