// Shows the values of a chart at the pointer, a finger or the arrow keys. Names go in as text, never as markup.
"use strict";
(() => {
  const provenances = ["observed", "illustrative", "simulated"];
  const parsed = new WeakMap();
  let shown = null;

  const make = (tag, className, text = "") => Object.assign(document.createElement(tag), { className, textContent: text });

  function dataOf(chart) {
    if (!parsed.has(chart)) parsed.set(chart, JSON.parse(chart.querySelector("script").textContent));
    return parsed.get(chart);
  }

  function hide() {
    shown?.cursor.remove();
    shown?.tip.remove();
    shown = null;
  }

  function show(chart, place) {
    hide();
    const data = dataOf(chart);
    const tip = make("div", "tip"), cursor = make("div", "cursor");
    const provenance = provenances[data.provenance[place]];
    const title = make("p", "tip-title", data.titles[place]);
    title.append(make("span", "tag " + provenance, provenance));
    tip.setAttribute("role", "status");
    tip.append(title);
    for (const line of data.lines.filter((line) => line.values[place])) {
      const row = make("p", ""), swatch = make("i", "");
      swatch.style.background = line.colour;
      row.append(swatch, make("span", "", line.label), make("b", "", line.values[place]));
      tip.append(row);
    }
    if (data.afterwards?.[place] === "1") tip.append(make("p", "", "Computed afterwards"));
    if (chart.hasAttribute("data-days")) tip.append(make("p", "hint", "Click to see the page on this day"));
    chart.append(cursor, tip);
    const x = (data.at[place] / 100) * chart.clientWidth;
    const left = x > chart.clientWidth / 2 ? x - tip.offsetWidth - 12 : x + 12;
    cursor.style.left = x + "px";
    tip.style.left = Math.max(-40, Math.min(left, chart.clientWidth - tip.offsetWidth)) + "px";
    shown = { chart, place, tip, cursor };
  }

  function point(target, clientX) {
    const chart = target?.closest?.(".chart");
    if (!chart) return hide();
    const at = (100 * (clientX - chart.getBoundingClientRect().left)) / chart.clientWidth;
    const places = dataOf(chart).at;
    show(chart, places.reduce((best, x, i) => (Math.abs(x - at) < Math.abs(places[best] - at) ? i : best), 0));
  }

  let pointer = null;
  for (const type of ["pointermove", "pointerdown"]) {
    document.addEventListener(type, (event) => {
      pointer = event;
      point(event.target, event.clientX);
    });
  }
  document.addEventListener("riskmon:refreshed", () => {
    if (shown && pointer) point(document.elementFromPoint(pointer.clientX, pointer.clientY), pointer.clientX);
  });

  function openDay() {
    if (!shown?.chart.hasAttribute("data-days")) return;
    const address = new URL(location);
    address.searchParams.set("to", dataOf(shown.chart).titles[shown.place]);
    location.assign(address);
  }
  document.addEventListener("click", (event) => {
    if (pointer?.pointerType === "mouse" && event.target.closest(".chart")) openDay();
  });

  document.addEventListener("keydown", (event) => {
    const chart = event.target.closest?.(".chart"), step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === "Escape") hide();
    if (chart && event.key === "Enter") openDay();
    if (!chart || !step) return;
    const last = dataOf(chart).at.length - 1;
    show(chart, shown?.chart === chart ? Math.max(0, Math.min(last, shown.place + step)) : last);
    event.preventDefault();
  });
})();
