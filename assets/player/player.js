// The player's controls and keys.

import {storage} from "../shared/browser.js"
import {act, follow, listen, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon, iconButton} from "../shared/icons.js"
import {Transport} from "./transport.js"

const SPEEDS = [0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2]
const CONTEXTS = [0, 0.25, 0.5, 1, 2, 5]
const SETTINGS_KEY = "lama-player-1"

function clockText(time, {timed, duration}) {
  if (!timed) return String(Math.floor(time))
  const tenths = Math.floor(time * 10 + 1e-6)
  const two = (value) => String(value).padStart(2, "0")
  const minutes = Math.floor(tenths / 600)
  const head = duration >= 3600 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}` : minutes
  return `${head}:${two(Math.floor(tenths / 10) % 60)}.${tenths % 10}`
}

function savedSettings() {
  const saved = JSON.parse(storage()[SETTINGS_KEY] ?? "{}")
  return {speed: 1, context: 0, pitch: true, ...saved, loop: false}
}

/** Space belongs to a button that was reached by keyboard, and to the player otherwise. */
function spaceBar(model, toggle) {
  let tabbed = false
  listen(model, "pointerdown", () => { tabbed = false })
  listen(model, "keyup", (event) => { tabbed ||= event.key === "Tab" })
  return (event) => {
    if (tabbed && event.composedPath()[0].matches("button, input, summary, [role=button]")) return
    event.preventDefault()
    if (!event.repeat) toggle()
  }
}

export function render({model}) {
  const settings = savedSettings()
  let transport = null
  let stretch = null

  function change(values) {
    Object.assign(settings, values)
    storage()[SETTINGS_KEY] = JSON.stringify(settings)
    if (!("loop" in values)) transport?.refresh()
    draw()
  }
  const toggle = () => transport?.toggle()
  const playAll = () => model.state.occurrences?.length && transport.cue(model.state.occurrences)
  const toggleLoop = () => change({loop: !settings.loop})
  const shiftSpeed = (step) => change({speed: SPEEDS[SPEEDS.indexOf(settings.speed) + step] ?? settings.speed})
  const choice = (name, label, title, values, text) => {
    const select = h("select", {"aria-label": label, onchange: () => change({[name]: Number(select.value)})},
      values.map((value) => h("option", {value}, text(value))))
    return {select, element: h("label.row", {title}, h("span.muted.name", {}, label), select)}
  }

  const play = h("button.primary.square", {onclick: toggle})
  const stop = iconButton("stop", "Stop", () => transport.cue([]))
  const all = h("button.quiet", {title: "Play every occurrence in turn (P)", "aria-label": "Play all", onclick: playAll}, icon("all"), h("span.name", {}, "Play all"))
  const loop = iconButton("loop", "Loop", toggleLoop, {title: "Loop (L)"})
  const time = h("span")
  const duration = h("span.muted.duration")
  const speed = choice("speed", "Speed", "Slower (,) or faster (.)", SPEEDS, (value) => `${value}×`)
  const context = choice("context", "Context", "Also play this much before and after an occurrence",
    CONTEXTS, (value) => value ? `± ${value} s` : "none")
  const pitch = h("input", {type: "checkbox", onchange: () => change({pitch: pitch.checked})})
  const pitchLabel = h("label.row.muted.pitch", {title: "Without this, slower is also lower, as on tape"}, pitch, "Keep pitch")
  const problem = h("span.problem.cut", {role: "alert"})
  const element = h(".transport.row", {role: "group", "aria-label": "Player"},
    play, stop, loop, all, h("span.clock", {}, time, duration),
    context.element, speed.element, pitchLabel, problem)

  function draw() {
    element.hidden = !transport
    if (!transport) return
    const name = transport.run ? "Pause" : "Play"
    // Replacing the icon under the pointer would swallow a click.
    if (play.ariaLabel !== name) fill(play, icon(name.toLowerCase()))
    Object.assign(play, {ariaLabel: name, title: `${name} (Space)`})
    if (transport.run) problem.textContent = ""
    all.disabled = !model.state.occurrences?.length
    loop.ariaPressed = settings.loop
    speed.select.value = settings.speed
    context.select.value = settings.context
    pitch.checked = settings.pitch
    pitchLabel.hidden = settings.speed === 1 || !transport.media.sound
    duration.textContent = ` / ${clockText(transport.media.duration, transport.media)}`
  }

  listen(model, "lama:playhead", ({detail}) => {
    const text = transport ? clockText(detail.time ?? 0, transport.media) : ""
    if (text !== time.textContent) time.textContent = text
  })
  follow(model, (state) => {
    if (state.media?.url !== transport?.media.url) {
      transport?.close()
      transport = state.media && new Transport(state.media, settings, {
        onchange: draw,
        onreach: (start, end) => act(model, "reached", start, end),
        onerror(error) {
          problem.textContent = problem.title = `Cannot play: ${error.message}`
          // The row may be too narrow for all of it.
          if (problem.scrollWidth > problem.clientWidth) act(model, "notify", problem.title, "warning")
        },
      })
      transport?.cue([])
    }
    if (transport && !transport.run && String(state.stretch) !== String(stretch)) {
      transport.cue(state.stretch ? [state.stretch] : [], {play: false})
    }
    stretch = state.stretch
    draw()
  })
  model.on("msg:custom", ({spans}) => transport?.cue(spans))
  model.on("remove", () => transport?.close())
  listen(model, "lama:seek", ({detail}) => transport?.seek(detail.time, detail.play))
  listen(model, "pointerup", () => transport?.output.wake())
  shortcuts(model, {
    " ": spaceBar(model, toggle),
    p: playAll,
    l: toggleLoop,
    ",": () => shiftSpeed(-1),
    ".": () => shiftSpeed(1),
  })
  return element
}
