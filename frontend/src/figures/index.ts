/** Every figure, by the `_kind` of its Python class. */
import { explorer } from "./explorer";

export const figures: Record<string, (context: never) => void> = {
  explorer,
};
