// Which rows the label lanes have, and which labels lie in each.

import {MOST_SHARED_ROWS, packed} from "../timeline/geometry.js"

/**
 * A lane for each name, and an empty one for a new name. Where that takes more than `most` rows,
 * all names share a few, below which the name being worked on and the one being scored have their own.
 */
export function arrangeRows(view, most) {
  const {review, proposals, scores} = view
  const items = proposals.length
    ? [...view.items, ...proposals.map((place) => ({...place, proposed: true}))].sort((a, b) => a.start - b.start)
    : view.items
  let lanes = view.lanes
  if (review && !lanes.some(({name}) => name === review.name)) {
    lanes = [...lanes, {name: review.name, colour: review.colour, count: 0}]
  }
  const own = (lane) => ({...lane, kind: "own", items: items.filter(({name}) => name === lane.name)})
  const fresh = {kind: "fresh", name: view.fresh, items: []}
  if (lanes.length < Math.max(most, 3)) return [...lanes.map(own), fresh]
  const active = lanes.find(({name}) => name === (review?.name ?? view.active)) ?? lanes[0]
  const marked = most > 3 && scores && scores.misses.length + scores.false_hits.length > 0
  const apart = [active, ...lanes.filter((lane) => marked && lane !== active && lane.name === view.target)]
  const shared = packed(items, Math.min(Math.max(most - apart.length - 1, 1), MOST_SHARED_ROWS))
  return [...shared.map((items) => ({kind: "shared", name: active.name, items})), ...apart.map(own), fresh]
}
