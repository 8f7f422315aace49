// The sound on the timeline: its frequency axis, its height, and what lies over the picture.

import {line} from "../../labels/line.js"
import {followRange, panning, timeAt} from "../../shared/axis.js"
import {isShown, storage} from "../../shared/browser.js"
import {act, follow, listen, shortcuts} from "../../shared/component.js"
import {fill, h, penFor} from "../../shared/dom.js"
import {drag} from "../../shared/drag.js"
import {iconButton} from "../../shared/icons.js"
import {clamp} from "../../shared/numbers.js"
import {inSight} from "../geometry.js"
import {motifs} from "../motifs.js"
import {changeRoom, room} from "../room.js"
import {boxLayer} from "./boxes.js"
import {frequencyTicks, heightOf, hertzAt, hertzText, lens, movedBand, scaled} from "./lens.js"
import {lensSettings} from "./settings.js"

const SETTINGS_KEY = "lama-spectrogram-1"
const SETTLE_MS = 70
const LEAST_PX = 68
const USUAL_SHARE = 0.23
// What the lanes and the channels need when they have given way all they can.
const OTHERS_PX = 124
const FRAMED_PX = 14

export function render({model, view}) {
  const range = model.x_range
  const look = {contrast: 0, brightness: 0, height: null, mel: true, ...JSON.parse(storage()[SETTINGS_KEY] ?? "{}")}
  Object.assign(lens, {mel: look.mel, palette: model.palette})
  let [waveform, drawing, settling, asked] = [false, false, null, ""]
  let opened = {}

  const modes = ["Spectrogram", "Waveform"].map((name, index) => h("button.quiet", {
    onclick() {
      waveform = index === 1
      change({})
    },
  }, name))
  const tool = iconButton("box", "Draw boxes", toggleDrawing, {title: "Draw labels with frequency bounds (B, or Alt and drag)"})
  const settings = lensSettings(model, look, change, changeLook)
  const more = iconButton("sliders", "Spectrogram settings", () => {
    settings.show()
    // Below the picture, which shows what each setting does.
    settings.element.openAt(view.el.getBoundingClientRect())
  }, {title: "Frequencies, scale, window and contrast"})
  const ticks = h("div")
  const reading = h("output.reading", {hidden: true, "aria-label": "Frequency under the pointer"})
  const axis = h(".axis", {title: "Scroll to zoom the frequencies, drag to pan them, double-click for all"}, ticks, reading)
  const marks = h("canvas")
  const boxes = boxLayer(range, () => drawing)
  const plot = h(".plot", {}, h(".picture", {}, model.get_child("plot")), marks, boxes.element)

  function toggleDrawing() {
    drawing = !drawing
    waveform &&= !drawing
    change({})
  }

  function change(values) {
    Object.assign(lens, values)
    if (lens.mel !== look.mel) changeLook({mel: lens.mel})
    const [start, end] = [lens.low, lens.high].map((hertz) => scaled(lens, hertz) / scaled(lens, lens.limit))
    model.y_range.setv({start, end})
    modes.forEach((mode, index) => mode.setAttribute("aria-pressed", waveform === (index === 1)))
    tool.setAttribute("aria-pressed", drawing)
    plot.classList.toggle("drawing", drawing && !waveform)
    axis.hidden = boxes.element.hidden = more.disabled = waveform
    fill(ticks, frequencyTicks(lens, plot.clientHeight || LEAST_PX).map((hertz) =>
      h("span.tick", {style: `bottom: ${100 * heightOf(lens, hertz)}%`}, hertzText(hertz))))
    if (isShown(settings.element)) settings.show()
    drawOver()
    clearTimeout(settling)
    settling = setTimeout(askForPicture, SETTLE_MS)
  }

  function askForPicture() {
    const {low, high, mel, window} = lens
    // In steps, so that a lane that comes or goes asks for no new picture.
    const rows = 96 * Math.ceil((plot.clientHeight || LEAST_PX) / 96)
    const wanted = [model.state.serial, waveform ? null : {low, high, mel, window, rows}]
    if (!model.state.serial || JSON.stringify(wanted) === asked) return
    asked = JSON.stringify(wanted)
    act(model, "look", ...wanted)
    dispatchEvent(new Event("lama:lens"))
  }

  function changeLook(values) {
    storage()[SETTINGS_KEY] = JSON.stringify(Object.assign(look, values))
    const [noise, loudest] = model.levels
    const middle = (noise + loudest) / 2 - 70 * look.brightness
    const half = (loudest - noise) / 2 * 2 ** (-1.4 * look.contrast)
    lens.levels = [middle - half, middle + half]
    model.mapper.setv({low: lens.levels[0], high: lens.levels[1]})
  }

  /** Without a height of the user's, the sound shares what is spare with the channels. */
  function fit() {
    const height = clamp(look.height ?? Math.round(USUAL_SHARE * room.height), LEAST_PX, Math.max(room.height - OTHERS_PX, LEAST_PX))
    Object.assign(view.el.style, {flex: `${look.height ? 0 : 1.3} 0 ${height}px`, minHeight: "0"})
    changeRoom({sound: model.state.serial ? height + 4 : 0})
  }

  function drawOver() {
    const {pen, width, height} = penFor(marks)
    const x = (time) => (time - range.start) / (range.end - range.start) * width
    pen.fillStyle = pen.strokeStyle = motifs.shown?.colour
    pen.lineWidth = 1.5
    for (const {start, end} of inSight(motifs.shown?.spans.map(([start, end]) => ({start, end})) ?? [], x, width)) {
      const [left, right] = [start, end].map((time) => clamp(x(time), -4, width + 4))
      pen.fillRect(left, 0, Math.max(right - left, 1), 3)
      // Frames around slivers would hide the very sound that they point to.
      if (right - left > FRAMED_PX) pen.strokeRect(left, 0.75, right - left, height - 1.5)
    }
    boxes.draw()
  }

  /** Until the user chooses the frequencies, they widen to show every box. */
  function followLabels() {
    const highest = (line.view().items ?? []).reduce((most, {band}) => Math.max(most, band?.[1] ?? 0), 0)
    if (opened.low === lens.low && opened.high === lens.high && Math.min(highest, lens.limit) > lens.high) {
      opened.high = Math.min(1.05 * highest, lens.limit)
      change(opened)
    } else boxes.draw()
  }

  const heightAt = ({clientY}) => (plot.getBoundingClientRect().bottom - clientY) / plot.clientHeight
  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) return
    const play = () => act(model, "click", timeAt(range, plot, down))
    const {taken, click} = waveform ? {click: play} : boxes.press(down, play)
    if (!taken) drag(down, {click, move: panning(range, plot, down)})
  })
  plot.addEventListener("mousedown", boxes.noteRepeat)
  plot.addEventListener("pointermove", (event) => {
    const height = clamp(heightAt(event), 0, 1)
    reading.hidden = false
    reading.style.bottom = `clamp(8px, ${100 * height}%, 100% - 8px)`
    reading.textContent = `${Math.round(hertzAt(lens, height)).toLocaleString("en")} Hz`
  })
  plot.addEventListener("pointerleave", () => { reading.hidden = true })
  axis.addEventListener("wheel", (event) => {
    event.preventDefault()
    change(movedBand(lens, {factor: Math.exp(clamp(event.deltaY * (event.deltaMode ? 0.09 : 0.003), -1, 1)), around: heightAt(event)}))
  }, {passive: false})
  axis.addEventListener("pointerdown", (down) => {
    const before = {...lens}
    drag(down, {move: (event) => change(movedBand(before, {shift: heightAt(down) - heightAt(event)}))})
  })
  axis.addEventListener("dblclick", () => change({low: 0, high: lens.limit}))

  const resize = (height) => {
    changeLook({height: height && clamp(height, LEAST_PX, room.height)})
    fit()
  }
  const handle = h(".handle", {
    role: "separator", tabindex: 0, "aria-label": "Height of the sound", title: "Drag to change the height, double-click to let it fit",
    onpointerdown(down) {
      const before = plot.clientHeight
      drag(down, {move: (event) => resize(before + event.clientY - down.clientY)})
    },
    ondblclick: () => resize(null),
    onkeydown: ({key}) => /^Arrow(Up|Down)$/.test(key) && resize(plot.clientHeight + (key === "ArrowUp" ? -24 : 24)),
  })

  follow(model, ({limit = 1, usual: [low, high] = [0, 1]}) => {
    fit()
    change({limit, low, high, window: 0})
    opened = {low, high}
    followLabels()
  })
  changeLook({})
  followRange(model, range, drawOver)
  line.watch(model, followLabels)
  listen(model, "lama:motifs", drawOver)
  listen(model, "lama:room", fit)
  shortcuts(model, {b: () => isShown(plot) && toggleDrawing()})
  new ResizeObserver(() => change({})).observe(plot)
  return h(".band", {"data-strip": "sound"},
    h(".gutter", {}, h(".modes", {}, modes, h(".row", {}, tool, more)), axis), plot, handle, settings.element)
}
