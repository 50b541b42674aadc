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

/** Each frequency's place in [−1, 1], with their mean at 0; all 0 if they agree. */
export function shades(omega: number[]): number[] {
  // Measured from the first, equal frequencies leave no rounding error to be coloured.
  const mean = omega.reduce((sum, value) => sum + (value - omega[0]), 0) / omega.length;
  const offsets = omega.map((value) => value - omega[0] - mean);
  const widest = Math.max(...offsets.map(Math.abs)) || 1;
  return offsets.map((offset) => offset / widest);
}
