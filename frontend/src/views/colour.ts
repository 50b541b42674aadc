/** Blue for slow and orange for fast, as in `kurawidgets.plots`: safe for colour blindness. */

const SLOW = [90, 165, 224];
const MIDDLE = [233, 230, 223];
const FAST = [240, 149, 58];

/** The colour of `shade` in [−1, 1]. Dark text reads on all of them, in either theme. */
export function ramp(shade: number): string {
  const end = shade < 0 ? SLOW : FAST;
  const mixed = MIDDLE.map((grey, c) => Math.round(grey + (end[c] - grey) * Math.abs(shade)));
  return `rgb(${mixed.join(" ")})`;
}

/** Each frequency's place from the slowest, −1, to the fastest, 1; all 0 if they agree. */
export function shades(omega: number[]): number[] {
  const low = Math.min(...omega);
  const width = Math.max(...omega) - low;
  return omega.map((value) => (width > 0 ? (2 * (value - low)) / width - 1 : 0));
}
