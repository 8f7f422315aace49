// Which rows the label lanes have, and which labels lie in each.

const MOST_OWN_LANES = 5
const MOST_SHARED_ROWS = 3

/**
 * A lane for each name, and an empty one for a new name. Many names share a few rows instead,
 * below which the name being worked on and the one being scored have their own.
 */
export function arrangeRows(view) {
  const {review, items} = view
  let lanes = view.lanes
  if (review && !lanes.some(({name}) => name === review.name)) {
    lanes = [...lanes, {name: review.name, colour: review.colour, count: 0}]
  }
  const own = (lane) => ({...lane, kind: "own", items: items.filter(({name}) => name === lane.name)})
  const fresh = {kind: "fresh", name: view.fresh, items: []}
  if (lanes.length <= MOST_OWN_LANES) return [...lanes.map(own), fresh]
  const active = lanes.find(({name}) => name === (review?.name ?? view.active)) ?? lanes[0]
  const shared = pack(items).map((items) => ({kind: "shared", name: active.name, items}))
  const marked = view.misses.length + view.false_hits.length > 0
  const scored = lanes.filter((lane) => marked && lane !== active && lane.name === view.target)
  return [...shared, ...[active, ...scored].map(own), fresh]
}

/** Each label goes to the first row where it overlaps nothing, or else to the last. */
function pack(items) {
  const rows = []
  for (const item of items) {
    const slack = 0.02 * (item.end - item.start)
    let row = rows.find((row) => row.at(-1).end <= item.start + slack)
    if (!row && rows.length < MOST_SHARED_ROWS) rows.push(row = [])
    ;(row ?? rows.at(-1)).push(item)
  }
  return rows
}
