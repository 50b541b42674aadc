/** The browser solver as a filter: a line of JSON in, and a line out in the form of answers.py. */
import { resolveObjectURL } from "node:buffer";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { runInThisContext } from "node:vm";
import { load } from "./load.mjs";

/** Just enough of a web worker to run the shipped lp.js, which must not notice Node. */
globalThis.Worker = class {
  constructor(url) {
    const self = { postMessage: (data) => this.onmessage({ data }) };
    this.started = resolveObjectURL(url)
      .text()
      .then((source) => new Function("self", "globalThis", source)(self, {}))
      .then(() => self);
  }
  postMessage(data) {
    this.started.then((self) => self.onmessage({ data }));
  }
  terminate() {}
};
runInThisContext(readFileSync(new URL("../../kurawidgets/widgets/static/lp.js", import.meta.url), "utf8"));

/** JSON.stringify would pass these off as null, which is a legitimate answer. */
const exposeNonFinite = (_, value) =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

const solver = (await load("solver/browser.ts")).browserSolver("lp.js");
for await (const line of createInterface({ input: process.stdin })) {
  const { method, question } = JSON.parse(line);
  const reply = await solver.ask(method, question).then(
    (result) => ({ result }),
    (error) => ({ error: error.message }),
  );
  console.log(JSON.stringify(reply, exposeNonFinite));
}
