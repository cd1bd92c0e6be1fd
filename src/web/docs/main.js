// The page /docs: a section for each route of the OpenAPI description.

import { html } from "../common/dom.js";
import { consoleFor } from "./console.js";
import { folded, paragraphs } from "./elements.js";
import { loadDescription, routeOf } from "./openapi.js";
import { fieldList, parameterList } from "./reference.js";

/** @import {Description, Route} from "./openapi.js" */

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const nav = /** @type {HTMLElement} */ (document.querySelector("#routes"));

/** @param {string[]} types */
const mediaTypes = (types) =>
  html("div", { className: "options" }, ...types.map((type) => html("code", {}, type)));

/**
 * @param {Route} route
 * @param {(name: string) => void} add
 */
function referenceFor({ own, shared, bodyTypes, replyTypes, reply }, add) {
  return html(
    "div",
    { className: "reference" },
    own.length > 0 && html("h3", {}, "Parameters"),
    shared.length > 0 &&
      folded(`The model, its values and its start (${shared.length})`, parameterList(shared, add)),
    own.length > 0 && parameterList(own, add),
    bodyTypes.length > 0 && html("h3", {}, "POST body"),
    bodyTypes.length > 0 && mediaTypes(bodyTypes),
    html("h3", {}, "Reply"),
    mediaTypes(replyTypes),
    fieldList(reply),
  );
}

/** @param {Route} route */
function sectionFor(route) {
  const { element, add, run } = consoleFor(route);
  const methods = route.methods.map((name) => html("span", { className: `method ${name}` }, name));
  const section = html(
    "section",
    { id: route.id },
    html(
      "h2",
      {},
      html("a", { className: "anchor", href: `#${route.id}` }, route.path),
      ...methods,
    ),
    html("p", { className: "summary" }, route.summary),
    ...paragraphs(route.description),
    html("div", { className: "columns" }, element, referenceFor(route, add)),
  );
  return { section, run, label: route.path };
}

/**
 * Marks the link of the section that is being read.
 * @param {HTMLElement[]} sections
 * @param {HTMLElement[]} links
 */
function followScrolling(sections, links) {
  const mark = () => {
    const passed = sections.findLastIndex((s) => s.getBoundingClientRect().top < innerHeight / 3);
    const link = links[Math.max(passed, 0)];
    if (link.ariaCurrent) return;
    for (const other of links) other.ariaCurrent = other === link ? "true" : null;
    nav.scrollLeft = link.offsetLeft - (nav.clientWidth - link.clientWidth) / 2;
  };
  addEventListener("scroll", mark, { passive: true });
  mark();
}

/** @param {Description} description */
function show({ info, paths, components }) {
  const routes = Object.entries(paths).map(([path, item]) => sectionFor(routeOf(path, item)));
  const { Problem } = components.schemas;
  const errors = html(
    "section",
    { id: "errors" },
    html("h2", {}, html("a", { className: "anchor", href: "#errors" }, "Errors")),
    ...paragraphs(Problem.description),
    fieldList(Problem),
  );
  const parts = [...routes, { section: errors, label: "Errors" }];
  const sections = parts.map(({ section }) => section);
  const links = parts.map(({ section, label }) => html("a", { href: `#${section.id}` }, label));
  main.append(html("div", { className: "lead" }, ...paragraphs(info.description)), ...sections);
  nav.append(...links);
  followScrolling(sections, links);
  const linked = document.getElementById(location.hash.slice(1));
  if (linked) linked.scrollIntoView();
  else routes[0].run();
}

loadDescription().then(show, (error) =>
  main.append(html("p", { role: "alert" }, `openapi.json could not be loaded (${error}).`)),
);
