// An SVG element that is drawn again and again. It reuses its children, since making and styling new
// ones is most of what a redraw would cost.
import { setText, svg } from "../common/dom.js";

export class Layer {
  next = 0;

  /** @param {Record<string, string>} attributes */
  constructor(attributes = {}) {
    this.element = svg("svg", attributes);
  }

  /** What is put from now on takes the place of what is there. */
  rewind() {
    this.next = 0;
  }

  /** Removes what has not been replaced. */
  trim() {
    while (this.element.childElementCount > this.next) this.element.lastChild?.remove();
  }

  clear() {
    this.rewind();
    this.trim();
  }

  /** Marks of one tag and class must have the same attributes. @param {string} tag @param {string} style @param {Record<string, string | number>} attributes */
  put(tag, style, attributes, text = "") {
    const old = this.element.children.item(this.next++);
    const mark =
      old?.localName === tag && old.getAttribute("class") === style
        ? old
        : svg(tag, { class: style });
    assign(mark, attributes);
    setText(mark, text);
    if (!old) this.element.append(mark);
    else if (old !== mark) old.replaceWith(mark);
    return mark;
  }

  /** Cuts off what is outside the box. @param {number[]} box left, top, width and height */
  clip(box) {
    const [x, y, width, height] = box;
    assign(this.element, { x, y, width, height, viewBox: box.join(" ") });
  }
}

/** @param {Element} element @param {Record<string, string | number>} attributes */
function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes))
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
}
