// The segments on the timeline. A boundary moves in the browser while it is dragged, and the
// server hears of it once, when it is let go.

import {timeAt} from "../shared/axis.js"
import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {clamp} from "../shared/numbers.js"

const NUDGE = 0.004  // of the view, per arrow key
const SETTLE_MS = 400

export function render({model}) {
  const range = model.x_range
  const canvas = h("canvas")
  const [bands, handles] = [h("div"), h("div")]
  const plot = h(".plot", {}, bands, canvas, handles)
  let edges = []
  let settling = null

  const along = (time) => (time - range.start) / (range.end - range.start)
  const percent = (time) => `${100 * clamp(along(time), -0.01, 1.01)}%`

  function drawOccurrences() {
    canvas.width = plot.clientWidth * devicePixelRatio
    canvas.height = 1
    const context = canvas.getContext("2d")
    context.fillStyle = "#8892a0"
    for (const {starts} of model.state.segments ?? []) {
      for (const start of starts) context.fillRect(along(start) * canvas.width, 0, devicePixelRatio, 1)
    }
  }
  function place() {
    [...bands.children].forEach(({style}, i) => {
      style.left = percent(edges[i])
      style.right = `calc(100% - ${percent(edges[i + 1])})`
    })
    ;[...handles.children].forEach((handle, i) => {
      handle.style.left = percent(edges[i + 1])
      handle.setAttribute("aria-valuenow", edges[i + 1])
    })
    drawOccurrences()
  }

  function handle(index, at) {
    const shift = (time) => {
      edges[index + 1] = clamp(time, edges[index], edges[index + 2])
      place()
    }
    const commit = () => act(model, "move", index, edges[index + 1])
    const remove = () => act(model, "move", index, null)
    const onkeydown = (event) => {
      const direction = {ArrowLeft: -1, ArrowRight: 1}[event.key]
      if (!direction && event.key !== "Delete" && event.key !== "Backspace") return
      event.preventDefault()
      event.stopPropagation()
      clearTimeout(settling)
      if (!direction) return remove()
      shift(edges[index + 1] + direction * NUDGE * (event.shiftKey ? 10 : 1) * (range.end - range.start))
      settling = setTimeout(commit, SETTLE_MS)
    }
    const onpointerdown = (down) => {
      if (down.button !== 0) return
      down.currentTarget.addEventListener("lostpointercapture", () => setTimeout(release), {once: true})
      held = true
      drag(down, {move: (event) => shift(timeAt(range, plot, event)), end: commit})
    }
    return h(".handle", {
      role: "slider", tabindex: 0, "data-key": `boundary ${index}`, "aria-label": `Boundary ${index + 1}`,
      "aria-valuemin": edges[index], "aria-valuemax": edges[index + 2], "aria-valuetext": at,
      title: `${at}. Drag to move, double-click to remove.`, onpointerdown, onkeydown, ondblclick: remove,
    })
  }

  // Segments keep arriving while a summary runs. Redrawing for them would drop a drag.
  let held = false
  let layout = ""
  function release() {
    held = false
    draw(model.state)
  }
  function draw({segments = []}) {
    const next = JSON.stringify(segments.map(({span}) => span))
    if (next !== layout && !held) {
      layout = next
      edges = [...segments.map(({span}) => span[0]), segments.at(-1)?.span[1]]
      fill(bands, segments.map((_, index) => h(".band", {
        title: `Segment ${index + 1}. Click to show its motif, double-click to split it here.`,
        onclick: () => act(model, "select", index),
        ondblclick: (event) => act(model, "split", timeAt(range, plot, event)),
      }, String(index + 1))))
      fill(handles, segments.slice(1).map(({at}, index) => handle(index, at)))
    }
    segments.forEach(({shown}, index) => bands.children[index]?.toggleAttribute("data-shown", shown))
    place()
  }
  follow(model, draw)
  range.change.connect(place)
  model.on("remove", () => range.change.disconnect(place))
  new ResizeObserver(place).observe(plot)
  return h(".lane", {"data-strip": "segments"}, h(".gutter.muted", {}, "Segments"), plot)
}
