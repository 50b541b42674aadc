/** An oscillator's disc, the same in the graph and on the circle. */
import { labelText, type NetworkNode } from "../network";
import { ramp, shades } from "./colour";
import { assign, setText, svg } from "./dom";
import { formatNumber } from "./numbers";

const SMALLEST_LABELLED_RADIUS = 8;
const LONGEST_CAPTION = 12;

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

/** Whether a label is too long for its disc. */
export function isLong(label: NetworkNode["label"]): boolean {
  return [...labelText(label)].length > 2;
}

/** Whether a label is too long even for a caption. */
export function isCut(label: NetworkNode["label"]): boolean {
  return [...labelText(label)].length > LONGEST_CAPTION;
}

/**
 * Size, colour and label the discs. A long label is cut to its initial, or, given `sides`, written
 * above (−1) or below (1) the disc. The tooltip always has all of it.
 */
export function paintDiscs(
  discs: SVGGElement[],
  nodes: Pick<NetworkNode, "label" | "omega">[],
  radius: number,
  sides?: number[],
): void {
  const shade = shades(nodes.map((node) => node.omega));
  discs.forEach((element, i) => {
    const [reach, ring, disc, text, title] = element.children;
    const label = labelText(nodes[i].label);
    const letters = [...label];
    const long = isLong(nodes[i].label);
    const side = long ? (sides?.[i] ?? 0) : 0;
    const caption = isCut(label) ? `${letters.slice(0, LONGEST_CAPTION - 1).join("")}…` : label;
    const short = long && !side ? letters[0] : caption;
    assign(reach, { r: radius + 8 });
    assign(ring, { r: radius + 4 });
    assign(disc, { r: radius, fill: ramp(shade[i]) });
    assign(text, { class: side !== 0 && "kw-caption", y: side * (radius + 13) });
    setText(text, radius < SMALLEST_LABELLED_RADIUS ? "" : short);
    setText(title, `${label}: ω = ${formatNumber(nodes[i].omega, 4)}`);
  });
}
