/** A message that floats over the figure, so that showing it moves nothing. */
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
