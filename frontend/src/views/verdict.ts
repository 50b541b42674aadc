/** The verdict in words, in a box of fixed height. */
import { labelText, tooFarApart, type NetworkDocument } from "../network";
import type { Certificate } from "../solver/types";
import { icon } from "./buttons";
import { assign, html, setText } from "./dom";
import { formatAngle, formatNumber } from "./numbers";

export interface Wording {
  /** "open" is for a question left unanswered, such as "not certified", and "bad" for a definite no. */
  tone: "good" | "bad" | "open" | "plain";
  headline: string;
  detail: string;
}

export interface Verdict {
  root: HTMLElement;
  show(wording: Wording): void;
}

const MARKS = {
  good: "M3.5 8.5l3 3 6-7",
  bad: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  open: "M5.5 5.8a2.5 2.5 0 1 1 3.7 2.2c-.8.5-1.2.9-1.2 1.7M8 12.6v.1",
  plain: "M8 7.5v5M8 4v.1",
};

/** `actions`, such as a button, sit beside the words and outside the live region. */
export function verdict(...actions: HTMLElement[]): Verdict {
  const mark = icon(MARKS.plain);
  const headline = html("strong", {}, "Working it out…");
  const detail = html("span");
  // Long labels can make the words scroll, and a keyboard must be able to scroll them.
  const status = html("div", { role: "status", tabindex: 0 }, headline, " ", detail);
  const root = html("div", { class: "kw-verdict", "data-tone": "plain" }, mark, status, ...actions);
  return {
    root,
    show(wording) {
      assign(root, { "data-tone": wording.tone });
      assign(mark.children[0], { d: MARKS[wording.tone] });
      setText(headline, wording.headline);
      // A line never breaks at the sign of an equation.
      setText(detail, wording.detail.replace(/ ([=≥]) /g, "\u00a0$1\u00a0"));
    },
  };
}

/** Whether the start, allowing for rounding, fits in no arc of length D. */
export function startTooWide({ D, D0 }: Certificate): boolean {
  return D0 !== null && D0 > D * (1 + 1e-9);
}

/** Put a certificate into words. `remedy` replaces the general advice for weak couplings. */
export function certificateWording(
  network: NetworkDocument,
  certificate: Certificate,
  remedy = "stronger coupling",
): Wording {
  const { D, D0, pair, ratio } = certificate;
  const names = [...(pair ?? [])]
    .sort((k, l) => k - l)
    .map((node) => labelText(network.nodes[node].label))
    .join(" and ");

  if (certificate.certified) {
    const margin = 1 - (ratio ?? 0) / Math.sin(D);
    const percent = formatNumber(100 * margin, margin > 0.99 ? 4 : 2);
    const spare = margin < 1e-9 ? "no" : `${percent}% of its`;
    const tightest = pair
      ? `The tightest pair, ${names}, has ${spare} coupling to spare.`
      : "All natural frequencies agree, so no pair pulls apart.";
    const start = D0 === null ? "From any start within D" : "From this start";
    const detail = `${start} the spread never passes ${formatAngle(D)}, and the frequencies synchronize. ${tightest}`;
    return { tone: "good", headline: "Certified.", detail };
  }

  const aim = startTooWide(certificate)
    ? ", and the start is wider than D"
    : " to keep the spread within D";
  let cause = `Oscillators ${names} need ${remedy}${aim}.`;
  if (certificate.invariant) {
    const advice = (D0 ?? 0) < Math.PI ? "raise D or gather the phases" : "gather the phases";
    cause = `The coupling holds any spread up to D, but this start spans ${formatAngle(D0 ?? 0)}: ${advice}.`;
  } else if (pair && tooFarApart(network, ...pair)) {
    cause = `Oscillators ${names} are more than two edges apart, so no coupling passes this test.`;
  } else if (ratio === null) {
    cause = `No coupling holds oscillators ${names} together, directly or through a neighbour.`;
  }
  const detail = `${cause} The test leaves open whether they synchronize.`;
  return { tone: "open", headline: "Not certified.", detail };
}
