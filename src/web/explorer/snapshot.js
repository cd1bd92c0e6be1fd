// The figures on screen as one SVG file, which needs neither the page's styles nor its canvases.
import { svg } from "../common/dom.js";

const STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "stroke-opacity",
  "opacity",
  "paint-order",
  "text-anchor",
  "font-size",
  "font-weight",
];

/** A copy whose styles are attributes. @param {Element} original */
function styled(original) {
  const copy = /** @type {Element} */ (original.cloneNode(true));
  const twins = copy.querySelectorAll("path, text");
  original.querySelectorAll("path, text").forEach((element, k) => {
    const style = getComputedStyle(element);
    for (const name of STYLES) twins[k].setAttribute(name, style.getPropertyValue(name));
  });
  return copy;
}

export function snapshot() {
  const figures = /** @type {Element} */ (document.querySelector(".view:not([hidden]) .figures"));
  const whole = figures.getBoundingClientRect();
  const margin = 12;
  /** @param {Element | Range} thing */
  const placeOf = (thing) => {
    const { left, top, width, height } = thing.getBoundingClientRect();
    return { x: left - whole.left + margin, y: top - whole.top + margin, width, height };
  };
  const [width, height] = [whole.width, whole.height].map((side) => side + 2 * margin);
  const page = getComputedStyle(document.body);
  const file = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": page.fontFamily },
    svg("rect", { width, height, fill: page.backgroundColor }),
  );
  // In the page's own document, the security policy would object to an embedded image.
  document.implementation.createDocument(null, null).append(file);
  const parts = "canvas, .plot > svg[role], .swatch, h2, .legend > *";
  for (const element of figures.querySelectorAll(parts)) {
    if (!element.checkVisibility() || element.closest('[aria-pressed="false"]')) continue;
    const style = getComputedStyle(element);
    if (element instanceof HTMLCanvasElement) {
      const drawn = { preserveAspectRatio: "none", "image-rendering": style.imageRendering };
      file
        .appendChild(svg("image", { ...placeOf(element), ...drawn }))
        .setAttribute("href", element.toDataURL());
    } else if (element instanceof SVGElement) {
      const copy = file.appendChild(styled(element));
      for (const [name, value] of Object.entries(placeOf(element)))
        copy.setAttribute(name, String(value));
    } else if (element.lastChild) {
      const words = new Range();
      words.selectNode(element.lastChild);
      const { x, y, height } = placeOf(words);
      const font = {
        fill: style.color,
        "font-size": style.fontSize,
        "font-weight": style.fontWeight,
      };
      file.append(svg("text", { x, y: y + 0.8 * height, ...font }, element.textContent ?? ""));
    }
  }
  return new XMLSerializer().serializeToString(file);
}
