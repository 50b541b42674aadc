/** An oscillator's disc, the same in the graph and on the circle. */
import { labelText, type NetworkNode } from "../network";
import { ramp, shades } from "./colour";
import { assign, setText, svg } from "./dom";
import { formatNumber } from "./numbers";

const SMALLEST_LABELLED_RADIUS = 8;

export function createDisc(index: number): SVGGElement {
  return svg(
    "g",
    { class: "kw-node", "data-node": index },
    svg("circle", { class: "kw-reach" }),
    svg("circle", { class: "kw-ring" }),
    svg("circle", { class: "kw-disc" }),
    svg("text", { "aria-hidden": "true" }),
    svg("title"),
  );
}

/**
 * Size, colour and label the discs. A label too long for its disc is cut short, or, with
 * `captions`, written underneath. The tooltip always has all of it.
 */
export function paintDiscs(
  discs: SVGGElement[],
  nodes: Pick<NetworkNode, "label" | "omega">[],
  radius: number,
  captions = false,
): void {
  const shade = shades(nodes.map((node) => node.omega));
  discs.forEach((element, i) => {
    const [reach, ring, disc, text, title] = element.children;
    const label = labelText(nodes[i].label);
    const letters = [...label];
    const below = captions && letters.length > 2;
    const room = below ? 12 : 2;
    const short = letters.length > room ? `${letters.slice(0, room - 1).join("")}…` : label;
    assign(reach, { r: radius + 8 });
    assign(ring, { r: radius + 4 });
    assign(disc, { r: radius, fill: ramp(shade[i]) });
    assign(text, { class: below && "kw-caption", y: below ? radius + 13 : 0 });
    setText(text, radius < SMALLEST_LABELLED_RADIUS ? "" : short);
    setText(title, `${label}: ω = ${formatNumber(nodes[i].omega, 4)}`);
  });
}
