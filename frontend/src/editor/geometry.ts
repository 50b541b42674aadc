/** Where things are on the board, in pixels. */
import type { Point } from "../views/dom";
import { clamp } from "../views/numbers";

export function distance([x, y]: Point, [u, v]: Point): number {
  return Math.hypot(x - u, y - v);
}

export function distanceToSegment(point: Point, [x, y]: Point, [u, v]: Point): number {
  const [dx, dy] = [u - x, v - y];
  const share = clamp(((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return distance(point, [x + share * dx, y + share * dy]);
}

/** The first of the items with the highest score. */
export function best<T>(items: T[], score: (item: T) => number): T {
  const scores = items.map(score);
  return items[scores.indexOf(scores.reduce((a, b) => Math.max(a, b), -Infinity))];
}

/** Twelve points round a centre, starting on its right. */
export function around([x, y]: Point, reach: number): Point[] {
  return Array.from({ length: 12 }, (_, i) => [
    x + reach * Math.cos((i * Math.PI) / 6),
    y - reach * Math.sin((i * Math.PI) / 6),
  ]);
}
