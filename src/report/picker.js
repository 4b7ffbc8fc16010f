// Draws the place that the reader picks, from the data of picker_section.cpp. Names and times come
// from users' files, so they reach the page only as text nodes.
"use strict";
(() => {
  const part = (name) => document.getElementById("picker-" + name);
  const data = JSON.parse(part("data").textContent);
  const choice = part("choice");
  const names = new Map([...choice.options].map((option) => [+option.value, option.textContent]));
  const BLUE = "#0072b2", INK = "#222222", RED = "#d55e00", GREY = "#777777";
  const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

  function add(parent, tag, attributes = {}, text = "") {
    const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
    const element = document.createElementNS(space, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function unpack([low, high, codes]) {
    return Array.from({ length: codes.length / 2 }, (_, k) => {
      const code = 64 * DIGITS.indexOf(codes[2 * k]) + DIGITS.indexOf(codes[2 * k + 1]);
      return code === 4095 ? null : low + ((high - low) * code) / 4094;
    });
  }

  const largest = (values, least) => values.reduce((a, b) => Math.max(a, b ?? a), least);

  function countAxis(values) {
    const high = 1.05 * largest(values, 1);
    const power = 10 ** Math.floor(Math.log10(high / 4));
    const step = Math.max(1, power * [1, 2, 5, 10].find((digit) => high / (digit * power) < 5));
    const ticks = [];
    for (let value = 0; value <= high; value += step) ticks.push([value, value.toLocaleString("en")]);
    return { low: 0, high, ticks };
  }

  function factorAxis(logs) {
    const high = largest(logs, 0.75), low = -largest(logs.map((value) => -value), 0.75);
    const step = Math.LN2 * Math.ceil((high - low) / 3);
    const ticks = [];
    for (let k = Math.ceil(low / step); k * step <= high; ++k) {
      ticks.push([k * step, `${k < 0 ? "1/" : ""}${Math.round(Math.exp(Math.abs(k) * step))}`]);
    }
    return { low, high, ticks };
  }

  // The starts of years, if there are enough; else whole labels.
  function timeTicks(times, width) {
    const all = times.map((label, k) => [k, label]);
    const years = all
      .filter(([k, label]) => k > 0 && /^\d{4}-/.test(label) && !times[k - 1].startsWith(label.slice(0, 4)))
      .map(([k, label]) => [k, label.slice(0, 4)]);
    const ticks = years.length >= 3 ? years : all;
    const room = 7 * largest(ticks.map(([, label]) => label.length), 1) + 24;
    const every = Math.ceil((ticks.length * room) / width);
    return ticks.filter((_, k) => k % every === 0);
  }

  // Drawn at the size at which it is shown, so that its letters stay legible on a phone.
  function chart(parent, caption, times, axis, height) {
    add(parent, "p", { class: "caption" }, caption);
    const width = Math.max(parent.clientWidth, 240), bottom = height - 22;
    const left = 12 + 7 * largest(axis.ticks.map(([, label]) => label.length), 5);
    const svg = add(parent, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption });
    const x = (k) => left + ((width - left - 8) * k) / Math.max(times.length - 1, 1);
    const y = (value) => bottom - ((bottom - 8) * (value - axis.low)) / (axis.high - axis.low);
    const at = (k, value) => `${x(k).toFixed(1)} ${y(value).toFixed(1)}`;
    const stroke = (d, colour, size, kind = "") =>
      add(svg, "path", { d, fill: "none", stroke: colour, "stroke-width": size, class: kind });
    for (const [value, label] of axis.ticks) {
      stroke(`M${at(0, value)}H${width - 8}`, value === 0 ? GREY : "#ebebeb", 0.8);
      add(svg, "text", { x: left - 6, y: y(value) + 4, class: "end" }, label);
    }
    for (const [k, label] of timeTicks(times, width - left)) {
      if (Math.min(x(k), width - x(k)) < 3.6 * label.length) continue;
      stroke(`M${x(k)} ${bottom}v4`, GREY, 0.8);
      add(svg, "text", { x: x(k), y: bottom + 17, class: "middle" }, label);
    }
    const path = (values, step) => values.map((value, k) => (value === null ? "" : step(k, value))).join("");
    return {
      line: (values, colour, kind) =>
        stroke(path(values, (k, value) => ((values[k - 1] ?? null) === null ? "M" : "L") + at(k, value)), colour, 1.2, kind),
      dots: (values, colour, size, kind) => stroke(path(values, (k, value) => `M${at(k, value)}h0`), colour, size, kind),
      bar: (k, low, high, opacity) => {
        const half = Math.min(0.4 * (x(1) - x(0)), 8);
        add(svg, "path", { d: `M${x(k) - half} ${y(low)}h${2 * half}V${y(high) - 1}h${-2 * half}z`, fill: BLUE, opacity });
      },
    };
  }

  function drawSeries(parent, unit) {
    const counts = unpack(unit.counts), fit = unit.fit ? unpack(unit.fit) : [];
    const caption = (unit.fit ? "Cases (dots) and the fitted mean (line)" : "Cases") +
      (data.stride > 1 ? `, as means of ${data.stride} rows` : "");
    const cases = chart(parent, caption, data.times, countAxis(counts.concat(fit)), 200);
    cases.dots(counts, INK, counts.length > parent.clientWidth / 3 ? 2 : 3.2, "counts");
    cases.line(fit, BLUE, "fit");
    if (!unit.shock) return;
    const shock = unpack(unit.shock);
    chart(parent, "Shocks of all kinds, as a factor on the background", data.times, factorAxis(shock), 120)
      .line(shock, RED, "shock");
  }

  function drawForecast(parent, unit) {
    if (!unit.forecast) return;
    const past = unit.recent.length, [low, , median, , high] = unit.forecast[0];
    const plot = chart(parent, "The forecast, with its 50% and 95% intervals", data.nearTimes,
      countAxis(unit.recent.concat(unit.forecast.flat())), 170);
    unit.forecast.forEach((step, k) => {
      plot.bar(past + k, step[0], step[4], 0.18);
      plot.bar(past + k, step[1], step[3], 0.38);
    });
    plot.line(unit.recent, "#c4c4c4");
    plot.dots(unit.recent, INK, 3.2);
    plot.dots(unit.recent.map(() => null).concat(unit.forecast.map((step) => step[2])), BLUE, 4, "forecast");
    add(parent, "p", {}, `At ${data.nearTimes[past]}: a median of ${median}, and ${low} to ${high} with 95% probability.`);
  }

  function listLinks(parent, unit) {
    if (data.mostLinks === 0) return;
    if (unit.links.length === 0) {
      add(parent, "p", {}, data.given ? "No link was given." : `No link has a probability of ${data.leastLink} or more.`);
      return;
    }
    const cut = unit.links.length === data.mostLinks ? ` (the first ${data.mostLinks})` : "";
    add(parent, "p", { class: "caption" },
      (data.given ? "Links that were given" : `Links with a probability of ${data.leastLink} or more`) + cut);
    const table = add(parent, "table"), head = add(table, "tr");
    const columns = data.given ? [] : unit.links[0][2] === null ? ["Probability"] : ["Probability", "Prior"];
    add(head, "th", { class: "text" }, "To");
    for (const column of columns) add(head, "th", {}, column);
    for (const [other, ...figures] of unit.links) {
      const row = add(table, "tr");
      add(add(row, "td", { class: "text" }), "button", { type: "button" }, names.get(other))
        .addEventListener("click", () => pick(other));
      columns.forEach((_, k) => add(row, "td", {}, figures[k].toFixed(3)));
    }
  }

  const land = part("map")?.querySelector(".land");
  const marks = land && add(land, "g", { class: "marks" });

  function markMap(index, unit) {
    marks.replaceChildren();
    for (const [other, probability] of unit.links) {
      add(marks, "use", { href: "#shape" + other, fill: BLUE, "fill-opacity": 0.1 + 0.5 * probability });
    }
    add(marks, "use", { href: "#shape" + index, fill: RED, class: "chosen" });
    for (const [other, probability] of unit.links) {
      if (!unit.at || !data.units[other].at) continue;
      add(marks, "path", { d: `M${unit.at}L${data.units[other].at}`, stroke: "#08457e",
        "stroke-width": 0.5 + 2 * probability, opacity: 0.3 + 0.7 * probability });
    }
  }

  function pick(index) {
    const unit = data.units[index];
    choice.value = index;
    part("facts").textContent = unit.facts;
    for (const [name, draw] of [["series", drawSeries], ["forecast", drawForecast], ["links", listLinks]]) {
      const old = [...part(name).children];
      draw(part(name), unit);  // First, so that the page never shrinks and scrolls under the reader.
      for (const element of old) element.remove();
    }
    if (land) markMap(index, unit);
  }

  choice.addEventListener("change", () => pick(+choice.value));
  document.addEventListener("click", (event) => {
    const shape = event.target.closest(".land use");
    if (!shape) return;
    const elsewhere = !part("body").contains(shape);
    pick(+shape.getAttribute("href").slice("#shape".length));
    if (elsewhere) part("body").scrollIntoView();
  });
  window.addEventListener("resize", () => pick(+choice.value));
  part("off").hidden = true;
  part("body").hidden = false;
  pick(+choice.value);
})();
