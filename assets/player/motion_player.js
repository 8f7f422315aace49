// The motion view: one figure at the playhead, or every occurrence side by side.

import {act, follow, listen} from "../shared/component.js"
import {fill, h, penFor} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {iconButton} from "../shared/icons.js"
import {clamp} from "../shared/numbers.js"
import {drawFigure, trails} from "./figure.js"
import {Take, stage} from "./take.js"

const HOME = {yaw: -0.45, tilt: 0.2, zoom: 1}
const MOST_FIGURES = 36
const TURN_PER_PIXEL = 0.011
const TURN_PER_KEY = 0.15

/** Boxes for `count` upright figures, as large as the area allows. */
function tiles(count, width, height) {
  const size = (columns) => Math.min(1.25 * width / columns, height / Math.ceil(count / columns))
  const columns = Array.from({length: count}, (_, i) => i + 1).reduce((a, b) => size(b) > size(a) ? b : a)
  const [w, tall] = [width / columns, height / Math.ceil(count / columns)]
  return Array.from({length: count}, (_, i) =>
    ({x: (i % columns) * w, y: Math.floor(i / columns) * tall, width: w, height: tall}))
}

/** The occurrence that holds this time, the selected one first; -1 if there is none. */
function holding({occurrences, occurrence}, time) {
  const holds = ([start, end]) => start - 1e-6 <= time && time <= end + 1e-6
  return occurrences[occurrence] && holds(occurrences[occurrence]) ? occurrence : occurrences.findIndex(holds)
}

/** The figures to draw, each with its occurrence, its time and its box. */
function figures(take, state, playhead, together, width, height) {
  const {occurrences} = state
  const selected = state.occurrence ?? 0
  const time = playhead ?? occurrences[selected]?.[0] ?? take.firstSeen
  const current = holding(state, time)
  if (!together) return [{index: current, time, box: {x: 0, y: 0, width, height}}]
  const offset = current < 0 ? 0 : time - occurrences[current][0]
  const first = selected - selected % MOST_FIGURES
  const shown = occurrences.slice(first, first + MOST_FIGURES)
  return tiles(shown.length, width, height).map((box, i) => ({index: first + i, time: shown[i][0] + offset, box}))
}

export function render({model}) {
  let take = null
  let url = null
  let playhead = null
  let together = false
  let drawn = []
  let paths = new Map()
  let requested = false
  const camera = {...HOME}

  function draw() {
    requested = false
    const {state} = model
    const {pen, width, height} = penFor(canvas)
    if (!take || !state.take || !width) return
    canvas.removeAttribute("aria-busy")
    const style = getComputedStyle(canvas)
    const [ink, line] = ["--lama-muted", "--lama-line"].map((name) => style.getPropertyValue(name))
    const several = together && state.occurrences.length > 0
    pen.font = `11px ${style.fontFamily}`
    drawn = figures(take, state, playhead, several, width, height)
    for (const {index, time, box} of drawn) {
      const span = state.occurrences[index]
      if (span && !paths.has(index)) paths.set(index, trails(take, state.marked, span))
      // Side by side, each starts out facing the same way. Alone, it must not turn while it plays.
      const from = several ? span : state.occurrences[state.occurrence ?? 0]
      const view = {...camera, yaw: camera.yaw + take.facing(from?.[0] ?? 0)}
      drawFigure(pen, take, {time, box, paths: paths.get(index) ?? []}, view, {...state, ink, line})
      pen.fillStyle = several && index === state.occurrence ? state.colour : ink
      const caption = several ? `${index + 1}` : `Occurrence ${index + 1} of ${state.occurrences.length}`
      if (span) pen.fillText(caption, box.x + 8, box.y + 15)
    }
  }

  function share() {
    Object.assign(stage, {take, marked: model.state.marked})
    dispatchEvent(new Event("lama:take"))
  }

  function redraw() {
    if (!requested) requestAnimationFrame(draw)
    requested = true
  }

  function turn(yaw, tilt) {
    camera.yaw += yaw
    camera.tilt = clamp(camera.tilt + tilt, -Math.PI / 2, Math.PI / 2)
    redraw()
  }

  function zoom(factor) {
    camera.zoom = clamp(camera.zoom * factor, 0.3, 5)
    redraw()
  }

  function reset() {
    Object.assign(camera, HOME)
    redraw()
  }

  function arrange(value) {
    together = value
    one.ariaPressed = !together
    all.ariaPressed = together
    if (together) act(model, "select", model.state.occurrence ?? 0)
    redraw()
  }

  const KEYS = {
    ArrowLeft: () => turn(-TURN_PER_KEY, 0),
    ArrowRight: () => turn(TURN_PER_KEY, 0),
    ArrowUp: () => turn(0, -TURN_PER_KEY),
    ArrowDown: () => turn(0, TURN_PER_KEY),
    "+": () => zoom(1.2),
    "-": () => zoom(1 / 1.2),
    Home: reset,
  }
  const canvas = h("canvas", {
    tabindex: 0,
    role: "img",
    "aria-label": "The moving figure. Arrow keys turn it, plus and minus zoom, and Home resets the view.",
    onpointerdown: (down) => {
      let last = down
      const {offsetX: x, offsetY: y} = down
      drag(down, {
        move: (event) => {
          turn(TURN_PER_PIXEL * (event.clientX - last.clientX), TURN_PER_PIXEL * (event.clientY - last.clientY))
          last = event
        },
        click: () => {
          const hit = drawn.find(({box}) => x < box.x + box.width && y < box.y + box.height)
          if (hit?.index >= 0) act(model, "select", hit.index)
        },
      })
    },
    onwheel: (event) => {
      event.preventDefault()
      zoom(Math.exp(-Math.sign(event.deltaY) * 0.1))
    },
    onkeydown: (event) => {
      if (!KEYS[event.key] || event.ctrlKey || event.metaKey) return
      event.preventDefault()
      event.stopPropagation()
      KEYS[event.key]()
    },
  })
  const one = h("button.quiet", {"aria-pressed": "true", onclick: () => arrange(false)}, "One")
  const all = h("button.quiet", {
    "aria-pressed": "false", title: "Play every occurrence at once", onclick: () => arrange(true),
  }, "Side by side")
  const legend = h("p.legend.small.muted.cut")
  const element = h(".motion", {},
    h(".row.tools", {}, one, all, h(".grow"), iconButton("fit", "Reset the view", reset)),
    h(".stage", {}, canvas), legend)

  async function load(description) {
    canvas.ariaBusy = true
    const response = await fetch(description.url)
    if (!response.ok) throw new Error(await response.text())
    const bytes = await response.arrayBuffer()
    if (url === description.url) take = new Take(description, bytes)
    share()
    redraw()
  }

  follow(model, (state) => {
    element.hidden = !state.take
    paths = new Map()
    if (state.take?.url !== url) {
      url = state.take?.url
      take = null
      if (url) load(state.take).catch((error) => fill(legend, `Cannot show the motion: ${error.message}`))
    }
    share()
    if (!state.take) return
    all.disabled = !state.occurrences.length
    const names = state.marked.map((joint) => state.take.joints[joint]).join(", ")
    fill(legend, names ? [h("span.dot", {style: `background: ${state.colour}`}), names] : "Drag to turn, scroll to zoom")
    legend.title = names
    redraw()
  })
  listen(model, "lama:playhead", ({detail}) => {
    playhead = detail.time
    if (take) redraw()
  })
  new ResizeObserver(redraw).observe(canvas)
  return element
}
