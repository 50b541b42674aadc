/** The key to the colours and marks. */
import { frequencyRange, type NetworkDocument } from "../network";
import { ramp, shades } from "./colour";
import { html, setText } from "./dom";
import { formatNumber } from "./numbers";

/** The marks that have a swatch in styles/. */
export type Swatch = "pair" | "common" | "band" | "certified" | "short";

export interface Legend {
  root: HTMLElement;
  draw(network: NetworkDocument): void;
}

/** The scale of ω, followed by the marks named in `keys`. */
export function legend(keys: Partial<Record<Swatch, string>> = {}): Legend {
  const [low, high] = [html("span"), html("span")];
  const bar = html("span", { class: "kw-ramp", role: "img", "aria-label": "up to" });
  const entries = Object.entries(keys).map(([mark, text]) =>
    html("span", {}, html("span", { class: "kw-swatch", "data-mark": mark }), text),
  );
  const scale = html("span", {}, html("var", {}, "ω"), low, bar, high);
  return {
    root: html("div", { class: "kw-legend" }, scale, ...entries),
    draw(network) {
      const [slowest, fastest] = frequencyRange(network);
      // A large common offset needs more digits before the two ends differ.
      const offset = Math.abs(fastest) / (fastest - slowest || Infinity);
      const digits = Math.min(12, 3 + Math.max(0, Math.floor(Math.log10(offset))));
      setText(low, formatNumber(slowest, digits));
      setText(high, formatNumber(fastest, digits));
      const used = shades(network.nodes.map((node) => node.omega));
      const [from, to] = [Math.min(...used), Math.max(...used)];
      const stops = [ramp(from), `${ramp(0)} ${(100 * from) / (from - to || 1)}%`, ramp(to)];
      bar.style.background = `linear-gradient(to right, ${stops.join(", ")})`;
    },
  };
}
