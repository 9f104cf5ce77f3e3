// Keeps a board current by fetching it again whenever its version changes, and makes the filters act at once.
"use strict";
(() => {
  const pause = 1500, patience = 20000;

  // A date that the reader has not touched stays open, so that new days keep arriving.
  function apply(form, withDates) {
    const query = new URLSearchParams();
    for (const field of form.elements) {
      if (field.name && field.value && (field.type !== "date" || (withDates && !field.hasAttribute("data-open")))) query.set(field.name, field.value);
    }
    location.assign(form.getAttribute("action") + "?" + query);
  }
  document.addEventListener("input", (event) => event.target.removeAttribute("data-open"));
  document.addEventListener("change", (event) => {
    if (event.target.matches("#filters select")) apply(event.target.form, false);
  });
  document.addEventListener("submit", (event) => {
    if (event.target.id !== "filters") return;
    event.preventDefault();
    apply(event.target, true);
  });
  document.querySelector("nav [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });

  function replaceWith(fresh) {
    const old = document.querySelector("main"), main = fresh.querySelector("main"), form = document.getElementById("filters");
    const listKey = (list) => list.closest("[data-panel]")?.dataset.panel ?? list.closest("[id]").id;
    const scrolled = new Map([...old.querySelectorAll(".scroll")].map((list) => [listKey(list), [list.scrollLeft, list.scrollTop]]));
    for (const details of old.querySelectorAll("details[open]")) fresh.getElementById(details.id)?.setAttribute("open", "");
    const edited = [...form.querySelectorAll("input")].some((field) => field.value !== field.defaultValue);
    if (!edited && !form.contains(document.activeElement)) form.replaceWith(fresh.getElementById("filters"));
    old.replaceWith(main);
    for (const list of main.querySelectorAll(".scroll")) list.scrollTo(...(scrolled.get(listKey(list)) ?? [0, 0]));
    document.dispatchEvent(new Event("riskmon:refreshed"));
  }

  // Replacing the page under a press would swallow the click.
  let pressed = false;
  document.addEventListener("pointerdown", () => (pressed = true));
  for (const type of ["pointerup", "pointercancel", "pointermove"]) document.addEventListener(type, (event) => (pressed = event.buttons > 0));

  async function refresh() {
    const headers = { "If-None-Match": document.querySelector("main").dataset.version };
    const address = location.origin + location.pathname + location.search;
    const response = await fetch(address, { headers, cache: "no-store", signal: AbortSignal.timeout(patience) });
    if (response.status === 304) return;
    if (!response.ok) throw new Error(response.statusText);
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    // Nor may it take a search from under the reader's typing.
    if (!pressed && !document.activeElement.matches("main input")) replaceWith(fresh);
  }

  const connection = document.getElementById("connection");
  function report(state, text) {
    if (connection.className !== state) Object.assign(connection, { className: state, textContent: text });
  }
  async function poll() {
    const started = performance.now();
    try {
      if (!document.hidden) await refresh();
      report("up", "Updating");
    } catch {
      report("down", "Connection lost: figures may be old");
    }
    // A slow server is asked less often.
    setTimeout(poll, Math.max(pause, Math.min(patience, 4 * (performance.now() - started))));
  }
  if (connection) poll();
  // A tab that waits for work asks to be loaded again.
  if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 2 * pause);
})();
