const REFRESH_MILLIS = 2000;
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

/** The state's pill has no colour, since a cache may be caching and yet serve nobody. */
function showHeader(status) {
  const missing = Object.keys(status.hooks).filter((hook) => !status.hooks[hook]);
  byId("state").textContent = status.state;
  byId("hooks").replaceChildren(...missing.map((hook) => element("span", "pill bad", `${HOOK_NAMES[hook] ?? hook} hook missing`)));
  byId("identity").textContent = `${status.host} node · up ${duration(status.uptimeSeconds)}`;
  const facts = [
    `Startrail ${status.version}`,
    status.peerId && copyable(status.peerId),
    status.repo,
    counted(status.denylist.rules, "denylist rule"),
  ];
  replaceUnlessSelected(byId("footer"), [...facts.filter(Boolean).flatMap((fact) => [fact, " · "]), link("metrics", "Metrics")]);
}

function showTiles({ counters, gauges, state, gateway, gatewayResponses }) {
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
          hitRate("Bitswap hit rate", counters.lookups, "want"),
          tile("Served", bytes(served), fetched ? `${rounded(served / fetched)}× the bytes fetched` : "over Bitswap and HTTP"),
          tile("Fetched", bytes(fetched), `${counted(fetches.stored, "block")} stored of ${count(sum(fetches))} tried`),
        ];
  const errors = sum(Object.entries(gatewayResponses).map(([status, times]) => (status >= 400 ? times : 0)));
  replaceUnlessSelected(byId("tiles"), [
    tile("Requests overheard", count(sum(requests)), `${count(requests.dht)} DHT, ${count(requests.bitswap)} Bitswap`),
    ...(gateway ? [tile("HTTP requests", count(sum(gatewayResponses)), `${count(errors)} refused or failed`)] : []),
    ...outcome,
  ]);
}

function refusalsText(refusals) {
  const reasons = Object.entries(refusals).filter(([, times]) => times > 0);
  return reasons.map(([reason, times]) => `${count(times)} by the ${reason.replace("_", " ")}`).join(", ") || "Nobody";
}

function showNetwork({ network, gateway, gatewayLoad: load, publish }) {
  byId("network").parentElement.hidden = !network;
  if (!network) return;
  const addresses = network.announced.map((address) => copyable(address));
  byId("network-summary").textContent = `${counted(network.connectedPeers, "peer")} connected`;
  replaceUnlessSelected(byId("network"), [
    ...fact("Routing tables", `${count(network.routingTable)} public, ${count(network.lanRoutingTable)} LAN`),
    ...fact("Dialled in", network.dialledIn ? counted(network.dialledIn, "time") : "Nobody yet"),
    ...fact("Announces", ...(addresses.length ? addresses : ["No address"])),
    ...(gateway ? fact("Gateway", copyable(gateway)) : []),
    ...(gateway ? fact("Its clients", `${counted(load.connections, "connection")}, ${count(load.waiting)} waiting for a turn`) : []),
    ...(gateway ? fact("Refused", refusalsText(load.refusals)) : []),
    ...(publish ? fact("Publishers", copyable(publish)) : []),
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
  replaceUnlessSelected(byId("storage-legend"), [
    element("span", "key blue", `Pinned ${bytes(pinned)}`),
    gauges.upload_pins ? element("span", "", `of which uploads ${bytes(gauges.upload_disk_bytes)}`) : "",
    element("span", "key pale", `Evictable ${bytes(Math.max(0, cached - pinned))}`),
    element("span", "key warn", `Pin watermark ${bytes(gauges.pin_watermark_bytes)}`),
    element("span", "key", `Cap ${bytes(cap)}`),
  ]);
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

async function get(path, mostMillis = 10000) {
  const response = await fetch(path, { signal: AbortSignal.timeout(mostMillis) });
  const body = await response.json();
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Where this fails, the part keeps what it shows, and the next verdict says that the agent has gone. */
const getIfAnswered = (path) => get(path).catch(() => null);

async function refreshCharts() {
  const asked = spanButton;
  const history = await getIfAnswered(`api/history?span=${asked.dataset.span}`);
  if (history && asked === spanButton) samples = history.samples;
  showCharts();
}

async function refreshTables({ state }) {
  const none = { files: [], fileDecisions: [] };
  if (state === "off" || state === "starting") return showTables(none, "The cache is not running.");
  await get(`api/top?limit=${ROWS}`).then(showTables, (error) => showTables(none, error.message));
}

/** A hidden tab shows only its title and icon, so it asks only for the verdict. */
async function refresh() {
  const status = await get("api/status").catch((error) => showVerdict(silentAgent(error)));
  document.body.classList.toggle("stale", !status);
  if (!status) return;
  showVerdict(status.verdict);
  if (document.hidden) return;
  showHeader(status);
  if (siteView) return refreshSite();
  showTiles(status);
  showNetwork(status);
  showStorage(status);
  await Promise.all([refreshCharts(), refreshTables(status), getIfAnswered("api/sites").then((sites) => sites && showSites(sites))]);
}

function keepRefreshing() {
  refresh().finally(() => setTimeout(keepRefreshing, REFRESH_MILLIS));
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
addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refresh);
keepRefreshing();
