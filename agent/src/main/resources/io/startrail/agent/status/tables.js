const ROWS = 10;
const ACTION_TONES = { cached: "good", would_cache: "warn", purged: "bad" };
const SITE_TONES = { whole: "good", partial: "blue", filling: "warn", resolving: "warn" };
const SOURCES = { config: "In the config", added: "Added", deployed: "Own site", pinned: "Pinned" };
const FINDABLE = {
  yes: "Strangers can find it",
  root_only: "Strangers can find its root, but not its IPNS record",
  lan_only: "Only the LAN can find it",
  undialable: "Strangers find this node, but no address to dial",
  no: "Nobody can find it",
};

const ago = (time) => `${duration(Math.max(0, Date.now() - Date.parse(time)) / 1000)} ago`;

/** A stranger chose the path, and must not turn the text around it. */
function fileCell({ cid, path }) {
  const name = path ? [element("span", "path", copyable(path, element("bdi", "", ...withShortIdentifiers(path, 4, shortened))))] : [];
  return element("td", "file", identifier(cid, 10, lookupHref(cid)), ...name);
}

const heldShare = ({ shareHeld }) => `${Math.floor(Math.round(1000 * shareHeld) / 10)}%`;

function showRows(id, rows, whenEmpty) {
  const body = byId(id);
  const empty = element("td", "empty", whenEmpty);
  empty.colSpan = body.previousElementSibling.rows[0].cells.length;
  replaceUnlessSelected(body, (rows.length ? rows : [[empty]]).map((cells) => element("tr", "", ...cells)));
}

function showTables({ files, fileDecisions }, whenEmpty) {
  const fileRow = (file) => [
    fileCell(file),
    element("td", "number", bytes(file.size)),
    element("td", "number", heldShare(file)),
    element("td", "number", count(file.demand), file.pinned ? element("span", "pin") : ""),
    element("td", "number", count(file.readers)),
    element("td", "number", bytes(file.servedBytes)),
  ];
  const decisionRow = (made) => [
    element("td", "time wide", new Date(made.time).toLocaleTimeString("en-GB")),
    element("td", "", element("span", `pill ${ACTION_TONES[made.action] ?? ""}`, made.action.replace("_", " "))),
    fileCell(made),
    element("td", "why", made.blocks > 1 ? `${counted(made.blocks, "block")}: ` : "", ...withShortIdentifiers(made.reason)),
  ];
  showRows("files", files.map(fileRow), whenEmpty ?? "Nothing is cached yet.");
  showRows("decisions", fileDecisions.slice(0, ROWS).map(decisionRow), whenEmpty ?? "No file has become popular yet.");
}

function origin({ sources, tokens }) {
  const from = sources.map((source) => SOURCES[source]).join(", ");
  return tokens.length ? `${from} (token ${tokens.join(", ")})` : from;
}

function statePill({ state, label, problems, leftOut }) {
  if (state === "whole" && leftOut) return element("span", "pill warn", `whole, except ${count(leftOut)} denied`);
  const isEmpty = state === "resolving" && label && !problems.length;
  return element("span", `pill ${SITE_TONES[state]}`, isEmpty ? "nothing deployed yet" : state);
}

/** A name that is a key or a CID is shortened, and a domain is not. */
function siteTitle({ name, label }) {
  const id = identifier(name, /\w{40}/.test(name) ? 16 : Infinity, siteHref(name));
  return label ? [link(siteHref(name), label), " · ", id] : [id];
}

function siteEntry(site) {
  const filled = element("div", SITE_TONES[site.state]);
  filled.style.width = heldShare(site);
  const facts = [
    [origin(site)],
    site.leftOut && [`A denylist leaves out ${counted(site.leftOut, "item")}`],
    site.root && ["Root ", identifier(site.root, 10, lookupHref(site.root))],
    site.nextRoot && ["Filling ", identifier(site.nextRoot, 10, lookupHref(site.nextRoot))],
    site.resolved && [`Resolved ${ago(site.resolved)}`],
    site.lookedUp && [`${FINDABLE[site.findable]} (looked up ${ago(site.lookedUp)})`],
    [`Served ${bytes(site.servedBytes)}`],
    site.siblings && [`Shared with ${counted(site.siblings, "other cache")}`],
  ];
  const name = element("h3", "", ...siteTitle(site), " ", statePill(site));
  return element(
    "li",
    "",
    element("div", "heading", name, element("p", "", site.size ? `${bytes(site.heldBytes)} of ${bytes(site.size)} held (${heldShare(site)})` : "")),
    element("div", "progress", filled),
    element("p", "legend", ...facts.filter(Boolean).map((parts) => element("span", "", ...parts))),
    ...site.problems.map((problem) => element("p", "wrong", problem)),
  );
}

function showPins(pins) {
  const pinRow = (pin) => [
    element("td", "file", identifier(pin.name.replace("/ipfs/", ""), 10, siteHref(pin.name))),
    element("td", "", pin.problems.length ? element("span", "pill bad", "problem") : statePill(pin)),
    element("td", "wide", pin.tokens.join(", ")),
    element("td", "number", bytes(pin.size)),
    element("td", "number", bytes(pin.servedBytes)),
  ];
  byId("pins").hidden = pins.length === 0;
  byId("pins-summary").textContent = counted(pins.length, "pinned root");
  showRows("pin-rows", pins.map(pinRow), "");
}

/** There may be hundreds of plain pins, so only a few that have a problem are shown in full. */
function showSites({ sites }) {
  const isPlainPin = ({ sources }) => sources.join() === "pinned";
  const pins = sites.filter(isPlainPin);
  const troubled = pins.filter((pin) => pin.problems.length).slice(0, ROWS);
  byId("sites").parentElement.hidden = sites.length === 0;
  replaceUnlessSelected(byId("sites"), [...sites.filter((site) => !isPlainPin(site)), ...troubled].map(siteEntry));
  showPins(pins);
}
