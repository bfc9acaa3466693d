const SITE_LINKS = { domain: "Own domain", subdomain: "Subdomain", gateway: "Gateway", uri: "IPFS link", path: "Path" };
const VERSION_HELD = { whole: "whole", part: "in part", none: "gone", unknown: "not known" };

/** The site that the URL names, the agent's last answer about it, and what the reader has chosen. */
let siteView = null;

const siteInUrl = () => new URLSearchParams(location.hash.slice(1)).get("site");

function recordText({ expires, renewedBy }) {
  const seconds = (Date.parse(expires) - Date.now()) / 1000;
  const when = `${utcMinute(expires)} UTC`;
  const state = seconds > 0 ? `Expires in ${duration(seconds)}, at ${when}.` : `Expired at ${when}.`;
  const renewer =
    renewedBy === "cache" ? "This cache has the key, and renews it." : "Only its publisher has the key to renew it.";
  return element("p", seconds > 0 ? "" : "wrong", `${state} ${renewer}`);
}

function showSiteState(site) {
  const version = (root) => identifier(root, 10, lookupHref(root));
  const findable = FINDABLE[site.findable];
  const noRecord = site.name.startsWith("/ipfs/") ? "None is needed, as a CID never changes" : "No IPNS record is known for it";
  replaceUnlessSelected(byId("site-title"), [...siteTitle(site), " ", statePill(site)]);
  replaceUnlessSelected(byId("site-problems"), site.problems.map((line) => element("li", "", line)));
  byId("site-problems").hidden = site.problems.length === 0;
  replaceUnlessSelected(byId("site-state"), [
    ...fact("Findable", findable ? `${findable} (looked up ${ago(site.lookedUp)})` : "Not known"),
    ...(site.size ? fact("Held", `${bytes(site.heldBytes)} of ${bytes(site.size)} (${heldShare(site)})`) : []),
    ...(site.root ? fact("Serving", version(site.root)) : []),
    ...(site.nextRoot ? fact("Fetching", version(site.nextRoot)) : []),
    ...fact("From", origin(site)),
    ...(site.siblings ? fact("Shared with", counted(site.siblings, "other cache")) : []),
    ...fact("Record", ...(site.records.length ? site.records.map(recordText) : [noRecord])),
  ]);
}

function showSiteLinks({ links }) {
  const entry = ([kind, name]) => {
    const shown = element("code", "", links[kind]);
    if (kind === "path") return fact(name, copyable(links[kind], shown));
    const anchor = link(links[kind], shown);
    anchor.rel = "noreferrer";
    return fact(name, copyable(links[kind], anchor));
  };
  replaceUnlessSelected(byId("site-links"), Object.entries(SITE_LINKS).filter(([kind]) => links[kind]).flatMap(entry));
}

function showVersions(site, versions) {
  const row = (version) => {
    const details = [version.note, version.token && `by token ${version.token}`].filter(Boolean).join(" · ");
    return [
      element(
        "td",
        "",
        identifier(version.root, 10, lookupHref(version.root + version.path)),
        version.current ? element("span", "pill good", "current") : "",
        element("bdi", "path", [version.time && `${utcMinute(version.time)} UTC`, visiblePath(details)].filter(Boolean).join(" · ")),
      ),
      element("td", "number", version.size ? bytes(version.size) : "–"),
      element("td", "number", VERSION_HELD[version.held]),
    ];
  };
  showRows("site-versions", versions.map(row), site.name.startsWith("/ipfs/") ? "A CID has only one version." : "It has no version yet.");
}

function showSite() {
  const { site, versions, usageSpan, pathSpan, showsAllPaths, failure } = siteView ?? {};
  byId("site-failure").textContent = failure ?? "";
  byId("site-failure").hidden = !failure;
  byId("site-facts").hidden = !site;
  if (!site) return;
  showSiteState(site);
  showSiteLinks(site);
  showToday(site.usage);
  showOverTime(site.usage, USAGE_SPANS[usageSpan]);
  showPaths(site.usage, PATH_SPANS[pathSpan], showsAllPaths);
  showVersions(site, versions);
  for (const [id, chosen] of [["site-spans", usageSpan], ["site-path-spans", pathSpan]]) {
    [...byId(id).children].forEach((button, i) => button.setAttribute("aria-pressed", i === chosen));
  }
}

/** Measuring the versions reads the disk, so that is asked for only once a minute or after a change. */
async function refreshSite() {
  const view = siteView;
  const ask = (brief) => get(`api/sites/show?site=${encodeURIComponent(view.name)}&brief=${brief}`);
  try {
    let site = await ask(Date.now() < view.nextMeasuring);
    if (!site.versions && (site.root !== view.site?.root || site.state !== view.site?.state)) site = await ask(false);
    if (site.versions) Object.assign(view, { versions: site.versions, nextMeasuring: Date.now() + 60_000 });
    Object.assign(view, { site, failure: null });
  } catch (error) {
    Object.assign(view, { site: null, failure: `This site cannot be shown: ${error.message}.` });
  }
  if (view === siteView) showSite();
}

/** Shows the site that the URL names in place of the overview, or the overview if it names none. */
function followUrl() {
  const name = siteInUrl();
  if (!name && !siteView) return;
  siteView = name ? { name, usageSpan: 1, pathSpan: 1, nextMeasuring: 0 } : null;
  document.body.classList.toggle("of-site", Boolean(name));
  byId("site").hidden = !name;
  showSite();
  if (!name) return;
  scrollTo(0, 0);
  // The link that was followed has gone with the overview, and has taken the focus with it.
  byId("site").focus({ preventScroll: true });
}

function addChoices(id, spans, field) {
  const choice = ({ name }, i) => {
    const button = element("button", "", name);
    button.addEventListener("click", () => {
      siteView[field] = i;
      showSite();
    });
    return button;
  };
  byId(id).append(...spans.map(choice));
}

addChoices("site-spans", USAGE_SPANS, "usageSpan");
addChoices("site-path-spans", PATH_SPANS, "pathSpan");
byId("site-more-paths").addEventListener("click", () => {
  siteView.showsAllPaths = true;
  showSite();
});
addEventListener("resize", showSite);
addEventListener("hashchange", followUrl);
followUrl();
