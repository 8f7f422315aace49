// The controls and the keys of a review, and the way into one of proposals.

import {fill, h} from "../../shared/dom.js"
import {clamp, counted, percent} from "../../shared/numbers.js"
import {popover} from "../../shared/panels.js"
import {askForName, giveVerdict, judged} from "../edits.js"
import {line} from "../line.js"
import {shownName, swatch} from "../names.js"

const {ask} = line
const SURE = 0.8

function keyed(tag, text, key, onclick) {
  return h(tag, {"data-key": text, "aria-label": text, "aria-keyshortcuts": key, onclick}, text, h("kbd", {}, key))
}

export function reviewControls(review) {
  const {queue, index, proposals} = review
  const {likeness} = queue[index]
  const compared = review.channels.length ? `, compared on ${review.channels.join(", ")}` : ""
  // A long queue shows the marks around the current place.
  const first = clamp(index - 10, 0, Math.max(queue.length - 20, 0))
  return [
    h("button.quiet.reviewed", {
      "data-key": "name", title: `${review.name}\n${proposals ? "Accept it under another name" : "Name these labels"} (F2)`,
      onclick: () => askForName(review.name),
    }, swatch(review.colour), h("strong.cut", {}, shownName(review.name))),
    h("span.place", {role: "status"}, `${index + 1} of ${queue.length}`),
    h(".pips", {"aria-hidden": "true"}, queue.slice(first, first + 20).map(({verdict}, offset) =>
      h(`span.pip.${verdict ?? "open"}${first + offset === index ? ".current" : ""}`, {
        title: `${first + offset + 1}: ${verdict ?? "no verdict yet"}`, onclick: () => ask("go", first + offset),
      }))),
    likeness != null && h("span.muted.explained.likeness",
      {title: proposals ? "The confidence of this proposal" : `Correlation with the examples${compared}`},
      `${percent(likeness)} ${proposals ? "sure" : "alike"}`),
    h(".grow"),
    keyed("button.primary", "Accept", "A", () => giveVerdict("accept")),
    keyed("button", "Reject", "X", () => giveVerdict("reject")),
    keyed("button.quiet.roomy", "Again", "R", () => ask("step", 0)),
    h("button.quiet", {"data-key": "rest", title: "Accept all that have no verdict yet (Shift+A)", onclick: () => giveVerdict("accept_rest")},
      "Accept the rest"),
    keyed("button.quiet", "Done", "Esc", () => ask("stop")),
  ]
}

/** What a key does during a review, if anything. */
export function reviewKey(event, key) {
  if (key === "enter" && event.composedPath()[0].matches?.("button, a, summary")) return null
  const verdict = {a: event.shiftKey ? "accept_rest" : "accept", enter: "accept", x: "reject"}[key]
  // A key that is held down must not judge a whole queue unheard.
  if (verdict) return () => event.repeat || giveVerdict(verdict)
  const step = {r: 0, arrowleft: -1, arrowright: 1}[key]
  if (step != null) return () => ask("step", step)
  return key === "escape" ? () => ask("stop") : null
}

/** A panel that starts the review of the proposals, or accepts the sure ones. */
export function proposalOptions() {
  const element = popover("Proposals")
  const least = h("input", {type: "range", min: 0, max: 100, value: 100 * SURE, "aria-label": "Least confidence", oninput: count})
  const caption = h("span")
  const sure = () => line.view().proposals.filter(({confidence}) => (confidence ?? 0) >= least.value / 100)
  const button = (tag, run) => h(tag, {
    onclick() {
      element.hidePopover()
      run()
    },
  })
  const review = button("button.entry", () => ask("review_proposals"))
  const accept = button("button.primary.start", () => {
    const places = judged(sure())
    ask("accept_proposals", least.value / 100)
    line.keep("judge", places, true)
  })
  const again = button("button.entry", () => ask("propose"))
  function count() {
    caption.textContent = `At least ${least.value}% sure`
    accept.textContent = `Accept ${counted(sure().length, "proposal")}`
  }
  function open(place) {
    review.textContent = "Review, least certain first"
    again.textContent = "Propose again, from the labels as they are now"
    fill(element, review, line.view().proposes && again, h("hr"), h("label.least", {}, caption, least), accept)
    count()
    element.openAt(place)
  }
  return {element, open}
}
