// The gallery's two plots of sphere counts. They are plain SVG, because plotly.js takes over a second to load.
// Places are percentages, so a plot follows the page's width. Names reach the page only as text nodes.
"use strict";

(() => {
  const MOST_NAMES = 12, DOT = 3.5, LARGEST_DOT = 9, MOST_TICKS = 7;
  const SPOT = 0.5; // the width along the axis within which records share a dot
  const SERIES = ["knots", "links"];

  function shape(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  // Counts are whole numbers, so many records share a spot: they get one dot, at their mean.
  function spots(table, key) {
    const found = new Map();
    for (const row of Records.rows.filter((each) => each.table === table && !each.variant && each[key] !== null)) {
      const place = `${Math.round(row[key] / SPOT)} ${row.spheres}`;
      if (!found.has(place)) found.set(place, { table, x: 0, y: row.spheres, names: [] });
      const dot = found.get(place);
      dot.x += (row[key] - dot.x) / dot.names.push(row.knot);
    }
    return [...found.values()];
  }

  // Return round values to mark, and a function that places any value along the axis.
  function axis(values, upwards) {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const margin = Math.max(1, (most - least) / 25), low = least - margin, high = most + margin;
    const rough = Math.max(1, (high - low) / MOST_TICKS), power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough), ticks = [];
    for (let tick = Math.ceil(low / step) * step; tick <= high; tick += step) ticks.push(tick);
    return [ticks, (value) => `${100 * (upwards ? high - value : value - low) / (high - low)}%`];
  }

  function words({ names, x, y }, measure) {
    const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
    return `${names.slice(0, MOST_NAMES).join(", ")}${more}\n${y} spheres, ${measure} ${Number(x.toPrecision(4))}`;
  }

  function plot(key, measure, slope) {
    const frame = document.getElementById(`${key}-plot`), tip = frame.querySelector("[role=tooltip]");
    const dots = SERIES.flatMap((table) => spots(table, key));
    frame.parentElement.hidden = !dots.length;
    if (!dots.length) return;
    const xs = dots.map((dot) => dot.x), ends = [Math.min(...xs) - 1, Math.max(...xs) + 1];
    const [columns, across] = axis(ends), [levels, up] = axis([...dots.map((dot) => dot.y), ...ends.map((x) => slope * x)], true);
    const most = Math.max(...dots.map((dot) => dot.names.length));
    const growth = Math.min(0.25, Math.log(LARGEST_DOT / DOT) / Math.log(most));
    const line = (kind, x1, y1, x2, y2) => shape("line", { class: kind, x1, y1, x2, y2 });
    const point = (dot) => Object.assign(shape("circle", {
      class: `point ${dot.table}`, cx: across(dot.x), cy: up(dot.y), r: DOT * dot.names.length ** growth,
    }), { dot });

    frame.querySelector("svg").append(
      ...columns.flatMap((x) => [line("grid", across(x), 0, across(x), "100%"),
                                 shape("text", { x: across(x), y: "100%", dy: 17, "text-anchor": "middle" }, x)]),
      ...levels.flatMap((y) => [line("grid", 0, up(y), "100%", up(y)),
                                shape("text", { x: -7, y: up(y), dy: 4, "text-anchor": "end" }, y)]),
      line("equal", ...ends.flatMap((x) => [across(x), up(slope * x)])), ...dots.map(point));
    for (const box of frame.querySelectorAll("input")) {
      box.parentElement.hidden = !dots.some((dot) => dot.table === box.value);
      box.onchange = () => frame.classList.toggle(`no-${box.value}`, !box.checked);
    }
    frame.onpointerover = ({ target }) => { tip.textContent = target.dot ? words(target.dot, measure) : ""; };
    frame.onmouseleave = () => { tip.textContent = ""; };
  }

  plot("lattice", "lattice length", 1);
  plot("ropelength", "ropelength", 1 / 2);
})();
