/** One network, its motion and its certificate, with sliders for K and D. */
import type { Context } from "../context";
import { frequencyRange, proportions, startOf, strongest, toNet } from "../network";
import { withCouplings, withStart, type NetworkDocument } from "../network";
import type { Certificate, Run } from "../solver/types";
import { toggle } from "../views/buttons";
import { circleView } from "../views/circle";
import { html } from "../views/dom";
import { graphView } from "../views/graph";
import { legend } from "../views/legend";
import { formatAngle, formatAtLeast, formatNumber, roundUp } from "../views/numbers";
import { phasesAt, player } from "../views/player";
import { slider, spreadSlider } from "../views/slider";
import { spreadSeries, timePlot } from "../views/timeplot";
import { certificateWording, startTooWide, verdict } from "../views/verdict";

interface State {
  network: NetworkDocument;
  D: number;
  t_end: number | null;
  panels: ("graph" | "circle" | "spread")[];
}

const SAMPLES = 400;
const ROUND = [1, 2, 3, 4, 5, 6, 8, 10];

export function explorer(context: Context<State>): void {
  const { get, set, say: refuse } = context;
  const sharesOf = proportions();
  let certificate: Certificate | null = null;
  let run: Run | null = null;
  let worstCase = false;
  /** The top of the K slider, and the network that it was chosen for. */
  let top = 0;
  let topFor = "";
  let simulated = "";
  let updates = 0;
  let newestShown = 0;

  const coupling = slider({
    label: "Coupling",
    symbol: "K",
    min: 0,
    max: 1,
    step: 0.01,
    objection: (K) => (K >= 0 ? null : "must be zero or more"),
    refuse,
    change(K) {
      const network = get("network");
      set({ network: withCouplings(network, sharesOf(network).map((share) => K * share)) });
    },
  });
  const limit = spreadSlider({ refuse, change: (D) => set({ D }) });
  const graph = graphView(context);
  const circle = circleView(context, {
    onTurn(phases) {
      worstCase = false;
      set({ network: withStart(get("network"), phases) });
      clock.hold(0);
    },
    onRelease: () => clock.restart(),
  });
  const spread = timePlot(context, "Spread");
  const key = legend({
    pair: "tightest pair",
    common: "common neighbour",
    band: "arc D",
    certified: "certified",
  });
  const clock = player(context, animate);
  const worst = toggle("Show the worst case", (on) => {
    worstCase = on;
    void simulate().then(clock.restart);
  });
  const words = verdict(worst.root);
  const pictures = html("div", { class: "kw-panels" });
  const sliders = html("div", { class: "kw-controls" }, coupling.root, limit.root);
  context.body.append(sliders, pictures, key.root, clock.root, words.root);

  function animate(progress: number): void {
    const network = get("network");
    // At time zero the circle follows a dragged start without waiting for its run.
    const moving = (progress > 0 || worstCase) && run?.phases[0].length === network.nodes.length;
    circle.draw(run && moving ? phasesAt(run, progress) : startOf(network), { D: get("D") });
    spread.seek(progress);
  }

  function drawGraph(): void {
    graph.draw(get("network"), { pair: certificate?.pair, fullWidth: top });
  }

  function drawRun(): void {
    if (run) spread.draw(spreadSeries(run, get("D")));
    animate(clock.progress);
  }

  async function simulate(): Promise<void> {
    const network = get("network");
    const witness = worstCase ? certificate?.witness : null;
    worstCase = Boolean(witness);
    worst.set(worstCase);
    circle.note(worstCase ? "worst case" : "drag a dot");

    const [slowest, fastest] = frequencyRange(network);
    const tEnd = get("t_end") ?? roundUp(20 / (fastest - slowest || top), ROUND);
    const phases = witness ?? startOf(network);
    const question = { net: toNet(network), phases, tEnd, samples: SAMPLES };
    const asked = JSON.stringify(question);
    if (asked === simulated) return;
    simulated = "";
    const answer = await context.ask("simulate", question);
    if (!answer) return;
    run = answer;
    simulated = asked;
    const outcome = run.synchronized ? "this run locks" : `not locked by t = ${formatNumber(tEnd)}`;
    const [first, last] = [run.arc[0], run.arc[run.arc.length - 1]].map(formatAngle);
    spread.note(outcome);
    spread.describe(`from ${first} to ${last} radians; ${outcome}`);
    drawRun();
    clock.load(tEnd);
  }

  /** Keep the slider's range while only K moves, so that the thumb stays under the hand. */
  function fitSlider(K: number, needed: number, shape: string): void {
    if (shape === topFor && K <= top) return;
    topFor = shape;
    top = roundUp(Math.max(2 * needed, 1.25 * K) || 4, ROUND);
    coupling.setRange({ min: 0, max: top, step: roundUp(top / 100) });
  }

  async function update(): Promise<void> {
    const [network, D] = [get("network"), get("D")];
    const turn = ++updates;
    const K = strongest(network);
    const shares = sharesOf(network);
    const unit = toNet(withCouplings(network, shares));
    coupling.set(K);
    limit.set(D);
    key.draw(network);
    circle.setNodes(network.nodes);
    drawGraph();
    drawRun();

    // With the strongest coupling at 1, the ratio is the least K that certifies at D = π/2.
    const [answer, atUnit] = await Promise.all([
      context.ask("certify", { net: toNet(network), D, phases: startOf(network) }),
      K > 0 ? null : context.ask("certify", { net: unit, D }, "unit"),
    ]);
    // In a drag an answer may be a step behind. It is worth showing while it fits the nodes.
    const fits = network.nodes.length === get("network").nodes.length;
    if (!answer || !fits || turn < newestShown) return;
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
    worst.root.disabled = !answer.witness;
    drawGraph();
    await simulate();
  }

  context.watch(["panels"], () => {
    const views = { graph, circle, spread };
    pictures.replaceChildren(...get("panels").map((name) => views[name].root));
    context.body.dataset.panels = get("panels").join(" ");
  });
  context.watch(["network", "D", "t_end"], () => void update());
}
