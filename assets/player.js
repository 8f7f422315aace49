// The transport: its state, its controls and its keys. The playhead goes out as "lama:playhead".

const SPEEDS = [0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2]
const CONTEXTS = [0, 0.25, 0.5, 1, 2, 5]
const SETTINGS_KEY = "lama-player-1"

Object.assign(ICONS, {
  pause: "M8.5 6v12M15.5 6v12",
  stop: "M7 7h10v10H7z",
  all: "M4 6h11M4 11h11M4 16h6M14.5 14v7l6-3.5z",
  loop: "M5 12v-1a4 4 0 0 1 4-4h10M16 4l3 3-3 3M19 12v1a4 4 0 0 1-4 4H5M8 20l-3-3 3-3",
})

function announce(type, detail) {
  window.dispatchEvent(new CustomEvent(type, {detail}))
}

/** What is cued, where it stands, and whether it runs. */
class Transport {
  constructor(media, settings, {onchange, onreach, onerror}) {
    Object.assign(this, {media, settings, onchange, onreach, onerror})
    this.output = media.sound ? new SoundOutput(media) : new SilentOutput(media)
    this.cued = null
    this.place = null
    this.run = null
  }

  /** The cued spans, widened by the context unless they run on to the end of the recording. */
  spans() {
    const {duration} = this.media
    const {spans, onward} = this.cued ?? {spans: [[0, duration]], onward: true}
    const margin = onward ? 0 : this.settings.context * (this.output.perSecond ?? 1)
    return spans.map(([start, end]) => [Math.max(start - margin, 0), Math.min(end + margin, duration)])
  }

  cue(spans, {onward = false, play = true} = {}) {
    this.halt()
    const playable = spans.filter(([start, end]) => end > start && start < this.media.duration)
    this.cued = playable.length ? {spans: playable, onward} : null
    this.place = null
    if (this.cued && play) this.play()
    else this.rest(onward ? this.cued?.spans[0][0] : null)
  }

  seek(time, play) {
    const {duration} = this.media
    this.cue([[clamp(time, 0, duration), duration]], {onward: true, play: play || Boolean(this.run)})
  }

  play() {
    const spans = this.spans()
    const {index, time} = this.place ?? {index: 0, time: 0}
    const place = {index, time: clamp(time, ...spans[index])}
    const run = this.run = new Run(this.output, spans, place, this.settings)
    announce("lama:play", {spans, speed: this.settings.speed, loop: this.settings.loop})
    let reached = null
    const frame = () => {
      if (run !== this.run) return
      const {index, time} = run.place()
      if (spans.length > 1 && index !== reached) this.onreach(...this.cued.spans[reached = index])
      announce("lama:playhead", {time, playing: true})
      requestAnimationFrame(frame)
    }
    frame()
    run.finished.catch(this.onerror).then(() => {
      if (run === this.run) this.cue(this.cued?.spans ?? [], {...this.cued, play: false})
    })
    this.onchange()
  }

  toggle() {
    if (!this.run) return this.play()
    this.halt()
    this.rest(this.place.time)
  }

  /** Go on from the same place with the settings as they now are. */
  refresh() {
    if (!this.run) return
    this.halt()
    this.play()
  }

  halt() {
    if (!this.run) return
    this.place = this.run.place()
    this.run.stop()
    this.run = null
  }

  rest(time) {
    announce("lama:playhead", {time: time ?? null, playing: false})
    this.onchange()
  }

  close() {
    this.cue([])
    this.output.close()
  }
}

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
        onerror: (error) => { problem.textContent = problem.title = `Cannot play: ${error.message}` },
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
