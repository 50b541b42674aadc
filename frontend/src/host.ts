/** The entry of a built page: each mount goes live with the browser's own solver. */
import { pageModel } from "./model";
import { mount } from "./mount";
import { browserSolver } from "./solver/browser";

const script = document.currentScript as HTMLScriptElement | null;
const lpUrl = new URL("lp.js", script?.src || document.baseURI).href;

function start(): void {
  const waiting = ".kw-widget[data-state]:not([data-solver])";
  for (const root of document.querySelectorAll<HTMLElement>(waiting)) {
    try {
      const state = JSON.parse(root.dataset.state ?? "") as Record<string, unknown>;
      mount(root, pageModel(state), browserSolver(lpUrl));
    } catch (error) {
      // This figure keeps its still picture, and the others still go live.
      reportError(error);
    }
  }
}

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
else start();
