// The elements in one row of the label lanes.

import {h} from "../shared/dom.js"
import {percent} from "../shared/numbers.js"
import {inSight} from "../timeline/geometry.js"
import {shownName} from "./names.js"

const GRIP_PX = 6

function grips() {
  return ["start", "end"].map((edge) => h(`.grip.${edge}`, {"data-edge": edge}))
}

function described({name, from, to, note, proposed, confidence}, miss) {
  return [
    proposed ? `Proposed: ${shownName(name)}, ${percent(confidence ?? 0)} sure` : shownName(name),
    from && (from === to ? from : `${from} – ${to}`),
    note,
    proposed && "Click to review it, or drag to correct and accept it",
    miss && "Missed: the motif has no occurrence here",
  ].filter(Boolean).join("\n")
}

/** The elements of one row. `x` gives the pixel of a time, in a track `width` wide. */
export function rowMarks(row, view, x, width) {
  const place = (tag, {start, end}, attributes = {}, ...children) => {
    const left = Math.max(x(start), -GRIP_PX - 2)
    const right = Math.min(x(end), width + GRIP_PX + 2)
    const element = h(tag, attributes, ...children)
    Object.assign(element.style, {left: `${left}px`, width: `${Math.max(right - left, 2)}px`})
    return element
  }
  const marks = (tag, spans, attributes) => inSight(spans, x, width).map((span) => place(tag, span, attributes))
  const spans = (pairs = []) => pairs.map(([start, end]) => ({start, end}))
  const colours = new Map(view.lanes.map(({name, colour}) => [name, colour]))
  const own = row.kind === "own"
  const {review} = view
  const current = review?.queue[review.index]
  const scores = own && view.target === row.name ? view.scores : null
  const missed = new Set(scores?.misses.map(String))
  const isSelected = ({id}) => id === view.selected || id === current?.id

  const labels = inSight(row.items, x, width, isSelected).map((item) => {
    const pixels = x(item.end) - x(item.start)
    const classes = {
      selected: isSelected(item),
      proposed: Boolean(item.proposed),
      miss: missed.size > 0 && missed.has(String([item.start, item.end])),
      instant: item.start === item.end,
      narrow: pixels <= 3 * GRIP_PX,
    }
    const element = place(".label", item, {"data-id": item.id, title: described(item, classes.miss)},
      pixels > (own ? Math.max(44, 7 * item.name.length + 12) : 11) && h("span.cut", {}, item.name),
      !classes.instant && (!classes.narrow || classes.selected) && grips())
    element.style.setProperty("--colour", colours.get(item.name) ?? "var(--lama-accent)")
    element.classList.add(...Object.keys(classes).filter((name) => classes[name]))
    return element
  })

  // Proposals under review are in the lanes already.
  const queue = own && review?.name === row.name && !review.proposals ? review.queue : []
  const offered = queue.map((candidate, index) => ({...candidate, index}))
    .filter(({id, verdict}) => !(verdict && id !== current.id) && !row.items.some((item) => id === current.id && item.id === id))
  const candidates = inSight(offered, x, width, isSelected).map((candidate) => {
    const pixels = x(candidate.end) - x(candidate.start)
    const element = place(".candidate", candidate, {"data-id": candidate.id, title: `Place ${candidate.index + 1} of the review`},
      pixels > 13 && String(candidate.index + 1), pixels > 3 * GRIP_PX && grips())
    element.style.setProperty("--colour", review.colour)
    element.classList.toggle("current", candidate.id === current.id)
    return element
  })
  return [
    ...marks(".rejected", own ? view.rejected.filter(({name}) => name === row.name) : []),
    ...marks(".false-hit", spans(scores?.false_hits)),
    ...marks(".undecided", spans(scores?.undecided)),
    ...labels,
    ...candidates,
  ]
}
