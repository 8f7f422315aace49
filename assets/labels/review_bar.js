// The controls and the keys of a review.

import {h} from "../shared/dom.js"
import {clamp, percent} from "../shared/numbers.js"
import {shownName, swatch} from "./names.js"

function keyed(tag, text, key, onclick, attributes = {}) {
  return h(tag, {"data-key": text, "aria-label": text, "aria-keyshortcuts": key, onclick, ...attributes},
    text, h("kbd", {}, key))
}

export function reviewControls(review, ask) {
  const {queue, index} = review
  const {likeness} = queue[index]
  const compared = review.channels.length ? `, compared on ${review.channels.join(", ")}` : ""
  // A long queue shows the marks around the current place.
  const first = clamp(index - 10, 0, Math.max(queue.length - 20, 0))
  return [
    swatch(review.colour),
    h("strong.cut.reviewed", {title: review.name}, shownName(review.name)),
    h("span.place", {role: "status"}, `${index + 1} of ${queue.length}`),
    h(".pips", {"aria-hidden": "true"}, queue.slice(first, first + 20).map(({verdict}, offset) =>
      h(`span.pip.${verdict ?? "open"}${first + offset === index ? ".current" : ""}`, {
        title: `${first + offset + 1}: ${verdict ?? "no verdict yet"}`, onclick: () => ask("go", first + offset),
      }))),
    likeness != null && h("span.muted.explained.likeness", {title: `Correlation with the examples${compared}`},
      `${percent(likeness)} alike`),
    h(".grow"),
    keyed("button.primary", "Accept", "A", () => ask("accept")),
    keyed("button", "Reject", "X", () => ask("reject")),
    keyed("button.quiet.roomy", "Again", "R", () => ask("step", 0)),
    h("button.quiet", {"data-key": "rest", title: "Accept all that have no verdict yet (Shift+A)", onclick: () => ask("accept_rest")},
      "Accept the rest"),
    keyed("button.quiet", "Done", "Esc", () => ask("stop")),
  ]
}

/** The action for a key during a review, as [name, ...arguments]. */
export function reviewKey(event, key) {
  if (key === "enter" && event.composedPath()[0].matches?.("button, a, summary")) return null
  if (key === "a" && event.shiftKey) return ["accept_rest"]
  return {
    a: ["accept"], enter: ["accept"], x: ["reject"], r: ["step", 0],
    arrowleft: ["step", -1], arrowright: ["step", 1], escape: ["stop"],
  }[key]
}
