// Moving along the time axis, and its ticks. `range` is the timeline's Bokeh Range1d.

import {clamp} from "./numbers.js"

/** The recording's end and the narrowest view. Bokeh's own bounds lag when the recording changes. */
export function viewLimits(range) {
  const [total, narrowest] = range.tags
  return {total, narrowest}
}

/** Show `width` from `start`, kept inside the recording. */
export function setView(range, start, width) {
  const {total, narrowest} = viewLimits(range)
  width = clamp(width, narrowest, total)
  start = clamp(start, 0, total - width)
  range.setv({start, end: start + width})
}

/** Zoom by `factor`, keeping the time at `fraction` of the view where it is. */
export function zoom(range, factor, fraction = 0.5) {
  const width = range.end - range.start
  const {total, narrowest} = viewLimits(range)
  const wanted = clamp(width * factor, narrowest, total)
  setView(range, range.start + fraction * (width - wanted), wanted)
}

export function pan(range, views) {
  const width = range.end - range.start
  setView(range, range.start + views * width, width)
}

/** What each step of a drag from `down` does to pan, in an element that spans the view. */
export function panning(range, element, down) {
  const [start, width] = [range.start, range.end - range.start]
  return (event) => setView(range, start - (event.clientX - down.clientX) / element.clientWidth * width, width)
}

/** Call `draw` in the next frame after the view has moved, for as long as the component lives. */
export function followRange(model, range, draw) {
  let frame = null
  const soon = () => frame ??= requestAnimationFrame(() => {
    frame = null
    draw()
  })
  range.change.connect(soon)
  model.on("remove", () => range.change.disconnect(soon))
  return soon
}

/** The time under the pointer, in an element that spans the view. */
export function timeAt(range, element, event) {
  const {left, width} = element.getBoundingClientRect()
  return range.start + clamp((event.clientX - left) / width, 0, 1) * (range.end - range.start)
}

const DAY = 86400
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200]
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ")

export function decimalStep(least) {
  const power = 10 ** Math.floor(Math.log10(least))
  return power * [1, 2, 5, 10].find((factor) => power * factor >= least)
}

function multiples(start, end, step) {
  const first = Math.ceil(start / step - 1e-9)
  const count = Math.max(Math.floor(end / step + 1e-9) - first + 1, 0)
  return Array.from({length: count}, (_, i) => (first + i) * step)
}

function clockStep(least) {
  if (least < 1) return decimalStep(least)
  return CLOCK_STEPS.find((step) => step >= least) ?? DAY * decimalStep(least / DAY)
}

function clockText(seconds, step, withHours) {
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9))
  const rounded = Math.round(seconds * 10 ** digits) / 10 ** digits
  const minutes = Math.floor(rounded / 60)
  const rest = (rounded - 60 * minutes).toFixed(digits).padStart(digits ? digits + 3 : 2, "0")
  if (!withHours) return `${minutes}:${rest}`
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`
}

/** `origin` is the first frame's wall-clock date, in seconds since 1970 as if it were UTC. */
function dateTicks(origin, start, end, least) {
  const date = (seconds) => new Date(Math.round(seconds * 1000))
  if (least > 10 * DAY) {
    const month = (seconds) => date(seconds).getUTCFullYear() * 12 + date(seconds).getUTCMonth()
    const months = least / (30.4 * DAY)
    const step = [1, 2, 3, 6, 12].find((n) => n >= months) ?? 12 * decimalStep(months / 12)
    return multiples(month(origin + start), month(origin + end), step).map((m) => {
      const year = Math.floor(m / 12)
      return [Date.UTC(year, m % 12) / 1000 - origin, step < 12 ? `${MONTHS[m % 12]} ${year}` : `${year}`]
    }).filter(([time]) => time >= start)
  }
  const step = clockStep(least)
  const places = multiples(origin + start, origin + end, step)
  const midnight = places.some((seconds) => seconds % DAY === 0)
  return places.map((seconds, index) => {
    const at = date(seconds)
    const ofDay = seconds - Math.floor(seconds / DAY) * DAY
    const exact = (ofDay < 36000 ? "0" : "") + clockText(ofDay, step, true)
    const clock = step >= 60 ? exact.slice(0, -3) : exact
    const day = `${at.getUTCDate()} ${MONTHS[at.getUTCMonth()]} ${at.getUTCFullYear()}`
    // With no midnight in view, one tick in the middle tells the day.
    const dated = !midnight && index === places.length >> 1
    return [seconds - origin, ofDay === 0 ? day : dated ? `${day}, ${clock}` : clock]
  })
}

/** At most about `count` pairs of time and text. `axis` is {timed, origin}. */
export function ticks(axis, start, end, count) {
  const least = (end - start) / count
  if (!(least > 0 && Number.isFinite(least))) return []
  if (axis.origin != null) return dateTicks(axis.origin, start, end, least)
  if (!axis.timed) {
    return multiples(start, end, decimalStep(Math.max(least, 1))).map((t) => [t, (t + 0).toLocaleString("en")])
  }
  const step = clockStep(least)
  const text = (t) => step >= DAY ? `day ${t / DAY}` : clockText(t, step, end >= 3600)
  return multiples(start, end, step).map((t) => [t, text(t)])
}

/** One time, with no more digits than a pixel that spans `step` can tell. */
export function exactTime(axis, time, step) {
  if (!axis.timed) return `frame ${Math.floor(time).toLocaleString("en")}`
  if (axis.origin == null) return clockText(time, Math.min(step, 1), time >= 3600)
  const text = new Date(Math.round((axis.origin + time) * 1000)).toISOString().replace("T", " ")
  return text.slice(0, step >= DAY / 2 ? 10 : step >= 30 ? 16 : step >= 0.5 ? 19 : 23)
}
