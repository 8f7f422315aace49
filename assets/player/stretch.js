// Slower or faster at the same pitch, by waveform-similarity overlap-add (WSOLA).
//
// The browser's own `preservesPitch` belongs to <audio> elements. They cannot start and stop on a
// given sample, so a 60 ms syllable would play with its neighbour. Web Audio can, but it has no
// way to keep the pitch.

import {clamp} from "../shared/numbers.js"

const GRAIN_SECONDS = 0.045
const COARSE_RATE = 11025

/** The start in [low, high] where `count` samples look most like those at `wanted`. */
function bestMatch(samples, wanted, low, high, count, step) {
  const search = (from, to, stride) => {
    let best = from
    let top = -Infinity
    for (let start = from; start <= to; start += stride) {
      let product = 0
      let energy = 1e-12
      for (let i = 0; i < count; i += step) {
        product += samples[wanted + i] * samples[start + i]
        energy += samples[start + i] ** 2
      }
      const score = product / Math.sqrt(energy)
      if (score > top) [best, top] = [start, score]
    }
    return best
  }
  const coarse = search(low, high, step)
  return search(Math.max(coarse - step, low), Math.min(coarse + step, high), 1)
}

/** The first and last grain stay in place, so that pieces stretched apart join without a click. */
export function stretched(tracks, rate, speed) {
  const given = tracks[0].length
  const length = Math.max(Math.round(given / speed), 1)
  const grain = Math.max(Math.min(Math.round(GRAIN_SECONDS * rate), given >> 1, length >> 1), 1)
  const hops = Math.max(Math.ceil(2 * (length - grain) / grain), 1)
  const step = Math.ceil(rate / COARSE_RATE)
  const taper = Float32Array.from({length: grain}, (_, i) => Math.sin(Math.PI * (i + 0.5) / grain) ** 2)
  const mix = tracks.length > 1 ? tracks[0].map((sample, i) => sample + tracks[1][i]) : tracks[0]
  const result = tracks.map(() => new Float32Array(length))
  const weight = new Float32Array(length)
  let shift = 0
  for (let hop = 0; hop <= hops; hop++) {
    const to = Math.round(hop * (length - grain) / hops)
    let from = Math.round(hop * (given - grain) / hops)
    if (hop > 0 && hop < hops) {
      const near = (offset) => clamp(from + offset, 0, given - grain)
      const wanted = Math.min(to + shift, given - grain)
      from = bestMatch(mix, wanted, near(-(grain >> 2)), near(grain >> 2), grain >> 1, step)
    }
    shift = from - to
    tracks.forEach((track, t) => {
      for (let i = 0; i < grain; i++) result[t][to + i] += taper[i] * track[from + i]
    })
    for (let i = 0; i < grain; i++) weight[to + i] += taper[i]
  }
  return result.map((track) => track.map((sample, i) => sample / weight[i]))
}
