import assert from "node:assert/strict"
import {test} from "node:test"

import {stretched} from "../../assets/player/stretch.js"

const RATE = 16000
const tone = (hertz, count) => Float32Array.from({length: count}, (_, i) => Math.sin(2 * Math.PI * hertz * i / RATE))
const pitch = (samples) => samples.filter((value, i) => samples[i - 1] < 0 && value >= 0).length * RATE / samples.length
const level = (samples) => Math.sqrt(samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length)

for (const speed of [0.1, 0.5, 0.75, 2]) {
  test(`at ${speed}× each track changes its length, and keeps its pitch and level`, () => {
    const tracks = stretched([tone(440, RATE / 2), tone(880, RATE / 2)], RATE, speed)
    tracks.forEach((track, index) => {
      assert.equal(track.length, Math.round(RATE / 2 / speed))
      assert.ok(Math.abs(pitch(track) / (440 * (index + 1)) - 1) < 0.02, `${pitch(track)} Hz`)
      assert.ok(Math.abs(level(track) - Math.SQRT1_2) < 0.05, `level ${level(track)}`)
    })
  })
}

test("the first and last samples stay, so that pieces join", () => {
  const given = tone(313, 4000).subarray(7)
  const [result] = stretched([given], RATE, 0.5)
  assert.ok(Math.abs(result[0] - given[0]) < 1e-4)
  assert.ok(Math.abs(result.at(-1) - given.at(-1)) < 1e-4)
})

test("silence and a few samples give finite samples", () => {
  for (const count of [1, 2, 5, 1000]) {
    for (const speed of [0.1, 2]) assert.ok(stretched([new Float32Array(count)], RATE, speed)[0].every(Number.isFinite))
  }
})
