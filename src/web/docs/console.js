// A route's request, to edit and run.

import { html } from "../common/dom.js";
import { choices } from "./elements.js";
import { choicesOf } from "./reference.js";
import { readReply } from "./reply.js";
import { asText, callOf, curlLine, send } from "./request.js";

/**
 * @import {Example, Route, Schema} from "./openapi.js"
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Field
 */

const VERBATIM = { spellcheck: false, autocapitalize: "off" };

/**
 * @param {string} name
 * @param {string} value
 * @param {Schema | undefined} schema
 * @returns {Field}
 */
function fieldFor(name, value, schema) {
  if (name === "equations") return html("textarea", { ...VERBATIM, value, rows: 3 });
  const options = schema?.type === "boolean" ? ["true", "false"] : schema?.enum;
  const placeholder = asText(schema?.default ?? schema?.examples?.[0] ?? choicesOf(schema));
  if (!options) return html("input", { ...VERBATIM, value, placeholder });
  const selected = value || asText(schema?.default);
  return html("select", {}, ...options.map((o) => html("option", { selected: o === selected }, o)));
}

/**
 * The parameters' rows.
 * @param {Route} route
 * @param {() => void} changed
 */
function editorFor(route, changed) {
  const parameters = [...route.own, ...route.shared];
  /** @type {Map<string, Field>} */
  const fields = new Map();
  const rows = html("div", { className: "rows" });

  /** @param {string} name */
  function put(name, value = "") {
    const field = fieldFor(name, value, parameters.find((p) => p.name === name)?.schema);
    const remove = html("button", { type: "button", ariaLabel: `Remove ${name}` }, "×");
    const row = html("div", {}, html("label", {}, html("span", {}, name), field), remove);
    field.ariaLabel = name;
    remove.onclick = () => {
      row.remove();
      fields.delete(name);
      adder.focus();
      changed();
    };
    fields.set(name, field);
    rows.append(row);
    return field;
  }

  /** @param {string} name */
  function add(name) {
    (fields.get(name) ?? put(name)).focus();
    changed();
  }

  const names = html("datalist", { id: `${route.id}-names` });
  names.append(...parameters.map(({ name }) => html("option", { value: name })));
  const label = "Add a parameter";
  const adder = html("input", { ...VERBATIM, placeholder: `${label}…`, ariaLabel: label });
  adder.setAttribute("list", names.id);
  adder.onchange = () => {
    const name = adder.value.trim();
    adder.value = "";
    if (name) add(name);
  };
  adder.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    adder.dispatchEvent(new Event("change"));
  };

  /** @param {Example["values"]} values */
  function load(values) {
    fields.clear();
    rows.replaceChildren();
    for (const [name, value] of Object.entries(values)) put(name, asText(value));
  }

  return {
    element: parameters.length > 0 && html("div", {}, rows, adder, names),
    fields,
    add,
    load,
  };
}

/** @param {Route} route */
export function consoleFor(route) {
  let method = route.methods[0];
  let running = new AbortController();
  const editor = editorFor(route, showCurl);
  const takesTable = route.examples[0].table !== undefined;
  const table = html("textarea", { ...VERBATIM, rows: 8, ariaLabel: "The table" });
  const curl = html("pre", { className: "curl", tabIndex: 0 });
  const status = html("p", { className: "status", role: "status" });
  const reply = html("div", { className: "reply" });

  function call(by = method) {
    /** @type {[string, string][]} */
    const values = [...editor.fields].map(([name, field]) => [name, field.value]);
    return callOf(route, { method: by, values, table: takesTable ? table.value : undefined });
  }

  function showCurl() {
    curl.textContent = curlLine(call());
  }

  /** @param {Example} example */
  function load(example) {
    editor.load(example.values);
    table.value = example.table ?? "";
    showCurl();
  }

  async function run() {
    running.abort();
    running = new AbortController();
    const { signal } = running;
    const { url } = call("GET");
    const began = performance.now();
    status.replaceChildren("Running…");
    reply.replaceChildren();
    try {
      const result = await readReply(await send(call(), signal), began, url);
      if (signal.aborted) return;
      status.replaceChildren(...result.status);
      reply.replaceChildren(result.body);
      for (const [name, field] of editor.fields)
        field.ariaInvalid = String(result.faulty.includes(name));
    } catch (error) {
      if (!signal.aborted) status.replaceChildren(`The service did not answer (${error}).`);
    }
  }

  const summaries = route.examples.map((example) => example.summary);
  const form = html(
    "form",
    { className: "console", ariaLabel: `Try ${route.path}`, oninput: showCurl },
    summaries.length > 1 &&
      choices("Examples", summaries, (index) => {
        load(route.examples[index]);
        run();
      }),
    editor.element,
    takesTable && table,
    curl,
    html(
      "div",
      { className: "actions" },
      html("button", { className: "run" }, "Run"),
      route.methods.length > 1 &&
        choices("Method", route.methods, (index) => {
          method = route.methods[index];
          showCurl();
        }),
      copyButton(curl),
    ),
    status,
    reply,
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    run().then(() => reply.scrollIntoView({ block: "nearest" }));
  };
  load(route.examples[0]);
  return { element: form, add: editor.add, run };
}

/**
 * Without HTTPS there is no clipboard, and it only selects the text.
 * @param {HTMLElement} source
 */
function copyButton(source) {
  const button = html("button", { type: "button", className: "copy" }, "Copy curl");
  button.onclick = async () => {
    getSelection()?.selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
  };
  button.onblur = () => button.replaceChildren("Copy curl");
  return button;
}
