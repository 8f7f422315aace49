// The geometry of lanes: how they share the height, and where their bars lie.

import {clamp} from "../shared/numbers.js"

const LEAST_CHANNELS_PX = 40
const MOTIFS_SHARE = 0.42
const CROWDED_PX = 3

/** The pixels for motif lanes and for label lanes, of a `height` in which the sound has its own. */
export function shareHeight(height, sound) {
  const free = Math.max(height - (sound ? sound + LEAST_CHANNELS_PX : 2.5 * LEAST_CHANNELS_PX), 0)
  const motifs = Math.floor(MOTIFS_SHARE * free)
  return {motifs, labels: free - motifs}
}

/** The height of each of `count` rows in so many pixels. */
export function rowHeight(pixels, count, least, usual) {
  return clamp(Math.floor(pixels / count), least, usual)
}

/** Each span, in order of time, goes to the first row where it overlaps nothing, or else to the last. */
export function packed(spans, most) {
  const rows = []
  for (const span of spans) {
    const slack = 0.02 * (span.end - span.start)
    let row = rows.find((row) => row.at(-1).end <= span.start + slack)
    if (!row && rows.length < most) rows.push(row = [])
    ;(row ?? rows.at(-1)).push(span)
  }
  return rows
}

/** The spans worth drawing. Of thousands on the same pixels, one shows as much as all. */
export function inSight(spans, x, width, always = () => false) {
  let covered = null
  return spans.filter((span) => {
    const [left, right] = [x(span.start), x(span.end)]
    if (right < 0 || left > width) return false
    const pixels = Math.floor(left / CROWDED_PX) + (right - left < CROWDED_PX ? 0 : 1e5 * Math.round(right))
    const hidden = pixels === covered && !always(span)
    covered = pixels
    return !hidden
  })
}
