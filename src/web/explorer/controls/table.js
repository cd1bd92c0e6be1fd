// The table of counts. The service reads it, so a file is sent as the bytes that it is until it is edited.
import { byId } from "../../common/dom.js";
import { short } from "../../common/numbers.js";
import { endGesture, isOn, state, update } from "../state.js";

/** A text box crawls with more, so such a file is shown in part, and cannot be edited. */
const MOST_EDITABLE_BYTES = 2 << 20;

const box = byId("table");
/** The user's own table, and what the box shows of it. The example never replaces it. */
let own = { table: /** @type {Blob | string} */ (""), text: "", whole: true };
let showsExample = false;
/** @type {import("../api.js").Rows | null} */
let adopted = null;

/** The counts of the fit whose values went to the sliders. */
export const adoptedCounts = () => (isOn("ui.counts") ? adopted : null);

/** @param {import("../api.js").Rows} counts */
export function adoptCounts(counts) {
  adopted = counts;
}

/** A run of our own solver, with 10% noise from a fixed seed. @param {import("../main.js").Ask} ask */
async function simulate(ask) {
  /** @type {import("../api.js").Run} */
  const { t, series } = await ask(
    "trajectory:example",
    "alpha=0.6&beta=0.03&gamma=0.9&delta=0.025&prey0=30&predator0=5&t1=30&steps=30",
  );
  let seed = 12345;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
  const noisy = (/** @type {number} */ x) =>
    short(
      x * Math.exp(0.1 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())),
      3,
    );
  const rows = t.map((year, k) => `${year},${noisy(series.prey[k])},${noisy(series.predator[k])}`);
  return [
    "# Simulated by predprey, with seeded 10% noise. Not real counts.",
    "year,prey,predator",
    ...rows,
  ].join("\n");
}

/** @param {string} [example] else the user's own table */
function showText(example) {
  const { text, whole } = example ? { text: example, whole: true } : own;
  showsExample = Boolean(example);
  if (box.value !== text) box.value = text;
  box.readOnly = !whole;
  byId("table-note").hidden = whole;
}

/** @param {import("../main.js").Ask} ask */
export async function currentTable(ask) {
  if (state.has("fit.example")) {
    const example = await simulate(ask);
    showText(example);
    return example;
  }
  if (showsExample) showText();
  return own.table;
}

/** @param {Uint8Array} bytes */
function decode(bytes) {
  const zero = bytes.subarray(0, 200).indexOf(0);
  if (bytes[0] + bytes[1] === 0xff + 0xfe || zero >= 0) {
    const little = bytes[0] === 0xff || (bytes[0] !== 0xfe && zero % 2 === 1);
    return new TextDecoder(little ? "utf-16le" : "utf-16be").decode(bytes);
  }
  const [unicode, japanese, western] = ["utf-8", "shift_jis", "windows-1252"].map((name) =>
    new TextDecoder(name).decode(bytes),
  );
  if (!unicode.includes("\ufffd")) return unicode;
  return !japanese.includes("\ufffd") && /[\u3041-\u9fff]{2}/.test(japanese) ? japanese : western;
}

/** Another table has other columns. */
const columnChoices = () =>
  Object.fromEntries(
    [...state.keys()]
      .filter((name) => /^fit\.(?!loss$|hold$|min\.|max\.)/.test(name))
      .map((name) => [name, null]),
  );

/** @param {File | undefined} file */
async function open(file) {
  if (!file) return;
  const whole = file.size <= MOST_EDITABLE_BYTES;
  const bytes = new Uint8Array(await file.slice(0, whole ? file.size : 20000).arrayBuffer());
  // A link may have chosen the columns of the table that is still to come.
  const changes = own.table || showsExample ? columnChoices() : {};
  own = { table: file, text: decode(bytes), whole };
  showText();
  byId("file").value = "";
  update({ ...changes, "ui.view": "fit", "fit.example": null });
}

box.oninput = () => {
  own = { table: box.value.trim() && box.value, text: box.value, whole: true };
  showsExample = false;
  update({ "fit.example": null }, { dragging: true });
};
box.onchange = endGesture;
byId("open").onclick = () => byId("file").click();
byId("file").onchange = () => open(byId("file").files?.[0]);
byId("example").onclick = () => update({ ...columnChoices(), "fit.example": 1 });
addEventListener(
  "dragover",
  (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
);
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
});
