import assert from "node:assert/strict"
import {test} from "node:test"

import {Run} from "../../assets/player/clock.js"

const near = (value, wanted) => assert.ok(Math.abs(value - wanted) < 1e-6, `${value} is not ${wanted}`)

/** An output whose clock the test turns. `pass` lets so many seconds go by. */
function rig(context, latency = 0) {
  context.mock.timers.enable({apis: ["setTimeout"]})
  let clock = 0
  const output = {
    set: [],
    silenced: false,
    wake() {},
    now: () => clock,
    latency: () => latency,
    align: (time) => time,
    silence() { this.silenced = true },
    async* pieces(start, end, {speed}) {
      yield {start, end, seconds: (end - start) / speed, play: (at) => this.set.push({start, at})}
    },
  }
  async function pass(seconds) {
    await new Promise(setImmediate)
    for (let step = 0; step < Math.round(100 * seconds); step++) {
      clock += 0.01
      context.mock.timers.tick(10)
      await new Promise(setImmediate)
    }
  }
  return {output, pass}
}

test("spans of different lengths play in turn, with a gap between them", async (context) => {
  const {output, pass} = rig(context)
  const run = new Run(output, [[1, 1.5], [7, 9]], {index: 0, time: 1}, {speed: 1})
  await pass(1.87)
  near(output.set[1].at - output.set[0].at, 0.5 + 0.35)
  assert.equal(run.place().index, 1)
  near(run.place().time, 8)
  await pass(1.1)
  await run.finished
  near(run.place().time, 9)
})

test("the place is what is heard, at the speed and after the latency", async (context) => {
  const {output, pass} = rig(context, 0.2)
  const run = new Run(output, [[0, 4]], {index: 0, time: 2}, {speed: 0.5})
  await pass(1.22)
  near(run.place().time, 2.5)
})

test("a loop has no gap, and can be switched off while it plays", async (context) => {
  const {output, pass} = rig(context)
  const settings = {speed: 1, loop: true}
  const run = new Run(output, [[0, 1]], {index: 0, time: 0}, settings)
  await pass(1.2)
  settings.loop = false
  await pass(1)
  await run.finished
  assert.equal(output.set.length, 2)
  near(output.set[1].at - output.set[0].at, 1)
})

test("a stop silences the output and sets nothing more", async (context) => {
  const {output, pass} = rig(context)
  const run = new Run(output, [[0, 10], [20, 30]], {index: 0, time: 0}, {speed: 1})
  await pass(0.1)
  run.stop()
  await pass(0.1)
  await run.finished
  assert.ok(output.silenced)
  assert.equal(output.set.length, 1)
})

test("a clock that never starts, as with no audio device, ends the run with the cause", async (context) => {
  const {output, pass} = rig(context)
  Object.assign(output, {now: () => 0, wake: () => new Promise(() => {})})
  const failure = assert.rejects(new Run(output, [[0, 1]], {index: 0, time: 0}, {speed: 1}).finished, /no audio device/)
  await pass(3.5)
  await failure
})
