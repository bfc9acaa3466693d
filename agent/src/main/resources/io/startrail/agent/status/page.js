const REFRESH_MILLIS = 2000;
const STATE_TONES = { caching: "good", observing: "warn", off: "bad" };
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
  replaceUnlessSelected(byId("problems"), status.problems.map((line) => element("li", "", line)));
  byId("problems").hidden = status.problems.length === 0;
  byId("observing").hidden = status.state !== "observing";
}

function showTiles({ counters, gauges, state }) {
  const tile = (label, figure, detail) =>
    element("div", "card", element("p", "label", label), element("p", "figure", figure), element("p", "label", detail));
  const hitRate = (label, { hit, miss }, noun) =>
    tile(label, hit + miss ? percent(hit / (hit + miss)) : "–", `${count(hit)} of ${counted(hit + miss, noun)}`);
  const { requests, fetches, served_bytes: served, fetched_bytes: fetched } = counters;
  const outcome =
    state === "observing"
      ? [
          hitRate("Projected hit rate", counters.projected_requests, "request"),
          tile("Would hold", bytes(gauges.projected_bytes), `${counted(gauges.projected_blocks, "block")}, at 256 KiB each`),
          tile("Would have fetched", count(counters.skipped_fetches.observing), "times; nothing was downloaded"),
        ]
      : [
          hitRate("Hit rate", counters.lookups, "want"),
          tile("Served", bytes(served), fetched ? `${rounded(served / fetched)}× the bytes fetched` : counted(counters.served_blocks, "block")),
          tile("Fetched", bytes(fetched), `${count(fetches.stored)} stored of ${count(sum(fetches))} tried`),
        ];
  byId("tiles").replaceChildren(
    tile("Requests overheard", count(sum(requests)), `${count(requests.dht)} DHT, ${count(requests.bitswap)} Bitswap`),
    ...outcome,
  );
}

function refusalsText(refusals) {
  const reasons = Object.entries(refusals).filter(([, times]) => times > 0);
  return reasons.map(([reason, times]) => `${count(times)} by the ${reason.replace("_", " ")}`).join(", ") || "Nobody";
}

function showNetwork({ network, gateway, gatewayLoad: load, publish }) {
  byId("network").parentElement.hidden = !network;
  if (!network) return;
  const fact = (name, ...parts) => [element("dt", "", name), element("dd", "", ...parts)];
  const addresses = network.announced.map((address) => element("code", "", address));
  byId("network-summary").textContent = `${counted(network.connectedPeers, "peer")} connected`;
  replaceUnlessSelected(byId("network"), [
    ...fact("Routing tables", `${count(network.routingTable)} public, ${count(network.lanRoutingTable)} LAN`),
    ...fact("Dialled in", network.dialledIn ? counted(network.dialledIn, "time") : "Nobody yet"),
    ...(network.relayed.length ? fact("Reached", "Through relays, as public peers cannot dial in") : []),
    ...fact("Announces", ...(addresses.length ? addresses : ["No address"])),
    ...(gateway ? fact("Gateway", element("code", "", gateway)) : []),
    ...(gateway ? fact("Its clients", `${counted(load.connections, "connection")}, ${count(load.waiting)} waiting for a turn`) : []),
    ...(gateway ? fact("Refused", refusalsText(load.refusals)) : []),
    ...(publish ? fact("Publishers", element("code", "", publish)) : []),
  ]);
}

function showStorage({ gauges, state }) {
  const cap = gauges.storage_max_bytes;
  // Small files take more disk than their bytes, and the cap counts disk.
  const pinned = Math.max(gauges.pinned_bytes, gauges.upload_disk_bytes);
  const cached = Math.max(gauges.cache_bytes, gauges.cache_disk_bytes);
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
    gauges.upload_pins ? element("span", "", `of which uploads ${bytes(gauges.upload_disk_bytes)}`) : "",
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
  const none = { files: [], fileDecisions: [] };
  if (state === "off" || state === "starting") return showTables(none, "The cache is not running.");
  await get(`api/top?limit=${ROWS}`).then(showTables, (error) => showTables(none, error.message));
}

async function refresh() {
  try {
    const status = await get("api/status");
    showHeader(status);
    showTiles(status);
    showNetwork(status);
    showStorage(status);
    await Promise.all([refreshCharts(), refreshTables(status), get("api/sites").then(showSites)]);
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
