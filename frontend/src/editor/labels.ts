/** Labels as Python understands them: when two are equal, and what a typed name becomes. */
import type { Label, NetworkNode } from "../network";

/** Equal for two labels just when Python takes them for one node, as it does 1, 1.0 and True. */
export function labelKey(label: Label): string {
  if (typeof label === "string") return JSON.stringify(label);
  if (typeof label !== "object") return numberKey(Number(label));
  if (label.type === "int") return BigInt(label.text).toString();
  if (label.type === "float") return numberKey(Number(label.text.replace("inf", "Infinity")));
  if (!label.items) return labelKey(label.text);
  const keys = label.items.map(labelKey);
  return label.type === "tuple" ? `(${keys})` : `{${keys.sort()}}`;
}

function numberKey(value: number): string {
  return String(Number.isInteger(value) ? BigInt(value) : value);
}

/** A plain whole number becomes an integer. Anything else, such as 007, stays text. */
export function typedLabel(text: string): Label {
  return /^(0|-?[1-9]\d{0,14})$/.test(text) ? Number(text) : text;
}

/** A name for a new node: the next letter among letters, and otherwise the next number. */
export function freshLabel(nodes: NetworkNode[]): Label {
  const labels = nodes.map((node) => node.label);
  for (const alphabet of ["abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"]) {
    const letters: Label[] = [...alphabet];
    const free = letters.find((letter) => !labels.includes(letter));
    if (free && labels.every((label) => letters.includes(label))) return free;
  }
  const taken = new Set(labels.flatMap((label) => [labelKey(label), label]));
  let next = taken.has("0") ? nodes.length : nodes.length + 1;
  while (taken.has(String(next))) next++;
  return next;
}
