import assert from "node:assert/strict"
import {test} from "node:test"

import {frequencyTicks, heightOf, hertzAt, movedBand} from "../../assets/timeline/sound/lens.js"

for (const mel of [true, false]) {
  const lens = {low: 0, high: 11000, limit: 96000, mel}
  const scale = mel ? "mel" : "linear"

  test(`${scale}: a zoom keeps the frequency under the pointer, and ends at the file's limit`, () => {
    const zoomed = {...lens, ...movedBand(lens, {factor: 0.3, around: heightOf(lens, 4000)})}
    assert.ok(Math.abs(hertzAt(zoomed, heightOf(lens, 4000)) - 4000) < 1e-6)
    const {low, high} = movedBand(zoomed, {factor: 1000})
    assert.deepEqual([low, Math.round(high)], [0, 96000])
    assert.equal(Math.round(movedBand(zoomed, {shift: 1000}).high), 96000)
  })

  test(`${scale}: ticks are round and stand clear of each other at any zoom`, () => {
    for (const [low, high] of [[0, 11000], [0, 96000], [430, 450]]) {
      for (const pixels of [68, 400]) {
        const band = {...lens, low, high}
        const ticks = frequencyTicks(band, pixels)
        assert.ok(ticks.length >= (pixels > 100 ? 6 : 1) && ticks.every(Number.isInteger), String(ticks))
        ticks.slice(1).forEach((hertz, at) => assert.ok((heightOf(band, hertz) - heightOf(band, ticks[at])) * pixels >= 14))
      }
    }
  })
}
