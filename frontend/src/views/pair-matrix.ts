/** Two symmetric matrices in one square: one in each triangle, with the nodes on the diagonal. */
import type { Scope } from "../context";
import type { Pair } from "../solver/types";
import { assign, pool, setText, svg, translate } from "./dom";
import { createDisc, paintDiscs } from "./node";
import { clamp, formatNumber } from "./numbers";
import { pairList, type PairEntry, type PairGestures, type PairsView } from "./pairs";
import { panel } from "./panel";

export interface Cell extends PairEntry {
  below: number;
  above: number;
  /** How strongly the upper cell is shaded, from 0 to 1. */
  weight: number;
}

const WIDEST_CELL = 76;
const LOWEST_WRITTEN_CELL = 12;

/** The number to as many digits as fit, or nothing. */
function fitted(value: number, characters: number): string {
  const forms = [3, 2, 1].map((digits) => formatNumber(value, digits));
  return (
    [...forms, ...forms.map((form) => form.replace(/^(−?)0\./, "$1."))].find(
      (form) => form.length <= characters,
    ) ?? ""
  );
}

/** Move within the upper triangle, sliding along the diagonal on meeting it. */
function step([k, l]: Pair, dx: number, dy: number, n: number): Pair | undefined {
  let [row, column] = [k - dy, l + dx];
  if (row === column) [row, column] = dx ? [row - 1, column] : [row, column + 1];
  return row >= 0 && column < n ? [row, column] : undefined;
}

export function pairMatrix(scope: Scope, title: string, gestures: PairGestures): PairsView<Cell> {
  const view = panel(scope, title, () => last && draw(...last));
  const parts = () => [
    svg("rect", { class: "kw-below" }),
    svg("rect", { class: "kw-above" }),
    svg("text"),
    svg("text", { class: "kw-reading" }),
  ];
  const list = pairList(title, gestures, parts, step);
  const diagonal = svg("g", { class: "kw-diagonal", "aria-hidden": "true" });
  view.canvas.append(list.root, diagonal);
  view.root.classList.add("kw-matrix");
  let last: Parameters<PairsView<Cell>["draw"]> | undefined;
  let marked: Pair | null = null;

  const draw: PairsView<Cell>["draw"] = (network, entry) => {
    last = [network, entry];
    const n = network.nodes.length;
    const across = Math.min(view.size.width / n, WIDEST_CELL);
    const down = Math.min((view.size.height - 6) / n, across);
    const left = (view.size.width - n * across) / 2;
    const top = (view.size.height - n * down) / 2 + 1;
    const middle = (row: number, column: number) => ({
      x: left + (column + 0.5) * across,
      y: top + (row + 0.5) * down,
    });
    const gap = clamp(down / 12, 1, 3);
    const [width, height] = [Math.max(0, across - gap), Math.max(0, down - gap)];
    const box = (row: number, column: number) => {
      const { x, y } = middle(row, column);
      return { x: x - width / 2, y: y - height / 2, width, height, rx: 1.5 * gap };
    };
    const font = clamp(down / 2.2, 9.5, 15);
    const characters = down < LOWEST_WRITTEN_CELL ? 0 : width / (0.6 * font);
    view.note(characters < 2 ? "pick a cell" : "");
    view.canvas.style.setProperty("--kw-font", `${font}px`);

    list.draw(n, entry, ([below, above, lower, upper], cell, [k, l]) => {
      assign(below, box(l, k));
      assign(above, {
        ...box(k, l),
        "fill-opacity": cell.state !== "short" && 0.08 + 0.3 * cell.weight,
      });
      setText(assign(lower, middle(l, k)), fitted(cell.below, characters));
      setText(assign(upper, middle(k, l)), fitted(cell.above, characters));
    });
    const discs = pool(diagonal, n, createDisc);
    paintDiscs(discs, network.nodes, Math.min(13, down > 34 ? down / 2 - 7 : down / 2));
    diagonal.classList.toggle("kw-small", down <= 34);
    discs.forEach((disc, i) => {
      const { x, y } = middle(i, i);
      assign(disc, { transform: translate([x, y]) });
    });
    mark(marked);
  };

  function mark(pair: Pair | null): void {
    marked = pair;
    list.mark(pair);
    [...diagonal.children].forEach((disc, i) => assign(disc, { "data-picked": pair?.includes(i) }));
  }

  return { ...view, draw, mark };
}
