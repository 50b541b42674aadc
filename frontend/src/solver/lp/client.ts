/** Loads lp.js on first use, and hands it linear programmes one at a time. */
import type { Job, Outcome } from "./worker";

declare global {
  /** Set by lp.js: the worker's source, and HiGHS as gzipped WebAssembly in base 64. */
  var kurawidgetsLp: { worker: string; wasm: string } | undefined;
}

export type Minimize = (job: Job, signal: AbortSignal) => Promise<number[]>;

// All the figures of a page share one worker.
let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** A script tag is the one way to load a file that also works from file://. */
function loadScript(url: string): Promise<void> {
  return new Promise((resolve) => {
    const script = document.createElement("script");
    script.src = url;
    script.onload = script.onerror = () => {
      script.remove();
      resolve();
    };
    document.head.append(script);
  });
}

async function startWorker(url: string): Promise<Worker> {
  if (!globalThis.kurawidgetsLp) await loadScript(url);
  const payload = globalThis.kurawidgetsLp;
  if (!payload) {
    throw new Error("The optimizer could not be loaded. Check your connection and try again.");
  }
  const source = new Blob([payload.worker], { type: "text/javascript" });
  const started = new Worker(URL.createObjectURL(source));
  started.postMessage(payload.wasm);
  return started;
}

async function solve(url: string, job: Job, signal: AbortSignal): Promise<number[]> {
  signal.throwIfAborted();
  const busy = (worker ??= await startWorker(url));
  const outcome = await new Promise<Outcome>((resolve) => {
    busy.onmessage = ({ data }) => resolve(data);
    busy.onerror = () => resolve({ error: "this browser would not run it" });
    busy.postMessage(job);
  });
  if ("values" in outcome) return outcome.values;
  busy.terminate();
  worker = undefined;
  throw new Error(`The optimizer stopped (${outcome.error}). Try kw.design in a notebook.`);
}

/** Solve with the lp.js at `url`. A job that is abandoned before its turn never starts. */
export function lazyMinimizer(url: string): Minimize {
  return (job, signal) => {
    const values = queue.then(() => solve(url, job, signal));
    queue = values.catch(() => undefined);
    return values;
  };
}
