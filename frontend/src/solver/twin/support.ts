/** The twin of `core/support.py`: n |ω_k − ω_l| ≤ S_kl sin D for every pair k, l. */
import type { Net, Pair } from "../types";

/** Relative tolerance of every comparison. Optimal couplings sit on equality and must certify. */
export const RTOL = 1e-9;

export function couplingMatrix({ omega, edges }: Net): number[][] {
  const K = omega.map(() => omega.map(() => 0));
  for (const [i, j, strength] of edges) K[i][j] = K[j][i] = strength;
  return K;
}

/** S_kl = 2 K_kl + Σ_m min(K_km, K_lm), with 0 on the diagonal. */
export function supportMatrix(net: Net): number[][] {
  const K = couplingMatrix(net);
  const S = K.map((row) => row.map(() => 0));
  for (let k = 0; k < K.length; k++) {
    for (let l = 0; l < k; l++) {
      let support = 2 * K[k][l];
      for (let m = 0; m < K.length; m++) support += Math.min(K[k][m], K[l][m]);
      S[k][l] = S[l][k] = support;
    }
  }
  return S;
}

/** The paper's P: the support when every edge has coupling 1. */
export function overlapMatrix({ omega, edges }: Net): number[][] {
  return supportMatrix({ omega, edges: edges.map(([i, j]) => [i, j, 1]) });
}

/** n·gap / support, where a gap of 0 or less asks nothing, even of no support (Remark 3). */
export function ratio(gap: number, support: number, n: number): number {
  return gap > 0 ? (n * gap) / support : 0;
}

const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, b));

/** The largest ratio and its pair, faster first. Ties go to the larger gap, then to node order. */
export function worstPair(omega: number[], S: number[][]): { ratio: number; pair: Pair | null } {
  const n = omega.length;
  if (omega.every((w) => w === omega[0])) return { ratio: 0, pair: null };
  const gaps = omega.flatMap((fast) => omega.map((slow) => fast - slow));
  const ratios = S.flat().map((support, at) => ratio(gaps[at], support, n));
  const worst = largest(ratios);
  const tied = gaps.map((gap, at) => (ratios[at] >= worst * (1 - RTOL) ? gap : -Infinity));
  const widest = largest(tied);
  const first = tied.findIndex((gap) => gap >= widest * (1 - RTOL));
  return { ratio: worst, pair: [Math.floor(first / n), first % n] };
}
