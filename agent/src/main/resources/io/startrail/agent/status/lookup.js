/** Longer than the agent waits for a name to resolve. */
const LOOKUP_MILLIS = 50000;
const OUTCOMES = {
  held: ["Held", "good"],
  inline: ["Needs no cache", "good"],
  partly_held: ["Partly held", "warn"],
  withheld: ["Not served", "warn"],
  fetching: ["Being fetched", "blue"],
  indexing: ["Not known yet", ""],
  denied: ["Denied", "bad"],
  evicted: ["Evicted", "warn"],
  purged: ["Purged", "warn"],
  no_such_path: ["No such path", "bad"],
  unresolved: ["Not resolved", "bad"],
};

const lookupBox = element("input");
const lookupAnswer = element("div");
let latestLookup = 0;

/** In the reader's own time zone, with the agent's UTC a hover away. */
function moment(time) {
  const local = new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });
  const shown = element("time", "", local);
  shown.dateTime = shown.title = time;
  return shown;
}

/** A stranger may have chosen it, and must not turn the text around it. */
const wholePath = (path) => copyable(path, element("bdi", "", element("code", "", path)));

/** Times become local, and CIDs short. */
function lookupSentence(sentence) {
  const parts = sentence
    .split(/(?<= at | before )(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ)/)
    .flatMap((part, i) => (i % 2 ? [moment(part)] : withShortIdentifiers(part, 10)));
  return element("p", "", ...parts);
}

function lastReadLine({ reader, over, time }) {
  const who = identifier(reader, over === "http" ? Infinity : 0);
  return element("p", "", who, ` over ${over === "http" ? "HTTP" : "Bitswap"}, `, moment(time));
}

function lookupFacts({ path, resolved, stoppedAt, cid, file, readers, demand, partOf, lastReads }) {
  const sites = new Map(partOf.filter((part) => part.site).map((part) => [part.site, part.label ?? part.site]));
  const facts = [
    resolved && resolved !== path && ["Leads to", [wholePath(resolved)]],
    cid && [stoppedAt ? "Missing block" : "CID", [identifier(cid, Infinity)]],
    file && file.cid !== cid && ["File", [identifier(file.cid, 10, lookupHref(file.cid))]],
    file?.path && file.path !== resolved && ["Found at", [wholePath(file.path)]],
    sites.size && ["Site", [...sites].map(([name, title]) => element("p", "", link(siteHref(name), title)))],
    file && ["Held", [`${bytes(file.heldBytes)} of ${bytes(file.size)} (${heldShare(file)}), in ${counted(file.heldBlocks, "block")}`]],
    readers && ["Served", [bytes(readers.servedBytes)]],
    cid && ["Demand", [count(demand)]],
    lastReads.length && ["Last read by", lastReads.map(lastReadLine)],
  ];
  return facts.filter(Boolean).flatMap(([name, parts]) => fact(name, ...parts));
}

function answerParts(answer) {
  const isPartlyDenied = answer.reason === "partly_held" && answer.leftOut > 0;
  const [outcome, tone] = isPartlyDenied ? ["Partly denied", "warn"] : (OUTCOMES[answer.reason] ?? ["Not held", ""]);
  return [
    element("h3", "", element("span", `pill ${tone}`, outcome), " ", wholePath(answer.path)),
    element("div", "sentences", ...[answer.explanation, ...answer.details].map(lookupSentence)),
    element("dl", "facts", ...lookupFacts(answer)),
    element("p", "label", "Looked up ", moment(new Date().toISOString())),
  ];
}

/** An answer is not refreshed by itself, since each may read megabytes of the audit log. */
async function lookUp(text) {
  const asked = ++latestLookup;
  lookupBox.value = text;
  lookupAnswer.hidden = !text;
  if (!text) return;
  lookupAnswer.replaceChildren(element("p", "label", "Looking it up…"));
  byId("lookup").scrollIntoView({ block: "nearest" });
  const parts = await get(`api/why?q=${encodeURIComponent(text)}`, LOOKUP_MILLIS)
    .then(answerParts)
    .catch((error) => [element("p", "wrong", `No answer: ${error.message}.`)]);
  if (asked === latestLookup) lookupAnswer.replaceChildren(...parts);
}

const textInAddress = () => new URLSearchParams(location.hash.slice(1)).get("lookup") ?? "";

function buildLookupForm() {
  const label = element("label", "", "Look up");
  label.htmlFor = lookupBox.id = "lookup-text";
  Object.assign(lookupBox, { type: "search", placeholder: "A CID, a path, a name or a link", maxLength: 4096, spellcheck: false, autocapitalize: "off" });
  lookupAnswer.id = "lookup-answer";
  lookupAnswer.setAttribute("aria-live", "polite");
  const form = element("form", "", label, lookupBox, element("button", "", "Go"));
  form.setAttribute("role", "search");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const text = lookupBox.value.trim();
    if (text === textInAddress()) lookUp(text);
    else location.hash = text ? lookupHref(text) : "";
  });
  byId("lookup").append(form, lookupAnswer);
}

buildLookupForm();
addEventListener("hashchange", () => lookUp(textInAddress()));
lookUp(textInAddress());
