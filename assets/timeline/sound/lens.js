// How the spectrogram is looked at: which frequencies, on which scale, and with what window.

import {decimalStep} from "../../shared/axis.js"
import {clamp} from "../../shared/numbers.js"

const MEL_KNEE_HZ = 700
const NARROWEST_HZ = 20
const TICK_PX = 20

/** From `low` to `high` Hz, of a file that ends at `limit`. A `window` of 0 suits the zoom. */
export const lens = {low: 0, high: 1, limit: 1, mel: true, window: 0, palette: [], levels: [0, 255]}

export function scaled({mel}, hertz) {
  return mel ? Math.log1p(hertz / MEL_KNEE_HZ) : hertz
}

function unscaled({mel}, value) {
  return mel ? MEL_KNEE_HZ * Math.expm1(value) : value
}

/** Where a frequency lies, from 0 at the foot of the picture to 1 at its top. */
export function heightOf(lens, hertz) {
  const [low, high] = [scaled(lens, lens.low), scaled(lens, lens.high)]
  return (scaled(lens, hertz) - low) / (high - low)
}

export function hertzAt(lens, height) {
  const [low, high] = [scaled(lens, lens.low), scaled(lens, lens.high)]
  return clamp(unscaled(lens, low + height * (high - low)), 0, lens.limit)
}

/** The band after a zoom by `factor` around a height, and a shift by a share of the picture. */
export function movedBand(lens, {factor = 1, around = 0.5, shift = 0}) {
  const [low, high, limit] = [lens.low, lens.high, lens.limit].map((hertz) => scaled(lens, hertz))
  if (factor < 1 && lens.high - lens.low < NARROWEST_HZ) return {low: lens.low, high: lens.high}
  const span = Math.min((high - low) * factor, limit)
  const from = clamp(low + around * (high - low - span) + shift * span, 0, limit - span)
  return {low: unscaled(lens, from), high: Math.min(unscaled(lens, from + span), lens.limit)}
}

/** Round frequencies that stand clear of each other and of the ends, in a picture this high. */
export function frequencyTicks(lens, pixels) {
  const ticks = []
  const y = (hertz) => heightOf(lens, hertz) * pixels
  const finest = decimalStep(Math.max(hertzAt(lens, TICK_PX / pixels) - lens.low, 1e-3))
  // The roundest come first, and finer ones fill the gaps that a mel scale leaves low down.
  for (let step = decimalStep((lens.high - lens.low) / (lens.mel ? 2.5 : pixels / TICK_PX)); ; step = decimalStep(step / 2.6)) {
    for (let count = Math.ceil(lens.low / step); count * step <= lens.high; count++) {
      const [hertz, at] = [count * step, y(count * step)]
      if (at >= 4 && at <= pixels - 4 && ticks.every((other) => Math.abs(y(other) - at) >= 0.8 * TICK_PX)) ticks.push(hertz)
    }
    if (!lens.mel || step <= finest) return ticks.sort((a, b) => a - b)
  }
}

export function hertzText(hertz) {
  return hertz >= 1000 ? `${Number((hertz / 1000).toFixed(3))} kHz` : `${Number(hertz.toFixed(1))} Hz`
}
