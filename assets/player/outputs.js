// The two outputs of the player. Each has a clock, and plays own time in pieces set on that clock.

import {clamp} from "../shared/numbers.js"
import {stretched} from "./stretch.js"

const PIECE_SECONDS = 4
const MOST_SAMPLES = 2 ** 21
const KEPT_PIECES = 24
const WAV_HEADER = 44
// Every browser takes these rates. Any other is reached through the rate of playback.
const CONTEXT_RATES = [8000, 96000]
// Motion without a rate counts its time in frames.
const ASSUMED_FRAME_RATE = 30

function decodeWav(bytes) {
  const count = new DataView(bytes).getUint16(22, true)
  const samples = new Float32Array(bytes, WAV_HEADER)
  return Array.from({length: count}, (_, track) => {
    const one = new Float32Array(samples.length / count)
    for (let i = 0; i < one.length; i++) one[i] = samples[i * count + track]
    return one
  })
}

/** Sound from the server, a few seconds at a time, joined on the sample. */
export class SoundOutput {
  constructor({url, sound}) {
    Object.assign(this, {url, ...sound})
    this.context = null
    this.sources = new Set()
    this.kept = new Map()
  }

  /** Browsers start sound only after a gesture, and some only during one. */
  wake() {
    this.context ??= new AudioContext({sampleRate: clamp(this.rate, ...CONTEXT_RATES)})
    // Without a device this never settles, or fails. The clock that then stands still tells both.
    this.context.resume().catch(() => {})
  }

  now() {
    return this.context.currentTime
  }

  /** How long after its time on the clock a sample is heard. */
  latency() {
    return this.context.outputLatency || 0
  }

  async* pieces(start, end, {speed, pitch}) {
    const [first, last] = [start, end].map((time) => Math.min(Math.round(time * this.rate), this.samples))
    const most = Math.min(PIECE_SECONDS * speed * this.rate, MOST_SAMPLES)
    const count = Math.ceil((last - first) / most)
    const edge = (piece) => first + Math.round(piece * (last - first) / count)
    for (let piece = 0; piece < count; piece++) {
      const [from, to] = [edge(piece), edge(piece + 1)]
      const stretch = pitch ? speed : 1
      const buffer = await this.buffer(from, to, stretch)
      const rate = this.rate * speed / stretch
      const play = (at) => this.schedule(buffer, rate, at)
      yield {start: from / this.rate, end: to / this.rate, seconds: buffer.length / rate, play}
    }
  }

  async buffer(first, stop, stretch) {
    const key = `${first} ${stop} ${stretch}`
    if (this.kept.has(key)) return this.kept.get(key)
    const response = await fetch(`${this.url}&first=${first}&stop=${stop}`)
    if (!response.ok) throw new Error(await response.text())
    let tracks = decodeWav(await response.arrayBuffer())
    if (stretch !== 1) tracks = stretched(tracks, this.rate, stretch)
    const buffer = this.context.createBuffer(tracks.length, tracks[0].length, this.context.sampleRate)
    tracks.forEach((samples, track) => buffer.copyToChannel(samples, track))
    this.kept.set(key, buffer)
    if (this.kept.size > KEPT_PIECES) this.kept.delete(this.kept.keys().next().value)
    return buffer
  }

  /** The first moment from `time` on at which a piece can start on a whole sample. */
  align(time) {
    return Math.ceil(time * this.context.sampleRate) / this.context.sampleRate
  }

  schedule(buffer, rate, at) {
    const source = new AudioBufferSourceNode(this.context, {buffer, playbackRate: rate / buffer.sampleRate})
    source.connect(this.context.destination)
    source.onended = () => this.sources.delete(source)
    source.start(at)
    this.sources.add(source)
  }

  silence() {
    this.sources.forEach((source) => source.stop())
    this.sources.clear()
  }

  close() {
    this.context?.close()
  }
}

/** Only the clock, for motion. */
export class SilentOutput {
  constructor({timed}) {
    this.perSecond = timed ? 1 : ASSUMED_FRAME_RATE
  }

  now() {
    return performance.now() / 1000
  }

  latency() {
    return 0
  }

  align(time) {
    return time
  }

  async* pieces(start, end, {speed}) {
    if (end > start) yield {start, end, seconds: (end - start) / speed / this.perSecond, play() {}}
  }

  wake() {}
  silence() {}
  close() {}
}
