// Where the gallery's tiles lie, and which of them a gesture takes.

export const TILE = {width: 88, height: 78}

export function columnsIn(width) {
  return Math.max(Math.floor(width / TILE.width), 1)
}

export function tileBox(index, columns) {
  return {left: (index % columns) * TILE.width, top: Math.floor(index / columns) * TILE.height}
}

/** The indices of the tiles that the rectangle between two points touches. */
export function tilesBetween(a, b, columns, count) {
  const cells = (key, size) => [Math.min(a[key], b[key]), Math.max(a[key], b[key])].map((value) => Math.floor(value / size))
  const [[left, right], [top, bottom]] = [cells("x", TILE.width), cells("y", TILE.height)]
  const indices = []
  for (let row = Math.max(top, 0); row <= bottom && row * columns < count; row++) {
    for (let column = Math.max(left, 0); column <= Math.min(right, columns - 1); column++) indices.push(row * columns + column)
  }
  return indices.filter((index) => index < count)
}

/** Places in the order "unlike", "alike" or "time". Those with no likeness yet keep theirs. */
export function ordered(places, order) {
  const sign = {unlike: 1, alike: -1, time: 0}[order]
  return [...places].sort((a, b) => sign * ((a.likeness ?? 1) - (b.likeness ?? 1)) || a.start - b.start)
}

/** The likeness below which a place is a stranger: far under the median, by the spread of the rest. */
export function strangeBelow(values) {
  const median = (some) => [...some].sort((a, b) => a - b)[some.length >> 1]
  if (values.length < 4) return -Infinity
  const usual = median(values)
  return usual - Math.max(5 * median(values.map((value) => Math.abs(value - usual))), 0.12)
}
