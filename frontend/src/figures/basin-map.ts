/** Example 1: which starts on the torus of phase differences lock, and the run from one of them. */
import type { Context } from "../context";
import type { Run, Star } from "../solver/types";
import { axes, HALF_TURNS, type Scales } from "../views/axes";
import { wrap } from "../views/circle";
import { assign, html, polyline, svg, type Point } from "../views/dom";
import { clamp, formatAngle, formatNumber } from "../views/numbers";
import { panel } from "../views/panel";
import { drawRests, keyRow, trail } from "../views/plane";
import { phasesAt, player } from "../views/player";
import { slider } from "../views/slider";
import { regionPath, survey, type Survey } from "../views/survey";
import { potentialSeries, timePlot } from "../views/timeplot";
import { verdict, type Wording } from "../views/verdict";

interface State {
  epsilon: number;
  phases: number[];
  t_end: number;
}

const { PI } = Math;
/** A start is given up after this many laps. `BasinMap` in Python states the same number. */
const LAPS = 5;
const KEY_STEP = PI / 30;

const leads = ([centre, second, third]: number[]): Point => [centre - second, centre - third];

function wording(locked: boolean, start: Point): Wording {
  const from = `From (x, y) = (${start.map((lead) => formatAngle(wrap(lead))).join(", ")})`;
  if (locked) {
    const detail = `${from} the state comes to rest, and V levels off. The map is an estimate, made by following many such starts.`;
    return { tone: "good", headline: "Locks.", detail };
  }
  const detail = `${from} the centre laps the leaves, and V keeps falling. The map is an estimate: it gives a start up after ${LAPS} laps.`;
  return { tone: "open", headline: "Keeps slipping.", detail };
}

/** The `d` of a run on the torus. A step over an edge is drawn on both sides, and clipped. */
function torusPath(points: Point[], { x, y }: Scales): string {
  const turns = (point: Point) => point.map((lead) => Math.round(lead / (2 * PI)));
  const pieces: Point[][] = [[]];
  points.forEach((point, i) => {
    const before = points[Math.max(0, i - 1)];
    const [here, there] = [turns(point), turns(before)];
    const inSheet = ([a, b]: Point, [m, n]: number[]): Point => [x(a - 2 * PI * m), y(b - 2 * PI * n)];
    pieces[pieces.length - 1].push(inSheet(point, there));
    if (here.some((turn, c) => turn !== there[c])) pieces.push([inSheet(before, here), inSheet(point, here)]);
  });
  return pieces.map(polyline).join("");
}

export function basinMap(context: Context<State>): void {
  const { get, set } = context;
  let star: Star | null = null;
  let map: Survey | null = null;
  let run: Run | null = null;
  let scales: Scales;
  let surveyed = NaN;
  let surveys = 0;

  const control = slider({
    label: "Parameter",
    symbol: "ε",
    min: 0.01,
    max: 1,
    step: 0.01,
    objection: (epsilon) => (epsilon > 0 && epsilon < 2 ? null : "must lie strictly between 0 and 2"),
    refuse: context.say,
    change: (epsilon) => set({ epsilon }),
  });
  const clock = player(context, animate, 15);
  const view = panel(context, "Starts", draw);
  const regions = svg("g", { class: "kw-regions" }, svg("path", { class: "kw-slips" }));
  const ground = svg("rect", { class: "kw-locks" });
  view.canvas.append(ground, regions);
  const drawAxes = axes(view);
  const rests = svg("g");
  view.canvas.append(rests);
  const marks = trail(view, {
    label: "Start",
    place: (point) => place(scales.invert(point).map((lead) => clamp(lead, -PI + 1e-9, PI - 1e-9))),
    nudge(dx, dy) {
      const [x, y] = leads(get("phases"));
      place([x + dx * KEY_STEP, y + dy * KEY_STEP].map((lead) => wrap(Number(lead.toFixed(13)))));
    },
    clock,
  });
  const energy = timePlot(context, "Potential V");
  const words = verdict();
  context.body.append(
    html("div", { class: "kw-controls" }, control.root),
    html("div", { class: "kw-panels" }, view.root, energy.root),
    keyRow({
      locks: "locks",
      slips: "keeps slipping",
      stable: "stable",
      unstable: "unstable",
      start: "start: pick any point",
    }),
    clock.root,
    words.root,
  );

  function place([x, y]: number[]): void {
    const centre = (x + y) / 3;
    set({ phases: [centre, centre - x, centre - y] });
  }

  const toPixels = ([x, y]: Point): Point => [scales.x(wrap(x)), scales.y(wrap(y))];

  function animate(progress: number): void {
    marks.setState(toPixels(leads(run && progress > 0 ? phasesAt(run, progress) : get("phases"))));
    energy.seek(progress);
  }

  function draw(): void {
    scales = drawAxes({ ...HALF_TURNS, label: "x = φ₁ − φ₂" }, { ...HALF_TURNS, label: "y = φ₁ − φ₃" });
    const { left, right, top, bottom } = scales;
    const [width, height] = [right - left, bottom - top];
    marks.setArea(left, top, width, height);
    if (map) {
      assign(ground, { x: left, y: top, width, height });
      assign(regions, { transform: `translate(${left} ${bottom}) scale(${width / map.size} ${-height / map.size})` });
    }
    if (star) drawRests(rests, star.equilibria.map(toPixels), true);
    if (run) marks.setPath(torusPath(run.phases.map(leads), scales));
    const start = leads(get("phases"));
    const [x, y] = start.map((lead) => formatAngle(wrap(lead)));
    marks.setStart(toPixels(start), wrap(start[0]), `x = ${x}, y = ${y}`);
    animate(clock.progress);
  }

  async function chart(epsilon: number): Promise<void> {
    surveyed = epsilon;
    const turn = ++surveys;
    assign(view.root, { "aria-busy": "true" });
    const test = async (starts: number[][]) =>
      turn === surveys ? ((await context.ask("basin", { epsilon, starts, laps: LAPS }))?.locked ?? null) : null;
    for await (const finer of survey(test)) {
      map = finer;
      assign(regions.children[0], { d: regionPath(finer, 0) });
      const share = finer.cells.reduce((sum, cell) => sum + cell, 0) / finer.cells.length;
      const percent = share < 1 ? `about ${Math.min(99, Math.round(100 * share))}%` : "all that were tried";
      view.note(`${percent} lock`);
      view.describe(`${percent} lock, by estimate`);
      if (finer.final && turn === surveys) assign(view.root, { "aria-busy": null });
      draw();
    }
  }

  async function update(): Promise<void> {
    const [epsilon, phases, tEnd] = [get("epsilon"), get("phases"), get("t_end")];
    if (epsilon > 1) control.setRange({ min: 0.01, max: 1.99, step: 0.01 });
    control.set(epsilon);
    draw();
    const example = context.ask("star", { epsilon });
    const question = { epsilon, starts: [leads(phases)], laps: LAPS };
    void context.ask("basin", question, "start").then((fate) => {
      if (fate) words.show(wording(fate.locked[0], leads(phases)));
    });
    const found = await example;
    if (!found) return;
    star = found;
    const samples = clamp(Math.round(25 * tEnd), 200, 5000);
    const asked = context.ask("simulate", { net: found.net, phases, tEnd, samples });
    if (epsilon !== surveyed) void chart(epsilon);
    const answer = await asked;
    if (!answer) return;
    run = answer;
    energy.draw(potentialSeries(run));
    energy.describe(`from ${formatNumber(run.potential[0])} to ${formatNumber(run.potential[samples - 1])}`);
    draw();
    clock.replay(tEnd);
  }

  context.watch(["epsilon", "phases", "t_end"], () => void update());
}
