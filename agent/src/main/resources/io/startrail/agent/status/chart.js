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

/** Each point has an age in seconds, at most `seconds`, and a value or null for each series. */
function drawChart(card, points, seconds, { series, format, leastTop }) {
  const width = card.firstElementChild.clientWidth;
  const values = points.flatMap((point) => series.map(({ field }) => point[field] ?? 0));
  const top = axisTop(Math.max(leastTop, ...values));
  const x = (age) => (width - 2 - ((width - 2 - CHART.left) * age) / seconds).toFixed(1);
  const y = (value) => (CHART.bottom - ((CHART.bottom - CHART.top) * value) / top).toFixed(1);

  const title = card.firstElementChild;
  const chart = svg("svg", { class: "chart", role: "img", "aria-label": title.textContent });
  for (const level of [0, top / 2, top]) {
    chart.append(
      svg("line", { x1: CHART.left, x2: width, y1: y(level), y2: y(level) }),
      svg("text", { x: CHART.left - 6, y: y(level), dy: 4, "text-anchor": "end" }, format(level)),
    );
  }
  chart.append(
    svg("text", { x: CHART.left, y: CHART.height - 4 }, `${duration(seconds)} ago`),
    svg("text", { x: width, y: CHART.height - 4, "text-anchor": "end" }, "now"),
  );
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
