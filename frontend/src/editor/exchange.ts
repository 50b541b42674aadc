/** The sheet through which a network leaves and arrives: as a file, as Python, or as a link. */
import { html, setText } from "../views/dom";
import type { Desk } from "./desk";
import { shareLink } from "./link";
import { asPython } from "./python";
import { readFile } from "./read";
import { tool } from "./tool";

export interface Exchange {
  root: HTMLElement;
  /** Show the code of the present network. */
  refresh(): void;
}

export function exchange(desk: Desk, close: () => void): Exchange {
  const { context } = desk;
  const text = html("textarea", {
    readonly: true,
    spellcheck: "false",
    "aria-label": "Text to copy",
  });
  const outcome = html("div", { class: "kw-outcome", "aria-live": "polite" });
  let shown = "";

  function show(content: string): void {
    text.value = content;
    // Code keeps its lines, and a link folds.
    text.wrap = content.includes("\n") ? "off" : "soft";
  }

  async function copy(content: string, done: string): Promise<void> {
    show(content);
    try {
      await navigator.clipboard.writeText(content);
      setText(outcome, done);
    } catch {
      text.focus();
      text.select();
      setText(outcome, "The browser kept the clipboard shut. Copy the selected text yourself.");
    }
  }

  function download(): void {
    const json = `${JSON.stringify(desk.network, null, 1)}\n`;
    const href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
    html("a", { href, download: "network.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    setText(outcome, "In Python, kw.read_network opens this file.");
  }

  const chooser = html("input", { type: "file", accept: ".json,application/json", hidden: true });
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    try {
      desk.replace(await readFile(file), `Opened ${file.name}.`);
      close();
    } catch (error) {
      context.say(`“${file.name}” was not opened. ${(error as Error).message}`);
    }
    chooser.value = "";
  });

  const tools = [
    tool("Download", download),
    tool("Open a file", () => chooser.click()),
    tool(
      "Copy as Python",
      () => void copy(asPython(desk.network), "Copied. The code makes a Network called net."),
    ),
  ];
  if (context.host === "browser") {
    const link = () => shareLink(context.body, desk.network, context.get("D"));
    const done = "Copied. The link itself holds the network: nothing is uploaded.";
    tools.push(tool("Copy link", async () => copy(await link(), done)));
  }

  return {
    root: html("div", {}, html("div", { class: "kw-choices" }, ...tools, chooser), text, outcome),
    refresh() {
      const code = asPython(desk.network);
      if (code === shown) return;
      show((shown = code));
      setText(outcome, "");
    },
  };
}
