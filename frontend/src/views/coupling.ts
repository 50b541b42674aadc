/** The K slider of a `CoupledFigure`, which scales all couplings by one factor. */
import type { Context } from "../context";
import { strongest, withCouplings, type NetworkDocument } from "../network";
import type { FieldOptions } from "./field";
import { roundUp } from "./numbers";
import { slider, type Slider } from "./slider";

export interface Coupled {
  network: NetworkDocument;
  t_end: number | null;
  /** Chosen in Python, and constant while only K moves. */
  _scale: { shares: number[]; top: number; tEnd: number };
}

/** The least round number that reaches `value`, for the end of a slider or an axis. */
export const roundEnd = (value: number) => roundUp(value, [1, 2, 3, 4, 5, 6, 8, 10]);

/** A slider for a coupling. Set its range before use. */
export function strengthSlider(options: Pick<FieldOptions, "change" | "refuse">): Slider {
  const objection = (K: number) => (K >= 0 ? null : "must be zero or more");
  return slider({ label: "Coupling", symbol: "K", min: 0, max: 1, step: 0.01, objection, ...options });
}

export function couplingSlider({ get, set, say, watch }: Context<Coupled>): Slider {
  const control = strengthSlider({
    refuse: say,
    change(K) {
      const { shares } = get("_scale");
      const network = get("network");
      set({ network: withCouplings(network, network.edges.map((_, e) => K * (shares[e] ?? 1))) });
    },
  });
  let top = 0;
  watch(["_scale"], () => (top = roundEnd(get("_scale").top)));
  watch(["_scale", "network"], () => {
    const K = strongest(get("network"));
    if (K > top) top = roundEnd(1.25 * K);
    control.setRange({ min: 0, max: top, step: roundUp(top / 200) });
    control.set(K);
  });
  return control;
}
