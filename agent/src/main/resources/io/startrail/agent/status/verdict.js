const LEVELS = {
  good: { tone: "good", colour: "#0f9d73", mark: "M9 17l5 5 9-11" },
  unknown: { tone: "", colour: "#7b839c", mark: "M9 16h.1M16 16h.1M23 16h.1" },
  warning: { tone: "warn", colour: "#d98200", mark: "M16 8v10M16 24v.1" },
  bad: { tone: "bad", colour: "#d63045", mark: "M10 10l12 12M22 10L10 22" },
};

/** Each level has its own shape, for those who cannot tell the colours apart. */
function iconOf({ colour, mark }) {
  const drawing = `<circle cx="16" cy="16" r="16" fill="${colour}"/><path d="${mark}" fill="none" stroke="#fff" stroke-width="4" stroke-linecap="round" stroke-linejoin="round"/>`;
  return `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">${drawing}</svg>`)}`;
}

/** The one verdict that the agent cannot give itself. */
function silentAgent(error) {
  const text = `The agent is not answering (${error.message}), so the figures below are old.`;
  const advice = "Check that the node is running. This page keeps trying.";
  return { level: "bad", headline: "Not answering", statements: [{ level: "bad", text, advice }], problems: [] };
}

/** Only a change is written, as a screen reader speaks each new headline. */
function showHeadline(level, headline) {
  if (byId("verdict").dataset.level === level && byId("headline").textContent === headline) return;
  document.title = `${headline} · Startrail`;
  byId("tab-icon").href = byId("verdict-icon").src = iconOf(LEVELS[level]);
  byId("verdict").dataset.level = level;
  byId("verdict").className = `card ${LEVELS[level].tone}`;
  byId("headline").textContent = headline;
}

function showVerdict({ level, headline, statements, problems }) {
  const statementItem = ({ level, text, advice }) =>
    element("li", LEVELS[level]?.tone, ...withShortIdentifiers(text, 10, shortened), advice ? element("p", "advice", advice) : "");
  showHeadline(level, headline);
  replaceUnlessSelected(byId("statements"), statements.map(statementItem));
  replaceUnlessSelected(byId("problems"), problems.map((line) => element("li", "", ...withShortIdentifiers(line, Infinity))));
  byId("problems").hidden = problems.length === 0;
}
