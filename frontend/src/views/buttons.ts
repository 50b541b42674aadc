/** Buttons and two-state toggles. */
import { assign, html, svg, type Child } from "./dom";

export function button(content: Child, press: () => void, label?: string): HTMLButtonElement {
  const attributes = { type: "button", class: "kw-button", "aria-label": label, title: label };
  const element = html("button", attributes, content);
  element.addEventListener("click", press);
  return element;
}

export interface Toggle {
  root: HTMLButtonElement;
  set(pressed: boolean): void;
}

/** A press only asks for the other state: the figure shows it by calling `set`. */
export function toggle(content: Child, change: (pressed: boolean) => void): Toggle {
  const root = button(content, () => change(root.getAttribute("aria-pressed") !== "true"));
  const set = (pressed: boolean) => void assign(root, { "aria-pressed": String(pressed) });
  set(false);
  return { root, set };
}

/** A line icon from a path on a 16 by 16 grid. */
export function icon(path: string): SVGSVGElement {
  const attributes = { class: "kw-icon", viewBox: "0 0 16 16", "aria-hidden": "true" };
  return svg("svg", attributes, svg("path", { d: path }));
}
