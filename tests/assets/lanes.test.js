import assert from "node:assert/strict"
import {test} from "node:test"

import {arrangeRows} from "../../assets/labels/layout.js"

function view(labels, more = {}) {
  const items = labels.map(([start, end, name], id) => ({id: String(id), start, end, name}))
  const lanes = [...new Set(items.map(({name}) => name))].map((name) => ({name}))
  return {items, lanes, fresh: "Label 1", misses: [], false_hits: [], ...more}
}
const outline = (rows) => rows.map(({kind, name, items}) => `${kind} ${name} ${items.length}`)

test("a few names have a lane each, above one for a new name", () => {
  const rows = arrangeRows(view([[0, 1, "a"], [1, 2, "b"], [2, 3, "a"]]))
  assert.deepEqual(outline(rows), ["own a 2", "own b 1", "fresh Label 1 0"])
})

test("many names share rows in which they do not overlap, and the active one has its own", () => {
  const labels = [..."abcdefg"].map((name, i) => [i, i + 1, name])
  const rows = arrangeRows(view([...labels, [6.5, 9, "a"]], {active: "c"}))
  assert.deepEqual(outline(rows), ["shared c 7", "shared c 1", "own c 1", "fresh Label 1 0"])
})

test("a review under a new name gets a lane", () => {
  assert.deepEqual(outline(arrangeRows(view([], {review: {name: "new"}}))), ["own new 0", "fresh Label 1 0"])
})
