// The gallery of lessons, and the banner of the one that is open.
import { byId, html, icon, refill, setText } from "../common/dom.js";
import { LESSONS } from "./lesson-list.js";
import { state, update } from "./state.js";

const gallery = /** @type {HTMLDialogElement} */ (document.getElementById("gallery"));

/** @param {import("./lesson-list.js").Lesson} lesson */
function begin(lesson) {
  gallery.close();
  update({ ...lesson.state, "ui.lesson": lesson.id }, { fresh: true });
  scrollTo(0, 0);
}

export function showLesson() {
  const index = LESSONS.findIndex(({ id }) => id === state.get("ui.lesson"));
  const lesson = LESSONS[index];
  byId("lesson").hidden = !lesson;
  document.title = `${lesson ? `${lesson.title} · ` : ""}predprey explorer`;
  if (!lesson) return;
  setText(byId("lesson-title"), lesson.title);
  setText(byId("lesson-count"), `Lesson ${index + 1} of ${LESSONS.length}`);
  setText(byId("lesson-text"), lesson.text);
  const tries = Object.entries(lesson.tries ?? {}).map(([label, changes]) => ({
    label,
    changes,
    pressed: Object.entries(changes).every(([name, value]) => state.get(name) === String(value)),
  }));
  refill(byId("lesson-tries"), tries, () =>
    tries.map(({ label, changes, pressed }, k) =>
      html(
        "button",
        { id: `try-${k}`, ariaPressed: String(pressed), onclick: () => update(changes) },
        label,
      ),
    ),
  );
  byId("lesson-next").onclick = () => begin(LESSONS[(index + 1) % LESSONS.length]);
}

byId("cards").append(
  ...LESSONS.map((lesson) => {
    const title = html("b", {}, icon(String(lesson.state["ui.view"] ?? "run")), lesson.title);
    return html(
      "button",
      { id: `card-${lesson.id}`, className: "card", onclick: () => begin(lesson) },
      title,
      html("span", { className: "summary" }, lesson.text),
    );
  }),
);
byId("lessons").onclick = () => gallery.showModal();
byId("lesson-close").onclick = () => update({ "ui.lesson": null });
// A click beside a dialog lands on the dialog itself.
for (const dialog of document.querySelectorAll("dialog"))
  dialog.onclick = ({ target }) => {
    if (target === dialog || (target instanceof Element && target.closest(".close")))
      dialog.close();
  };
