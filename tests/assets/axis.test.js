import assert from "node:assert/strict"
import {test} from "node:test"

import {pan, ticks, zoom} from "../../assets/shared/axis.js"

const view = (start, end) => ({start, end, tags: [100, 1], setv(values) { Object.assign(this, values) }})
const ends = ({start, end}) => [start, end]
const texts = (...given) => ticks(...given).map(([, text]) => text)

test("zooming keeps the time under the pointer, within the limits", () => {
  const range = view(0, 100)
  zoom(range, 0.5, 0.2)
  assert.deepEqual(ends(range), [10, 60])
  zoom(range, 1e-9, 0)
  assert.deepEqual(ends(range), [10, 11])
  zoom(range, Infinity)
  assert.deepEqual(ends(range), [0, 100])
})

test("panning stops at the end", () => {
  const range = view(50, 90)
  pan(range, 1)
  assert.deepEqual(ends(range), [60, 100])
})

test("ticks are frames, clock readings or dates", () => {
  assert.deepEqual(texts({timed: false}, 0, 2000, 2), ["0", "1,000", "2,000"])
  assert.deepEqual(texts({timed: true}, 59.5, 60.5, 2), ["0:59.5", "1:00.0", "1:00.5"])
  assert.deepEqual(texts({origin: Date.UTC(2024, 0, 31) / 1000}, 0, 86400, 2), ["31 Jan 2024", "12:00", "1 Feb 2024"])
})
