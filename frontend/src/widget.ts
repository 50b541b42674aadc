/** The anywidget entry: in a notebook, every number comes from the kernel. */
import type { Model } from "./model";
import { mount } from "./mount";
import { kernelSolver, type Messenger } from "./solver/kernel";
import { html } from "./views/dom";

export default {
  render({ model, el }: { model: Model & Messenger; el: HTMLElement }): () => void {
    const root = html("div", { class: "kw-widget mathjax_ignore tex2jax_ignore" });
    // JupyterLab gives one-key commands to whatever has the focus: X would cut the cell.
    root.addEventListener("keydown", (event) => {
      const command = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
      if (!command) event.stopPropagation();
    });
    el.style.width = "100%";
    el.append(root);
    return mount(root, model, kernelSolver(model));
  },
};
