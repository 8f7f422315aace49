// The picture in a tile: a spectrogram, traces, or three poses.

import {drawFigure} from "../player/figure.js"
import {stage} from "../player/take.js"
import {act} from "../shared/component.js"
import {penFor} from "../shared/dom.js"
import {clamp} from "../shared/numbers.js"
import {lens} from "../timeline/sound/lens.js"

const KEPT = 1500
const ROWS = 56
const POSES = [0, 0.5, 1]

function drawSound(pen, box, {columns, levels}) {
  const bytes = Uint8Array.from(atob(levels), (letter) => letter.charCodeAt(0))
  const rows = bytes.length / columns
  const image = new ImageData(columns, rows)
  const [low, high] = lens.levels
  const colours = Array.from({length: 256}, (_, level) =>
    parseInt(lens.palette[clamp(Math.round(255 * (level - low) / (high - low)), 0, 255)].slice(1), 16))
  const pixels = new DataView(image.data.buffer)
  bytes.forEach((level, at) => {
    pixels.setUint32(4 * ((rows - 1 - Math.floor(at / columns)) * columns + at % columns), colours[level] * 256 + 255)
  })
  const sheet = Object.assign(document.createElement("canvas"), {width: columns, height: rows})
  sheet.getContext("2d").putImageData(image, 0, 0)
  pen.drawImage(sheet, box.x, 0, box.width, box.height)
}

function drawLines(pen, box, {lines}, colour) {
  Object.assign(pen, {strokeStyle: colour, lineWidth: 1.2, lineJoin: "round"})
  pen.beginPath()
  lines.forEach((line, row) => line.forEach((value, at) => {
    const point = [box.x + box.width * at / Math.max(line.length - 1, 1), box.height * (row + 0.92 - 0.0084 * value) / lines.length]
    if (value != null) pen[line[at - 1] == null ? "moveTo" : "lineTo"](...point)
  }))
  pen.stroke()
}

function drawPoses(pen, {width, height}, {start, end}, style) {
  const {take, marked} = stage
  const camera = {yaw: take.facing(start) - 0.45, tilt: 0.2, zoom: 1.15}
  POSES.forEach((share, at) => {
    // The boxes overlap, since a figure fills little of its own.
    const box = {x: (at - 1) * width * 0.31, y: 0, width, height}
    drawFigure(pen, take, {time: start + share * (end - start), box, paths: []}, camera, {...style, marked, line: "transparent"})
  })
}

/** Asks for the pictures that are missing, a batch at a time, and calls `arrived` after each. */
export function pictureStore(model, arrived) {
  const kept = new Map()
  let [request, pending] = [0, null]
  let source = ""
  let problem = ""
  const keyOf = ({start, end}) => `${start} ${end}`

  model.on("pictures", () => {
    const {pictures} = model
    if (pictures.request !== request || !pending) return
    problem = pictures.problem ?? ""
    if (!pictures.cancelled) pending.forEach((key, at) => kept.set(key, pictures.values?.[at] ?? {}))
    pending = null
    for (const key of [...kept.keys()].slice(0, -KEPT)) kept.delete(key)
    arrived()
  })

  return {
    problem: () => problem,

    /** Have the pictures of these places. Returns a text that changes with how they look. */
    want(places, recording, band) {
      const looking = {low: band?.[0] ?? lens.low, high: band?.[1] ?? lens.high, mel: lens.mel, window: 0, rows: ROWS}
      const wanted = JSON.stringify([recording, looking, model.state.channels])
      if (wanted !== source) kept.clear()
      if (wanted !== source) pending = null
      source = wanted
      const missing = model.state.kind === "motion" ? [] : places.filter((place) => !kept.has(keyOf(place)))
      if (missing.length && !pending) {
        pending = missing.map(keyOf)
        act(model, "pictures", ++request, missing.map(({start, end}) => [start, end]), looking)
      }
      return `${source} ${lens.levels} ${model.state.dark} ${stage.marked}`
    },

    /** Draw a place across a `share` of the canvas. Returns whether its picture was there. */
    draw(canvas, place, share, style) {
      const picture = model.state.kind === "motion" ? stage.take : kept.get(keyOf(place))
      const {pen, width, height} = penFor(canvas)
      const box = {x: width * (1 - share) / 2, width: width * share, height}
      if (picture?.levels) drawSound(pen, box, picture)
      else if (picture?.lines) drawLines(pen, box, picture, style.colour)
      else if (picture?.pose) drawPoses(pen, {width, height}, place, style)
      return Boolean(picture)
    },
  }
}
