/** Blue for slow, grey for the mean and orange for fast: distinct in each common colour blindness. */

const SLOW = [86, 168, 232];
const MEAN = [230, 228, 222];
const FAST = [242, 154, 56];

/** The colour of `shade` in [−1, 1]. Dark text reads on all of them, in either theme. */
export function ramp(shade: number): string {
  const end = shade < 0 ? SLOW : FAST;
  const mixed = MEAN.map((mean, c) => Math.round(mean + (end[c] - mean) * Math.abs(shade)));
  return `rgb(${mixed.join(" ")})`;
}

/** Each frequency's distance from the mean, scaled into [−1, 1]. */
export function shades(omega: number[]): number[] {
  const offsets = omega.map((value) => value - omega[0]);
  const mean = offsets.reduce((sum, value) => sum + value, 0) / omega.length;
  const reach = Math.max(...offsets.map((value) => Math.abs(value - mean)));
  return offsets.map((value) => (reach > 0 ? (value - mean) / reach : 0));
}
