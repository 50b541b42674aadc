/** The sliders for K and D and the verdict that follows them, as the editor and explorer show it. */
import type { Context } from "../context";
import { proportions, startOf, strongest, toNet, withCouplings } from "../network";
import type { Certificate } from "../solver/types";
import { roundEnd, strengthSlider } from "../views/coupling";
import { html } from "../views/dom";
import type { Emphasis } from "../views/graph";
import { formatAtLeast, roundUp } from "../views/numbers";
import { spreadSlider } from "../views/slider";
import { certificateWording, startTooWide, verdict } from "../views/verdict";
import type { Editable } from "./desk";

export interface Judge {
  sliders: HTMLElement;
  verdict: HTMLElement;
  /** The newest certificate. It may be a step behind the network. */
  readonly certificate: Certificate | null;
  /** The top of the K slider. */
  readonly top: number;
  /** The marks for an editor's board, on which even weak edges must differ in width. */
  emphasis(): Emphasis;
  /** Test the present network. False if a newer question overtook this one. */
  update(): Promise<boolean>;
}

/** `actions` sit beside the verdict. */
export function judge(context: Context<Editable>, ...actions: HTMLElement[]): Judge {
  const { get, set, say: refuse } = context;
  const sharesOf = proportions();
  let certificate: Certificate | null = null;
  let top = 0;
  /** The network for which `top` was chosen. */
  let topFor = "";
  let updates = 0;
  let newestShown = 0;

  const coupling = strengthSlider({
    refuse,
    change(K) {
      const network = get("network");
      set({
        network: withCouplings(
          network,
          sharesOf(network).map((share) => K * share),
        ),
      });
    },
  });
  const limit = spreadSlider({ refuse, change: (D) => set({ D }) });
  const words = verdict(...actions);

  /** Keep the slider's range while only K moves, so that the thumb stays under the hand. */
  function fitSlider(K: number, needed: number, shape: string): void {
    if (shape === topFor && K <= top) return;
    topFor = shape;
    top = roundEnd(Math.max(2 * needed, 1.25 * K) || 4);
    coupling.setRange({ min: 0, max: top, step: roundUp(top / 100) });
  }

  async function update(): Promise<boolean> {
    const [network, D] = [get("network"), get("D")];
    const turn = ++updates;
    const K = strongest(network);
    const shares = sharesOf(network);
    const unit = toNet(withCouplings(network, shares));
    coupling.set(K);
    limit.set(D);

    // With the strongest coupling at 1, the ratio is the least K that certifies at D = π/2.
    const [answer, atUnit] = await Promise.all([
      context.ask("certify", { net: toNet(network), D, phases: startOf(network) }),
      K > 0 ? null : context.ask("certify", { net: unit, D }, "unit"),
    ]);
    // In a drag an answer may be a step behind. It is worth showing while it fits the nodes.
    const fits = network.nodes.length === get("network").nodes.length;
    if (!answer || !fits || turn < newestShown) return false;
    newestShown = turn;
    certificate = answer;
    const ratio = (K > 0 ? answer : atUnit)?.ratio ?? null;
    const least = ratio === null ? null : ratio * (K || 1);
    const needed = least === null ? null : least / Math.sin(D);
    const equal = shares.every((share) => share === 1);
    const proviso = equal ? "" : " on the strongest edge";
    const remedy = needed ? `K\u00a0≥\u00a0${formatAtLeast(needed)}${proviso}` : undefined;

    fitSlider(K, least ?? 0, JSON.stringify(unit));
    const { validD } = answer;
    coupling.setBand(needed === null || startTooWide(answer) ? null : [needed, Infinity]);
    limit.setBand(validD && [Math.max(validD[0], answer.D0 ?? 0), validD[1]]);
    words.show(certificateWording(network, answer, remedy));
    return true;
  }

  return {
    sliders: html("div", { class: "kw-controls" }, coupling.root, limit.root),
    verdict: words.root,
    get certificate() {
      return certificate;
    },
    get top() {
      return top;
    },
    emphasis: () => ({
      pair: certificate?.slack.length === get("network").nodes.length ? certificate.pair : null,
      fullWidth: Math.min(top, 2 * strongest(get("network"))),
    }),
    update,
  };
}
