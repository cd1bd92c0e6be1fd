// Shows a reply: its status, the headers that matter, and its body.
import { html } from "../common/dom.js";

const MOST_ITEMS = 12;
const MOST_CHARACTERS = 40_000;
const LINE = 56;

/**
 * JSON with short values on one line, and long lists of numbers cut.
 * @param {unknown} value
 * @param {string} indent
 * @returns {string}
 */
function layOut(value, indent) {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const deeper = `${indent}  `;
  const list = Array.isArray(value);
  const flat = Object.values(value).every((item) => typeof item !== "object" || item === null);
  if (list && flat) {
    const items = value.slice(0, MOST_ITEMS).map((item) => JSON.stringify(item));
    if (value.length > MOST_ITEMS) items.push(`… ${value.length - MOST_ITEMS} more`);
    return `[${items.join(", ")}]`;
  }
  const parts = Object.entries(value).map(
    ([key, item]) => (list ? "" : `${JSON.stringify(key)}: `) + layOut(item, deeper),
  );
  const [open, close] = list ? "[]" : "{}";
  if (parts.join(", ").length <= LINE) return open + parts.join(", ") + close;
  return `${open}\n${deeper}${parts.join(`,\n${deeper}`)}\n${indent}${close}`;
}

/** @param {string} json */
const coloured = (json) =>
  json.split(/("(?:[^"\\]|\\.)*":?)/).map((part, k) => {
    const className = part.endsWith(":") ? "key" : "string";
    return k % 2 ? html("span", { className }, part) : part;
  });

/**
 * @param {string} svg
 * @param {URL} url
 */
function picture(svg, url) {
  // The page's security policy blocks a bitmap inside an inline SVG, but not inside an image.
  if (svg.includes("<image"))
    return html("img", { className: "plot", src: url.href, alt: "The plot" });
  const holder = html("div", { className: "plot" });
  const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  Object.assign(root.style, { display: "block", width: "100%", height: "auto", maxHeight: "70vh" });
  // A tree of its own keeps its ids from those of the other plots.
  holder.attachShadow({ mode: "open" }).append(root);
  return holder;
}

/**
 * @param {string} type
 * @param {string} text
 * @param {URL} url
 */
function bodyOf(type, text, url) {
  if (type === "image/svg+xml") return picture(text, url);
  const json = type.endsWith("json");
  const whole = json ? layOut(JSON.parse(text), "") : text;
  const shown = whole.length > MOST_CHARACTERS ? `${whole.slice(0, MOST_CHARACTERS)}\n…` : whole;
  return html(
    "pre",
    { className: json ? "json" : "", tabIndex: 0 },
    ...(json ? coloured(shown) : [shown]),
  );
}

/** @param {number} bytes */
const sizeOf = (bytes) => (bytes < 1000 ? `${bytes} B` : `${Math.round(bytes / 1000)} kB`);

/**
 * @param {Response} response
 * @param {number} began when it was asked for
 * @param {URL} url where a GET finds the same
 */
export async function readReply(response, began, url) {
  const blob = await response.blob();
  const milliseconds = Math.round(performance.now() - began);
  const text = await blob.text();
  const type = blob.type.split(";")[0];
  const warnings = response.headers.get("Predprey-Warnings");
  /** @type {{parameter: string}[]} */
  const errors = (type === "application/problem+json" && JSON.parse(text).errors) || [];
  return {
    status: [
      html("b", { className: response.ok ? "good" : "bad" }, String(response.status)),
      html("span", {}, `${type} · ${sizeOf(blob.size)} · ${milliseconds} ms`),
      ...(warnings ? [html("span", { className: "warning" }, `Warnings: ${warnings}`)] : []),
    ],
    body: bodyOf(type, text, url),
    faulty: errors.map((error) => error.parameter),
  };
}
