// The geometry of lanes: how they share the height, and where their bars lie.

import {clamp} from "../shared/numbers.js"

const LEAST_CHANNELS_PX = 40
const MOTIFS_SHARE = 0.42
const CROWDED_PX = 3
const REACH_PX = 5
const SLIVER_PX = 5
export const MOST_SHARED_ROWS = 3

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

/** A row for each motif. Where `most` rows are too few, all share some above the one shown. */
export function motifRows(listed, shown, most) {
  const bars = (motif) => motif.spans.map(([start, end], index) => ({start, end, index, motif}))
  const own = (motif) => ({motif, bars: bars(motif)})
  const current = listed.map((motif) => motif.rank === shown?.rank ? shown : motif)
  if (listed.length <= Math.max(most, 2)) return current.map(own)
  const shared = packed(current.flatMap(bars).sort((a, b) => a.start - b.start), clamp(most - 1, 1, MOST_SHARED_ROWS))
  return [...shared.map((bars) => ({bars})), ...(shown ? [own(shown)] : [])]
}

/**
 * The bar at a time, or within reach of it, and the `part` that a drag takes: "start", "end" or
 * "whole". A sliver has none, since a drag that was meant to pan would always hit one.
 */
export function grabbed(bars, time, pixel) {
  const away = ({start, end}) => Math.max(start - time, time - end, 0)
  const offCentre = ({start, end}) => Math.abs(start + end - 2 * time)
  const [bar] = bars.filter((each) => away(each) <= REACH_PX * pixel).sort((a, b) => away(a) - away(b) || offCentre(a) - offCentre(b))
  if (!bar || bar.end - bar.start < SLIVER_PX * pixel) return {bar, part: null}
  const grip = Math.min(REACH_PX * pixel, (bar.end - bar.start) / 4)
  return {bar, part: time < bar.start + grip ? "start" : time > bar.end - grip ? "end" : "whole"}
}

/** The spans once a part of one has moved by `shift`. The others move in proportion to their length. */
export function recutSpans(spans, index, part, shift, duration) {
  const [from, to] = spans[index]
  const most = 0.95 * (to - from)
  shift = clamp(shift, part === "end" ? -most : -from, part === "start" ? most : duration - to)
  return spans.map(([start, end]) => {
    const own = shift * (end - start) / (to - from)
    return [part === "end" ? start : start + own, part === "start" ? end : end + own]
  })
}
