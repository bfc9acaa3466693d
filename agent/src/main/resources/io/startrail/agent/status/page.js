const ROWS = 10;
const REFRESH_MILLIS = 2000;
const STATE_TONES = { caching: "good", observing: "warn", off: "bad" };
const ACTION_TONES = { cached: "good", would_cache: "warn", purged: "bad" };
const HOOK_NAMES = { dht: "DHT", bitswap: "Bitswap" };
const CHARTS = {
  "chart-demand": {
    series: [{ field: "requests", name: "Requests", tone: "blue" }],
    format: (rate) => `${rounded(rate)}/s`,
    leastTop: 1,
  },
  "chart-hits": {
    series: [{ field: "hitRate", name: "Wants found in the cache", tone: "good" }],
    format: percent,
    leastTop: 1,
  },
  "chart-traffic": {
    series: [
      { field: "served", name: "Served", tone: "blue" },
      { field: "fetched", name: "Fetched", tone: "warn" },
    ],
    format: (rate) => `${bytes(rate)}/s`,
    leastTop: 1000,
  },
};

let spanButton = byId("spans").firstElementChild;
let samples = [];

function showHeader(status) {
  document.title = `Startrail: ${status.state}`;
  byId("state").textContent = status.state;
  byId("state").className = `pill ${STATE_TONES[status.state] ?? ""}`;
  byId("hooks").replaceChildren(
    ...Object.entries(status.hooks).map(([hook, attached]) =>
      element(
        "span",
        `pill ${attached ? "blue" : "bad"}`,
        `${HOOK_NAMES[hook] ?? hook} hook ${attached ? "attached" : "missing"}`,
      ),
    ),
  );
  byId("identity").textContent = `${status.host} node · up ${duration(status.uptimeSeconds)}`;
  byId("footer").textContent = [
    `Startrail ${status.version}`,
    status.peerId,
    status.repo,
    counted(status.denylist.rules, "denylist rule"),
  ].filter(Boolean).join(" · ") + " ·";
  byId("problems").replaceChildren(...status.problems.map((line) => element("li", "", line)));
  byId("problems").hidden = status.problems.length === 0;
  byId("observing").hidden = status.state !== "observing";
}

function showTiles({ counters, state }) {
  const tile = (label, figure, detail) =>
    element("div", "card", element("p", "label", label), element("p", "figure", figure), element("p", "label", detail));
  const { requests, lookups, fetches, served_bytes: served, fetched_bytes: fetched } = counters;
  const wants = sum(lookups);
  byId("tiles").replaceChildren(
    tile("Requests overheard", count(sum(requests)), `${count(requests.dht)} DHT, ${count(requests.bitswap)} Bitswap`),
    tile("Hit rate", wants ? percent(lookups.hit / wants) : "–", `${count(lookups.hit)} of ${counted(wants, "want")}`),
    tile("Served", bytes(served), fetched ? `${rounded(served / fetched)}× the bytes fetched` : counted(counters.served_blocks, "block")),
    state === "observing"
      ? tile("Would have fetched", count(counters.skipped_fetches.observing), "times; nothing was downloaded")
      : tile("Fetched", bytes(fetched), `${count(fetches.stored)} stored of ${count(sum(fetches))} tried`),
  );
}

function showStorage({ gauges, state }) {
  const { cache_bytes: cached, pinned_bytes: pinned, storage_max_bytes: cap } = gauges;
  const share = (n) => `${cap ? Math.min(100, (100 * n) / cap) : 0}%`;
  const visibleWidth = (n) => (n ? `max(4px, ${share(n)})` : "0");
  const running = state === "caching" || state === "observing";
  const indexing = gauges.cache_loaded ? "" : ", still indexing";
  const summary = running
    ? `${bytes(cached)} of ${bytes(cap)} in ${counted(gauges.cache_blocks, "block")}${indexing}`
    : "The cache is not running";
  byId("storage-summary").textContent = summary;
  byId("storage").setAttribute("aria-label", summary);
  byId("storage").hidden = byId("storage-legend").hidden = !running;
  byId("bar-cached").style.width = visibleWidth(cached);
  byId("bar-pinned").style.width = visibleWidth(pinned);
  byId("bar-watermark").style.left = share(gauges.pin_watermark_bytes);
  byId("storage-legend").replaceChildren(
    element("span", "key blue", `Pinned ${bytes(pinned)}`),
    element("span", "key pale", `Evictable ${bytes(Math.max(0, cached - pinned))}`),
    element("span", "key warn", `Pin watermark ${bytes(gauges.pin_watermark_bytes)}`),
    element("span", "key", `Cap ${bytes(cap)}`),
  );
}

function showCharts() {
  const points = samples.slice(1).map((sample, i) => {
    const grown = (field) => sample[field] - samples[i][field];
    const rate = (field) => (1000 * grown(field)) / grown("uptimeMillis");
    const wants = grown("hits") + grown("misses");
    return {
      age: (samples.at(-1).uptimeMillis - sample.uptimeMillis) / 1000,
      requests: rate("requests"),
      hitRate: wants ? grown("hits") / wants : null,
      served: rate("servedBytes"),
      fetched: rate("fetchedBytes"),
    };
  });
  // The axis grows with a young node's history, which would else huddle at the right edge.
  const span = Number(spanButton.dataset.seconds);
  const step = Number(spanButton.dataset.step);
  const seconds = Math.min(span, step * Math.max(1, Math.ceil((points[0]?.age ?? 0) / step)));
  for (const [id, chart] of Object.entries(CHARTS)) drawChart(byId(id), points, seconds, chart);
}

function identifier(text, shownAtStart) {
  const middle = element("span", "", text.slice(shownAtStart, -6));
  const whole = element("span", "identifier", text.slice(0, shownAtStart), middle, text.slice(-6));
  whole.title = text;
  return whole;
}

const cidCell = (cid) => element("td", "", identifier(cid, 10));

/** Peer IDs in a sentence are cut to their end, since they all start alike. */
const withShortIdentifiers = (sentence) =>
  sentence.split(/(\w{40,})/).map((part, i) => (i % 2 ? identifier(part, 0) : part));

function showRows(id, rows, whenEmpty) {
  const body = byId(id);
  if (body.contains(getSelection().anchorNode) && !getSelection().isCollapsed) return;
  const empty = element("td", "empty", whenEmpty);
  empty.colSpan = body.previousElementSibling.rows[0].cells.length;
  body.replaceChildren(...(rows.length ? rows : [[empty]]).map((cells) => element("tr", "", ...cells)));
}

function showTables({ blocks, decisions }, whenEmpty) {
  const blockRow = (block) => [
    cidCell(block.cid),
    element("td", "number", bytes(block.size)),
    element("td", "number", count(block.demand)),
    element("td", "number", count(block.timesServed)),
    element("td", "wide", block.pinned ? element("span", "pill blue", "pinned") : ""),
  ];
  const decisionRow = ({ time, action, cid, reason }) => [
    element("td", "time wide", new Date(time).toLocaleTimeString("en-GB")),
    element("td", "", element("span", `pill ${ACTION_TONES[action] ?? ""}`, action.replace("_", " "))),
    cidCell(cid),
    element("td", "why", ...withShortIdentifiers(reason)),
  ];
  showRows("blocks", blocks.map(blockRow), whenEmpty ?? "Nothing is cached yet.");
  showRows("decisions", decisions.slice(0, ROWS).map(decisionRow), whenEmpty ?? "No block has become popular yet.");
}

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10000) });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

async function refreshCharts() {
  const asked = spanButton;
  const history = await get(`api/history?span=${asked.dataset.span}`);
  if (asked === spanButton) samples = history.samples;
  showCharts();
}

async function refreshTables({ state }) {
  const none = { blocks: [], decisions: [] };
  if (state === "off" || state === "starting") return showTables(none, "The cache is not running.");
  await get(`api/top?limit=${ROWS}`).then(showTables, (error) => showTables(none, error.message));
}

async function refresh() {
  try {
    const status = await get("api/status");
    showHeader(status);
    showTiles(status);
    showStorage(status);
    await Promise.all([refreshCharts(), refreshTables(status)]);
    byId("offline").hidden = true;
  } catch (error) {
    byId("offline").textContent = `The agent is not answering (${error.message}). Trying again.`;
    byId("offline").hidden = false;
    byId("state").textContent = "unreachable";
    byId("state").className = "pill bad";
  }
  document.querySelector("main").classList.toggle("stale", !byId("offline").hidden);
}

async function keepRefreshing() {
  if (!document.hidden) await refresh();
  setTimeout(keepRefreshing, REFRESH_MILLIS);
}

for (const button of byId("spans").children) {
  button.addEventListener("click", () => {
    spanButton.setAttribute("aria-pressed", "false");
    button.setAttribute("aria-pressed", "true");
    spanButton = button;
    refresh();
  });
}
addEventListener("resize", showCharts);
keepRefreshing();
