const CHART = { height: 150, top: 8, bottom: 128, left: 58 };

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** The least round number that is not below the value and halves to a round number. */
function axisTop(value) {
  const magnitude = 10 ** Math.floor(Math.log10(value));
  return magnitude * [1, 2, 3, 4, 6, 8, 10].find((step) => step * magnitude >= value);
}

/** Splits a series where it has no value, so that a gap is not drawn as a line. */
function unbrokenRuns(points, field) {
  const runs = [[]];
  for (const point of points) {
    if (point[field] === null) runs.push([]);
    else runs.at(-1).push(point);
  }
  return runs.filter((run) => run.length > 0);
}

/** The grid of a chart from zero to `top`, with a label at each end of its time axis. */
function chartFrame(title, top, format, [firstLabel, lastLabel]) {
  const width = title.clientWidth;
  const y = (value) => (CHART.bottom - ((CHART.bottom - CHART.top) * value) / top).toFixed(1);
  const chart = svg("svg", { class: "chart", role: "img", "aria-label": title.textContent });
  for (const level of [0, top / 2, top]) {
    chart.append(
      svg("line", { x1: CHART.left, x2: width, y1: y(level), y2: y(level) }),
      svg("text", { x: CHART.left - 6, y: y(level), dy: 4, "text-anchor": "end" }, format(level)),
    );
  }
  chart.append(
    svg("text", { x: CHART.left, y: CHART.height - 4 }, firstLabel),
    svg("text", { x: width, y: CHART.height - 4, "text-anchor": "end" }, lastLabel),
  );
  return { chart, width, y };
}

/** Each bar has a `label`, a `hint` for the pointer, and `parts` to stack, each a value and a tone. */
function drawBars(card, bars, legend, { format, leastTop }) {
  const title = card.firstElementChild;
  const totals = bars.map(({ parts }) => sum(parts.map(({ value }) => value)));
  const roundTop = axisTop(Math.max(leastTop, ...totals));
  // Nothing is counted in halves, so the middle line must be at a whole number.
  const top = roundTop + (roundTop % 2);
  const { chart, width, y } = chartFrame(title, top, format, [bars[0].label, bars.at(-1).label]);
  const slot = Math.max(0, width - CHART.left) / bars.length;
  bars.forEach(({ parts, hint }, i) => {
    const bar = svg("g", {}, svg("title", {}, hint));
    let base = CHART.bottom;
    for (const { value, tone } of parts.filter((part) => part.value > 0)) {
      const height = Math.max(1.5, CHART.bottom - y(value));
      base -= height;
      bar.append(svg("rect", { class: `bar ${tone}`, x: CHART.left + (i + 0.1) * slot, y: base, width: 0.8 * slot, height }));
    }
    chart.append(bar);
  });
  card.replaceChildren(title, legend, chart);
}

/** Each point has an age in seconds, at most `seconds`, and a value or null for each series. */
function drawChart(card, points, seconds, { series, format, leastTop }) {
  const title = card.firstElementChild;
  const values = points.flatMap((point) => series.map(({ field }) => point[field] ?? 0));
  const top = axisTop(Math.max(leastTop, ...values));
  const { chart, width, y } = chartFrame(title, top, format, [`${duration(seconds)} ago`, "now"]);
  const x = (age) => (width - 2 - ((width - 2 - CHART.left) * age) / seconds).toFixed(1);
  if (points.length === 0) {
    chart.append(svg("text", { x: x(seconds / 2), y: y(0.7 * top), "text-anchor": "middle" }, "Not enough history yet"));
  }

  const legend = element("p", "legend");
  for (const { field, name, tone } of series) {
    for (const run of unbrokenRuns(points, field)) {
      const line = `M${run.map((point) => `${x(point.age)} ${y(point[field])}`).join("L")}h0`;
      chart.append(
        svg("path", { class: `area ${tone}`, d: `${line}V${y(0)}H${x(run[0].age)}Z` }),
        svg("path", { class: `trace ${tone}`, d: line }),
      );
    }
    const latest = points.at(-1)?.[field] ?? null;
    legend.append(element("span", `key ${tone}`, `${name} ${latest === null ? "–" : format(latest)}`));
  }
  card.replaceChildren(title, legend, chart);
}
