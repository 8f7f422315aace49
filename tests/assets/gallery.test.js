import assert from "node:assert/strict"
import {test} from "node:test"

import {TILE, ordered, strangeBelow, tilesBetween} from "../../assets/gallery/grid.js"

const at = (column, row) => ({x: (column + 0.5) * TILE.width, y: (row + 0.5) * TILE.height})

test("a rectangle takes the tiles that it touches, whichever way it was drawn", () => {
  assert.deepEqual(tilesBetween(at(2, 1), at(1, 0), 4, 10), [1, 2, 5, 6])
  assert.deepEqual(tilesBetween(at(1, 2), at(9, 9), 4, 10), [9])
  assert.deepEqual(tilesBetween(at(4, 0), at(4, 0), 4, 10), [])
})

test("strangers come first and are marked, but not the least of many that are alike", () => {
  const likeness = [0.91, 0.3, 0.95, 0.88, 0.93]
  const places = likeness.map((likeness, start) => ({likeness, start}))
  assert.deepEqual(ordered(places, "unlike").map(({start}) => start), [1, 3, 0, 4, 2])
  assert.deepEqual(likeness.filter((value) => value < strangeBelow(likeness)), [0.3])
})
