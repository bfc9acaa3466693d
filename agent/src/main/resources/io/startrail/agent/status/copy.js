const COPIED_MILLIS = 2500;
let copiedTimer;

/**
 * Makes what is shown copyable by mouse and by keyboard: it gets a button that copies the text,
 * which may be longer than what is shown.
 */
function copyable(text, shown = element("code", "", text)) {
  const button = element("button", "copy");
  button.type = "button";
  button.title = "Copy";
  button.dataset.copies = text;
  button.setAttribute("aria-label", `Copy ${text}`);
  return element("span", "copyable", shown, button);
}

/** A CID or a key with its middle out of sight. It is a link if there is an href. */
function shortened(text, shownAtStart, href) {
  const middle = element("span", "", text.slice(shownAtStart, -6));
  const parts = text.length > shownAtStart + 7 ? [text.slice(0, shownAtStart), middle, text.slice(-6)] : [text];
  const whole = href ? link(href, ...parts) : element("span", "", ...parts);
  whole.className = "identifier";
  whole.title = text;
  return whole;
}

const identifier = (text, shownAtStart, href) => copyable(text, shortened(text, shownAtStart, href));

/** Peer IDs in a sentence are cut to their end, since they all start alike. */
const withShortIdentifiers = (sentence, shownAtStart = 0, show = identifier) =>
  sentence.split(/(\w{40,})/).map((part, i) => (i % 2 ? show(part, shownAtStart) : part));

/** On plain HTTP from another host, browsers offer only this older way. */
function copyByCommand(text, shown) {
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  // Some browsers copy nothing unless something is selected.
  getSelection().selectAllChildren(shown);
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (copied) getSelection().removeAllRanges();
  return copied;
}

async function copyFrom(button) {
  const text = button.dataset.copies;
  const byClipboard = navigator.clipboard && (await navigator.clipboard.writeText(text).then(() => true, () => false));
  const copied = byClipboard || copyByCommand(text, button.previousElementSibling);
  byId("copied").textContent = copied ? `Copied ${text}` : "The browser would not copy it. It is selected, so press Ctrl+C.";
  clearTimeout(copiedTimer);
  copiedTimer = setTimeout(() => byId("copied").replaceChildren(), COPIED_MILLIS);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("button.copy")) copyFrom(target);
});
