/** A box in which to type a number, such as 1.5 or pi/2. */
import { html } from "./dom";
import { formatNumber, parseNumber } from "./numbers";

export interface FieldOptions {
  label: string;
  format?: (value: number) => string;
  /** What is wrong with a value, as in "must be zero or more", or null if it will do. */
  objection?: (value: number) => string | null;
  change: (value: number) => void;
  /** Told why a typed value was refused. The box goes back to the last good value. */
  refuse: (message: string) => void;
}

export interface Field {
  root: HTMLInputElement;
  set(value: number): void;
}

export function numberField(options: FieldOptions): Field {
  const { label, format = (value: number) => formatNumber(value, 4) } = options;
  const root = html("input", {
    type: "text",
    class: "kw-field",
    "aria-label": `${label}, typed`,
    autocomplete: "off",
    spellcheck: "false",
  });
  let shown = "";

  function commit(): void {
    const typed = root.value;
    if (typed === shown) return;
    const value = parseNumber(typed);
    const fault = Number.isNaN(value)
      ? "must be a number, such as 1.5 or pi/2"
      : options.objection?.(value);
    root.value = shown;
    if (fault) options.refuse(`${label} ${fault}, so “${typed}” was not used.`);
    else options.change(value);
  }

  root.addEventListener("change", commit);
  root.addEventListener("keydown", (event) => {
    // In JupyterLab, Enter alone does not fire "change".
    if (event.key === "Enter") commit();
    if (event.key === "Escape") root.value = shown;
  });

  return {
    root,
    set(value) {
      const text = format(value);
      if (text !== shown) root.value = shown = text;
    },
  };
}
