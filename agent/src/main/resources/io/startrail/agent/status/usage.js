const PROTOCOLS = [
  { field: "http", name: "HTTP", tone: "blue" },
  { field: "bitswap", name: "Bitswap", tone: "good" },
];
const USAGE_SPANS = [
  { name: "24 hours", periods: "hours", unit: "hour", most: 24 },
  { name: "30 days", periods: "days", unit: "day", most: 30 },
  { name: "1 year", periods: "days", unit: "day", most: 365 },
];
const PATH_SPANS = [
  { name: "Today", field: "pathsToday" },
  { name: "All time", field: "paths" },
];
const FEW_PATHS = 15;

const utcDay = (time) => time.slice(0, 10);
const utcMinute = (time) => `${utcDay(time)} ${time.slice(11, 16)}`;
const readersOf = ({ readers, estimated }) => `${estimated ? "about " : ""}${count(readers)}`;

function showToday({ days }) {
  const today = days.at(-1);
  const tiles = PROTOCOLS.flatMap(({ field, name }) => [
    tile(`Readers over ${name}`, readersOf(today[field]), field === "http" ? "distinct IP addresses" : "distinct peers"),
    tile(`Sent over ${name}`, bytes(today[field].bytes), counted(today[field].bytes, "byte")),
  ]);
  byId("site-day").textContent = `${utcDay(today.start)}, from midnight UTC`;
  replaceUnlessSelected(byId("site-today"), tiles);
}

/** A young site gets empty days before its first, so that one day is not drawn as wide as a month. */
function paddedTo(days, least) {
  const none = { readers: 0, estimated: false, bytes: 0 };
  const before = (n) => new Date(Date.parse(days[0].start) - n * 86400_000).toISOString();
  const lacking = Math.max(0, least - days.length);
  return [...Array.from({ length: lacking }, (_, i) => ({ start: before(lacking - i), http: none, bitswap: none })), ...days];
}

function showOverTime(usage, span) {
  const periods = usage[span.periods].slice(-span.most);
  const labelOf = ({ start }) => (span.unit === "hour" ? utcMinute(start) : utcDay(start));
  const beginsWithSite = span.unit === "day" && utcDay(periods[0].start) === utcDay(usage.since);
  const bars = (valueOf, describe) =>
    (beginsWithSite ? paddedTo(periods, span.most) : periods).map((period) => ({
      label: labelOf(period),
      hint: [`${labelOf(period)} UTC`, ...PROTOCOLS.map(({ field, name }) => `${name}: ${describe(period[field])}`)].join("\n"),
      parts: PROTOCOLS.map(({ field, tone }) => ({ value: valueOf(period[field]), tone })),
    }));
  const legend = (suffix) =>
    element("p", "legend", ...PROTOCOLS.map(({ field, name, tone }) => element("span", `key ${tone}`, name + suffix(field))));
  const totalBytes = (field) => ` ${bytes(sum(periods.map((period) => period[field].bytes)))}`;

  byId("site-readers").firstElementChild.textContent = `Readers in each ${span.unit}`;
  byId("site-bytes").firstElementChild.textContent = `Sent in each ${span.unit}`;
  drawBars(byId("site-readers"), bars((each) => each.readers, readersOf), legend(() => ""), { format: count, leastTop: 2 });
  drawBars(byId("site-bytes"), bars((each) => each.bytes, (each) => bytes(each.bytes)), legend(totalBytes), { format: bytes, leastTop: 1000 });

  const row = (period) => [
    element("td", "", labelOf(period)),
    ...PROTOCOLS.flatMap(({ field }) => [readersOf(period[field]), count(period[field].bytes)]).map((text) => element("td", "number", text)),
  ];
  const read = periods.filter(({ http, bitswap }) => http.readers + bitswap.readers > 0);
  showRows("site-periods", read.reverse().map(row), "Nobody has read it in this time.");
  byId("site-counting").textContent =
    `Counted since ${utcDay(usage.since)}. Times are UTC. Readers are exact up to ${count(usage.exactReaders)} in an hour or a day, and estimated beyond.`;
}

/** A stranger chose the path. Characters that would hide or reorder its text are spelt out. */
const visiblePath = (path) => path.replace(/[\p{Cc}\p{Cf}]/gu, (hidden) => `\\u{${hidden.codePointAt(0).toString(16)}}`);

function showPaths(usage, span, showsAll) {
  const paths = usage[span.field];
  const row = (read) => [
    element("td", "why", element("bdi", "", visiblePath(read.path))),
    ...PROTOCOLS.map(({ field }) => element("td", "number", `${read.exact ? "" : "at least "}${count(read[field])}`)),
  ];
  showRows("site-paths", (showsAll ? paths : paths.slice(0, FEW_PATHS)).map(row), "No file has been read in this time.");
  byId("site-more-paths").hidden = showsAll || paths.length <= FEW_PATHS;
}
