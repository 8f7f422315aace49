import assert from "node:assert/strict"
import {test} from "node:test"

import {arrangeRows} from "../../assets/labels/layout.js"
import {grabbed, inSight, motifRows, recutSpans, rowHeight, shareHeight} from "../../assets/timeline/geometry.js"

function view(labels, more = {}) {
  const items = labels.map(([start, end, name], id) => ({id: String(id), start, end, name}))
  const lanes = [...new Set(items.map(({name}) => name))].map((name) => ({name}))
  return {items, lanes, fresh: "Label 1", proposals: [], ...more}
}
const outline = (rows) => rows.map(({kind, name, items}) => `${kind} ${name} ${items.length}`)

test("a few names have a lane each, above one for a new name", () => {
  const rows = arrangeRows(view([[0, 1, "a"], [1, 2, "b"], [2, 3, "a"]]), 6)
  assert.deepEqual(outline(rows), ["own a 2", "own b 1", "fresh Label 1 0"])
})

test("many names share rows in which they do not overlap, and the active one has its own", () => {
  const labels = [..."abcdefg"].map((name, i) => [i, i + 1, name])
  const rows = arrangeRows(view([...labels, [6.5, 9, "a"]], {active: "c"}), 6)
  assert.deepEqual(outline(rows), ["shared c 7", "shared c 1", "own c 1", "fresh Label 1 0"])
})

test("a review under a new name gets a lane", () => {
  assert.deepEqual(outline(arrangeRows(view([], {review: {name: "new"}}), 6)), ["own new 0", "fresh Label 1 0"])
})

test("the rows never outnumber the room, however the labels overlap", () => {
  const labels = [..."abcdefghijkl"].map((name) => [0, 1, name])
  const scored = {active: "a", target: "b", scores: {misses: [[0, 1]], false_hits: []}}
  for (let most = 3; most < 15; most++) assert.ok(arrangeRows(view(labels, scored), most).length <= most)
})

test("proposals lie among the labels of their name", () => {
  const [row] = arrangeRows(view([[2, 3, "a"]], {proposals: [{start: 0, end: 1, name: "a"}]}), 6)
  assert.deepEqual(row.items.map(({proposed}) => proposed), [true, undefined])
})

test("five names and a new one fit beside the sound in a low window", () => {
  const {motifs, labels} = shareHeight(320, 76)
  assert.ok(motifs + labels + 76 < 320)
  assert.ok(6 * rowHeight(labels, 6, 17, 22) <= labels)
})

test("of spans on the same pixels one is drawn, and the selected one", () => {
  const spans = Array.from({length: 12000}, (_, i) => ({start: i, end: i + 0.5}))
  const drawn = inSight(spans, (time) => time / 10, 900, ({start}) => start === 4001)
  assert.ok(drawn.length <= 302 && drawn.includes(spans[4001]) && drawn.at(-1).start <= 9000)
})

test("twelve motifs share a row above the one shown, unless there is room for all", () => {
  const listed = Array.from({length: 12}, (_, rank) => ({rank, spans: [[rank, rank + 1], [rank + 20, rank + 21]]}))
  assert.deepEqual(motifRows(listed, listed[4], 6).map(({motif, bars}) => [motif?.rank, bars.length]), [[undefined, 24], [4, 2]])
  assert.equal(motifRows(listed, listed[4], 12).length, 12)
})

test("a drag takes an edge near it, the whole in between, and nothing of a sliver", () => {
  const bars = [{start: 100, end: 200}, {start: 300, end: 302}]
  assert.deepEqual([97, 103, 150, 204, 250, 301].map((time) => grabbed(bars, time, 1).part), ["start", "start", "whole", "end", null, null])
  assert.equal(grabbed(bars, 305, 1).bar, bars[1])
})

test("the other occurrences follow a drag in proportion, and none turns inside out", () => {
  const spans = [[10, 12], [20, 24]]
  assert.deepEqual(recutSpans(spans, 0, "end", -1, 30), [[10, 11], [20, 22]])
  assert.deepEqual(recutSpans(spans, 1, "whole", 100, 30), [[13, 15], [26, 30]])
  assert.ok(recutSpans(spans, 0, "start", 9, 30).every(([start, end]) => start < end))
})
