/** A line of words over a track, on which one stretch is filled and one point is marked. */
import { assign, html, setText } from "./dom";
import { clamp } from "./numbers";

export interface Reading {
  name: string;
  detail: string;
  /** An "open" stretch is hatched, so that colour is not all that tells it from the others. */
  tone: "good" | "open" | "mark";
  /** Places on the track, from 0 to 1. */
  from: number;
  to: number;
  point: number;
}

export function gauge(): { root: HTMLElement; show(reading: Reading): void } {
  const [name, detail] = [html("strong"), html("span")];
  const track = html("div", { class: "kw-criterion-track" });
  const root = html("div", { class: "kw-criterion", role: "listitem" }, name, " ", detail, track);
  return {
    root,
    show(reading) {
      assign(root, { "data-tone": reading.tone });
      setText(name, reading.name);
      setText(detail, reading.detail);
      for (const place of ["from", "to", "point"] as const) {
        track.style.setProperty(`--kw-${place}`, `${100 * clamp(reading[place], 0, 1)}%`);
      }
    },
  };
}
