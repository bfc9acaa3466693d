"use strict";

/** Children are nodes or text. Nothing on this page is ever parsed as markup. */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function link(href, ...children) {
  const anchor = element("a", "", ...children);
  anchor.href = href;
  return anchor;
}

const tile = (label, figure, detail) =>
  element("div", "card", element("p", "label", label), element("p", "figure", figure), element("p", "label", detail));
const fact = (name, ...parts) => [element("dt", "", name), element("dd", "", ...parts)];

const siteHref = (name) => `#site=${encodeURIComponent(name)}`;
const lookupHref = (text) => `#lookup=${encodeURIComponent(text)}`;

const byId = (id) => document.getElementById(id);
const sum = (byLabel) => Object.values(byLabel).reduce((a, b) => a + b, 0);
const count = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
const rounded = (n) => count(Number(n.toPrecision(3)));
const percent = (share) => `${Math.round(100 * share)}%`;

function bytes(n) {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  let unit = 0;
  for (; n >= 999.5 && unit < units.length - 1; unit++) n /= 1000;
  return `${rounded(n)} ${units[unit]}`;
}

function duration(seconds) {
  const [size, unit] =
    [[86400, "d"], [3600, "h"], [60, "min"]].find(([size]) => seconds >= 2 * size) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit}`;
}
