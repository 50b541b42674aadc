/** The editor's keys. The arrows belong to the nodes themselves. */
import { neighbours } from "../network";
import type { Board } from "./board";
import type { Desk } from "./desk";

/** Undo and redo work anywhere in `root` but in a text box. Other keys need the board's focus. */
export function listenToKeys(
  root: HTMLElement,
  desk: Desk,
  board: Board,
  rename: () => void,
): void {
  function step(by: number): void {
    const n = desk.network.nodes.length;
    const from = desk.selection[0] ?? (by > 0 ? -1 : 0);
    desk.select((from + by + n) % n);
  }

  /** Go through a node's edges, and then back to the node. */
  function nextEdge(): void {
    const [node = 0, other = -1] = desk.selection;
    const next = neighbours(desk.network, node).find((neighbour) => neighbour > other);
    if (next === undefined) desk.select(node);
    else desk.select(node, next);
  }

  function join(): void {
    const { selection, joining } = desk;
    if (selection.length !== 1) return;
    if (joining === undefined) desk.joinFrom(selection[0]);
    else desk.join(joining, selection[0]);
  }

  const remove = () => desk.remove(...desk.selection);
  const commands: Record<string, (() => void) | undefined> = {
    a: board.addNode,
    n: () => step(1),
    p: () => step(-1),
    e: nextEdge,
    j: join,
    enter: join,
    " ": join,
    delete: remove,
    backspace: remove,
    escape: () => (desk.joining === undefined ? desk.select() : desk.joinFrom()),
  };

  root.addEventListener("keydown", (event) => {
    const target = event.target as Element;
    const key = event.key.toLowerCase();
    const onBoard = board.graph.canvas.contains(target);
    if (event.altKey || target.matches("input[type=text], textarea")) return;
    const opens = key === "f2" || (key === "enter" && desk.joining === undefined);
    let command = onBoard ? (opens ? rename : commands[key]) : undefined;
    if (event.ctrlKey || event.metaKey) {
      const way = key === "y" || event.shiftKey ? "redo" : "undo";
      command = key === "y" || key === "z" ? () => desk.travel(way) : undefined;
    }
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    command();
    if (command !== rename && (onBoard || !target.checkVisibility?.())) board.focus();
  });
}
