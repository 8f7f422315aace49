// The elements in one row of the label lanes.

import {h} from "../shared/dom.js"
import {shownName} from "./names.js"

const GRIP_PX = 6

/** The elements of one row. `x` gives the pixel of a time, in a track `width` wide. */
export function rowMarks(row, view, x, width) {
  const place = (tag, {start, end}, attributes = {}, ...children) => {
    const left = Math.max(x(start), -GRIP_PX - 2)
    const right = Math.min(x(end), width + GRIP_PX + 2)
    if (right < 0 || left > width) return null
    const element = h(tag, attributes, ...children)
    Object.assign(element.style, {left: `${left}px`, width: `${Math.max(right - left, 2)}px`})
    return element
  }
  const colours = new Map(view.lanes.map(({name, colour}) => [name, colour]))
  const own = row.kind === "own"
  const review = own && view.review?.name === row.name ? view.review : null
  const current = review?.queue[review.index]
  const scored = own && view.target === row.name
  const missed = new Set(scored ? view.misses.map(String) : [])

  let covered = null
  const labels = row.items.map((item) => {
    const selected = item.id === view.selected || item.id === current?.id
    const [left, right] = [x(item.start), x(item.end)]
    // Of thousands of labels on the same pixels, one shows as much as all.
    const pixels = `${Math.round(left / 2)} ${Math.round(right / 2)}`
    if (right < 0 || left > width || (pixels === covered && !selected)) return null
    covered = pixels
    const miss = missed.has(String([item.start, item.end]))
    const instant = item.start === item.end
    const times = !item.from ? "" : instant ? `\n${item.from}` : `\n${item.from} – ${item.to}`
    const wide = right - left > 3 * GRIP_PX
    const element = place(".label", item, {
      "data-id": item.id,
      title: shownName(item.name) + times + (miss ? "\nMissed: the motif has no occurrence here" : ""),
    },
    right - left > (own ? Math.max(44, 7 * item.name.length + 12) : 16) && h("span.cut", {}, item.name),
    !instant && (wide || selected) && ["start", "end"].map((edge) => h(`.grip.${edge}`, {"data-edge": edge})))
    element.style.setProperty("--colour", colours.get(item.name) ?? "var(--lama-accent)")
    for (const [name, on] of Object.entries({selected, miss, instant, narrow: !wide})) element.classList.toggle(name, on)
    return element
  })
  const rejected = (own ? view.rejected : []).filter(({name}) => name === row.name)
  return [
    rejected.map((span) => place(".rejected", span)),
    (scored ? view.false_hits : []).map(([start, end]) => place(".false-hit", {start, end})),
    labels,
    review?.queue.map((candidate, index) => {
      if (candidate.verdict === "accepted" || (candidate.verdict && candidate !== current)) return null
      const element = place(".candidate", candidate, {"data-index": index, title: `Place ${index + 1} of the review`},
        x(candidate.end) - x(candidate.start) > 13 && String(index + 1))
      element?.style.setProperty("--colour", review.colour)
      element?.classList.toggle("current", candidate === current)
      return element
    }),
  ]
}
