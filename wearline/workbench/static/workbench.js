// Dropping files, following a run, and forms that answer at once. Every page works without it.
// It holds no figures: the server works out and escapes all that is shown.
"use strict";

(() => {
  const POLL_MS = { running: 400, idle: 5000 };
  const unsaved = new Set(document.querySelectorAll("form[data-unsaved]"));
  const one = (selector, root = document) => root.querySelector(selector);

  function protectTyping() {
    document.addEventListener("input", ({ target }) => {
      const isTrial = target.closest("[data-live]");
      if (target.form?.matches(".editing, .decide") && !isTrial) unsaved.add(target.form);
    });
    document.addEventListener("submit", ({ target }) => unsaved.delete(target));
    addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
    one("[aria-invalid]")?.focus();
  }

  // A run starts sooner if its code has been loaded while the user was still typing.
  function prepareRun() {
    const prepare = () => fetch("prepare", { method: "POST" }).catch(() => {});
    if (one("[data-leads-to-run]")) prepare();
    for (const form of document.querySelectorAll(".editing, .decide")) form.addEventListener("input", prepare, { once: true });
  }

  // A choice made with the pointer is shown at once. Arrow keys pass over choices, so they wait for Enter.
  function narrowAtOnce(form) {
    let isByPointer = false;
    form.addEventListener("pointerdown", () => (isByPointer = true));
    form.addEventListener("keydown", () => (isByPointer = false));
    form.addEventListener("change", ({ target }) => isByPointer && target.matches("select") && form.requestSubmit());
  }

  function takeDroppedFiles(form) {
    const [input, fault] = [one("input", form), one(".fault", form)];
    function send() {
      const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
      fault.textContent = bytes > form.dataset.mostBytes ? form.dataset.tooLarge : "";
      if (fault.textContent || !input.files.length) return;
      one("strong", form).textContent = "Reading…";
      form.submit();
    }
    input.addEventListener("change", send);
    document.addEventListener("dragover", (event) => {
      event.preventDefault();
      form.classList.add("over");
    });
    document.addEventListener("dragleave", () => form.classList.remove("over"));
    document.addEventListener("drop", (event) => {
      event.preventDefault();
      form.classList.remove("over");
      input.files = event.dataTransfer.files;
      send();
    });
  }

  function followRuns(box) {
    let wasRunning = box.dataset.running === "true";
    let isInUse = !wasRunning; // only a page that is waiting for a run reloads by itself
    for (const type of ["input", "submit"]) document.addEventListener(type, () => (isInUse = true));
    const reload = () => (unsaved.size ? location.assign(location.href.split("#")[0]) : location.reload());
    const show = (state) => {
      for (const part of box.querySelectorAll("[data-when]")) part.hidden = part.dataset.when !== state;
    };
    async function poll() {
      const now = await fetch("progress.json").then((reply) => reply.json(), () => null);
      if (!now) {
        box.replaceChildren(Object.assign(document.createElement("p"), {
          className: "failed",
          role: "alert",
          textContent: "The workbench has stopped. Start it with “wearline open”, and use the new address.",
        }));
        return;
      }
      if (now.is_running) {
        one("progress", box).value = now.share_done;
        if (one("[data-step]", box).textContent !== now.step) one("[data-step]", box).textContent = now.step;
        show("running");
      } else if (wasRunning || String(now.run_id ?? "") !== box.dataset.run) {
        const isInField = document.activeElement.matches("input, select");
        if (!isInUse && !isInField && !unsaved.size) return reload();
        show("ended");
      }
      wasRunning = now.is_running;
      setTimeout(poll, wasRunning ? POLL_MS.running : POLL_MS.idle);
    }
    setTimeout(poll, wasRunning ? POLL_MS.running : POLL_MS.idle);
  }

  // Sends the form as a trial, and puts the answer's #live in place of this page's.
  function answerAtOnce(area) {
    const form = area.closest("form");
    let [isBusy, isBehind] = [false, false];
    async function refresh() {
      isBehind = isBusy;
      if (isBusy) return;
      isBusy = true;
      one("#live").ariaBusy = "true";
      const body = new URLSearchParams(new FormData(form));
      body.set("try", "yes");
      const html = await fetch(form.action, { method: "POST", body }).then((reply) => reply.text(), () => "");
      isBusy = false;
      if (isBehind) return refresh();
      const page = new DOMParser().parseFromString(html, "text/html");
      const focused = document.activeElement.id;
      const scrolled = [...form.querySelectorAll(".scroll[id]")].map((box) => [box.id, box.scrollLeft]);
      const opened = [...form.querySelectorAll("details[open]")].map((details) => details.id);
      if (one("#live", page)) one("#live").replaceChildren(...one("#live", page).childNodes);
      else if (one(".notice", page)) one("#live").prepend(one(".notice", page));
      for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
      for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo({ left });
      if (!document.activeElement.id) document.getElementById(focused)?.focus({ preventScroll: true });
      one("#spoken").textContent = one("#live [data-announce]")?.textContent ?? "";
      one("#live").ariaBusy = null;
    }
    area.addEventListener(area.dataset.live, refresh);
  }

  // A slider runs from a tenth of the value last typed to ten times it.
  function linkSlider(slider) {
    const field = document.getElementById(slider.dataset.moves);
    let middle = Number(slider.dataset.middle);
    slider.ariaValueText = field.value || "not set";
    slider.addEventListener("input", () => {
      field.value = Number((middle * 10 ** slider.value).toPrecision(2));
      slider.ariaValueText = field.value;
    });
    field.addEventListener("input", () => {
      if (field.value > 0) [middle, slider.value] = [Number(field.value), 0];
    });
  }

  document.documentElement.classList.add("js");
  protectTyping();
  prepareRun();
  document.querySelectorAll("form.narrow").forEach(narrowAtOnce);
  followRuns(one("#run"));
  document.querySelectorAll("#upload").forEach(takeDroppedFiles);
  document.querySelectorAll("[data-moves]").forEach(linkSlider);
  document.querySelectorAll("[data-live]").forEach(answerAtOnce);
  // Not by scrollIntoView, after which the Tab key would start from there.
  const here = one("nav.menu [aria-current]");
  here?.parentElement.scrollTo({ left: here.offsetLeft - (innerWidth - here.offsetWidth) / 2 });
})();
