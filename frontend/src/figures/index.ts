/** Every figure, by the `_kind` of its Python class. */
import { admittedStarts } from "./admitted-starts";
import { basinMap } from "./basin-map";
import { commonNeighbour } from "./common-neighbour";
import { designGame } from "./design-game";
import { editor } from "./editor";
import { explorer } from "./explorer";
import { invariantSet } from "./invariant-set";
import { pairDemands } from "./pair-demands";
import { phaseCircle } from "./phase-circle";
import { thresholdGap } from "./threshold-gap";
import { twoOscillators } from "./two-oscillators";

export const figures: Record<string, (context: never) => void> = {
  "admitted-starts": admittedStarts,
  "basin-map": basinMap,
  "common-neighbour": commonNeighbour,
  "design-game": designGame,
  editor,
  explorer,
  "invariant-set": invariantSet,
  "pair-demands": pairDemands,
  "phase-circle": phaseCircle,
  "threshold-gap": thresholdGap,
  "two-oscillators": twoOscillators,
};
