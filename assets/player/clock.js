// One run of the player: spans set in turn on an output's clock, and where that clock now stands.

import {clamp} from "../shared/numbers.js"

const LEAD_SECONDS = 0.02
const AHEAD_SECONDS = 3
// Whether to loop is decided this late, so that the switch can be changed while a span plays.
const LOOP_SECONDS = 0.3
const GAP_SECONDS = 0.35
const POLL_MILLISECONDS = 30
// Three seconds' worth. Wireless headphones may take two to wake.
const STALLED_POLLS = 100

export class Run {
  /** Play `spans` from `place`, which is {index, time}. `settings.loop` is read as it plays. */
  constructor(output, spans, place, settings) {
    Object.assign(this, {output, spans, settings})
    this.last = place
    this.marks = []
    this.cursor = 0
    this.stopped = false
    this.finished = this.play(place).catch((error) => {
      if (!this.stopped) throw error
    })
  }

  async play(place) {
    const {output, spans, settings} = this
    output.wake()
    let {index, time} = place
    while (!this.stopped) {
      for await (const piece of output.pieces(time, spans[index][1], {...settings})) {
        if (this.stopped) return
        if (this.cursor < output.now() + LEAD_SECONDS / 4) {
          this.cursor = output.align(output.now() + LEAD_SECONDS)
        }
        piece.play(this.cursor)
        this.marks.push({...piece, play: null, index, at: this.cursor})
        this.cursor += piece.seconds
        await this.until(AHEAD_SECONDS)
        if (this.stopped) return
      }
      index = (index + 1) % spans.length
      time = spans[index][0]
      if (index === 0) {
        await this.until(LOOP_SECONDS)
        if (!settings.loop) break
        // Spans too short to hold a sample must not spin here.
        if (this.cursor <= output.now()) await this.pause()
      }
      if (spans.length > 1) this.cursor = output.align(this.cursor + GAP_SECONDS)
    }
    await this.until(-output.latency())
  }

  pause() {
    return new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS))
  }

  /** Wait until no more than `seconds` are left of what has been set to play. */
  async until(seconds) {
    let stalled = 0
    while (!this.stopped && this.cursor - this.output.now() > seconds) {
      const before = this.output.now()
      await this.pause()
      stalled = this.output.now() === before ? stalled + 1 : 0
      // With no device to play on, Firefox reports nothing: its clock just never starts.
      if (stalled > STALLED_POLLS) {
        throw new Error("the browser has no audio device, or may not use it. Connect one, or allow sound for this page.")
      }
    }
  }

  /** What is being heard: the index of the span, and the own time. */
  place() {
    if (!this.marks.length) return this.last
    const now = this.output.now() - this.output.latency()
    while (this.marks[1]?.at <= now) this.marks.shift()
    const {index, start, end, at, seconds} = this.marks[0]
    return {index, time: start + (end - start) * clamp((now - at) / seconds, 0, 1)}
  }

  stop() {
    this.stopped = true
    this.output.silence()
  }
}
