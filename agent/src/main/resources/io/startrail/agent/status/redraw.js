const CONTROLS = "a[href], button, summary";
let pressed = null;

function holdsSelection(part) {
  const selection = getSelection();
  return !selection.isCollapsed && selection.getRangeAt(0).intersectsNode(part);
}

/** The controls in a part of the page that do what this one does. */
function controlsLike(control, part) {
  const purpose = (each) => each.dataset.copies ?? each.href ?? each.textContent;
  return [...part.querySelectorAll(CONTROLS)].filter((each) => purpose(each) === purpose(control));
}

/**
 * Gives a part of the page new children without disturbing the reader. The part stays as it is
 * while it holds a selection or a click is under way in it, and the focus moves to the new control
 * that stands for the old one.
 */
function replaceUnlessSelected(part, children) {
  part.classList.add("live");
  if (holdsSelection(part) || part.contains(pressed)) return;
  const focused = document.activeElement;
  const place = controlsLike(focused, part).indexOf(focused);
  part.replaceChildren(...children);
  if (place < 0) return;
  const successors = controlsLike(focused, part);
  (successors[place] ?? successors[0])?.focus({ preventScroll: true });
}

/** Each card that holds still for a selection says so. */
function showPauses() {
  const parts = [...document.querySelectorAll(".live")].filter(holdsSelection);
  const cards = new Set(parts.map((part) => part.closest(".card") ?? part));
  for (const sign of document.querySelectorAll(".paused")) {
    if (!cards.delete(sign.parentElement)) sign.remove();
  }
  for (const card of cards) card.append(element("span", "paused pill warn", "Paused while text is selected"));
}

document.addEventListener("selectionchange", showPauses);
document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && document.querySelector(".paused")) getSelection().removeAllRanges();
});
document.addEventListener("pointerdown", ({ target }) => {
  pressed = target;
});
// A context menu swallows the release of its button.
for (const end of ["pointerup", "pointercancel", "contextmenu"]) {
  document.addEventListener(end, () => {
    pressed = null;
  });
}
