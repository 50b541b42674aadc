/** Messages that float over the figure, so that showing them moves nothing. */
import type { Scope } from "../context";
import type { Solver } from "../solver/types";
import { button, icon } from "./buttons";
import { html, setText } from "./dom";

export function notice(): { root: HTMLElement; say: (message: string) => void } {
  const text = html("span", { role: "alert" });
  const dismiss = button(icon("M4 4l8 8M12 4l-8 8"), () => say(""), "Close the message");
  const root = html("div", { class: "kw-notice", hidden: true }, text, dismiss);
  function say(message: string): void {
    root.hidden = !message;
    setText(text, message);
  }
  return { root, say };
}

/** What to say after so many milliseconds without an answer. */
const DELAYS: Record<Solver["kind"], [number, string][]> = {
  browser: [[1500, "Still working…"]],
  kernel: [
    [1500, "Waiting for the kernel…"],
    [10_000, "No answer yet. Is the kernel running?"],
  ],
};

/** A quiet note, on show while the answers passed to `on` are overdue or cannot come. */
export function waitingNotice(
  { body, signal }: Scope,
  host: Solver["kind"],
): { root: HTMLElement; on: <T>(answer: Promise<T>) => Promise<T> } {
  const root = html("div", { class: "kw-waiting", "aria-live": "polite" });
  let timers: number[] = [];
  let pending = 0;

  function show(text: string): void {
    setText(root, text);
    body.toggleAttribute("data-waiting", Boolean(text));
  }

  function restart(): void {
    timers.forEach(clearTimeout);
    show("");
    const due = pending && !signal.aborted ? DELAYS[host] : [];
    timers = due.map(([delay, text]) => setTimeout(show, delay, text));
  }

  return {
    root,
    on(answer) {
      if (++pending === 1) restart();
      // An overtaken question ends in null, which is no sign of life.
      const settle = (outcome: unknown) => (--pending === 0 || outcome !== null) && restart();
      answer.then(settle, (error: Error) => {
        settle(error);
        // A refusal comes from Python. An error with a cause never got there.
        if (host === "kernel" && error.cause) show("No kernel, so this is out of date.");
      });
      return answer;
    },
  };
}
