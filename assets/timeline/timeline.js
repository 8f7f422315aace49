// The timeline's frame: its tools, the ruler, and what is drawn across all strips. The playhead
// and a stretch being dragged move in the browser alone.

import {pan, setView, ticks, timeAt, viewLimits, zoom} from "../shared/axis.js"
import {act, follow, listen, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {iconButton} from "../shared/icons.js"
import {clamp} from "../shared/numbers.js"
import {hairline} from "./pointer.js"
import {changeRoom} from "./room.js"

const SETTLE_MS = 70

/** The box on the overview. Drag it or its edges, or click beside it to go there. */
function viewBox(range) {
  const box = h(".view-box", {}, h(".edge.start"), h(".edge.end"))
  const element = h(".whole", {title: "Drag the box or its edges to move and zoom the timeline."}, box)
  element.addEventListener("pointerdown", (down) => {
    const whole = {start: 0, end: viewLimits(range).total}
    const at = (event) => timeAt(whole, element, event)
    const {start, end} = range
    const between = (a, b) => setView(range, Math.min(a, b), Math.abs(a - b))
    const zoomed = end - start < 0.999 * whole.end
    drag(down, {
      click: () => setView(range, at(down) - (end - start) / 2, end - start),
      move: (event) => {
        if (down.target.matches(".edge")) between(down.target.matches(".start") ? end : start, at(event))
        else if (down.target === box && zoomed) setView(range, start + at(event) - at(down), end - start)
        else between(at(down), at(event))
      },
    })
  })
  const draw = () => {
    box.style.left = `${100 * range.start / viewLimits(range).total}%`
    box.style.width = `${100 * (range.end - range.start) / viewLimits(range).total}%`
  }
  return {element, draw}
}

export function render({model, el}) {
  const range = model.x_range
  const button = (name, label, factor) => iconButton(name, label, () => zoom(range, factor))
  const hint = h(".hint.muted.small.cut", {}, "Scroll to zoom, drag to pan. Drag along the ruler to select a stretch.")
  const stretchTools = h(".row.stretch-tools")
  const tools = h(".tools.row", {},
    h(".grow", {}, model.get_child("transport"), hint), stretchTools,
    button("minus", "Zoom out (−)", 2), button("plus", "Zoom in (+)", 0.5),
    button("fit", "Show the whole recording (0)", Infinity))

  const playhead = h(".playhead", {hidden: true})
  const stretch = h(".stretch", {hidden: true})
  const over = h(".over", {}, stretch, playhead)
  const ruler = h(".ruler", {title: "Click to move the playhead. Drag to select a stretch."})
  const strips = h(".strips", {
    tabindex: 0, role: "group",
    "aria-label": "Timeline. Left and right arrows pan, plus and minus zoom.",
  }, model.get_child("strips"), ruler, over)

  const box = viewBox(range)
  const pointer = hairline(model, strips, ruler)
  over.append(pointer.element)

  const crowding = new ResizeObserver(() => {
    const content = [...strips.children].reduce((sum, strip) => sum + (strip === over ? 0 : strip.offsetHeight), 0)
    strips.classList.toggle("crowded", content > strips.clientHeight)
    strips.style.setProperty("--content", `${content}px`)
    changeRoom({height: strips.clientHeight - ruler.offsetHeight})
  })
  for (const element of [strips, ...model.get_child("strips")]) crowding.observe(element)

  let playing = null
  let dragged = null
  const percent = (time) => `${100 * (time - range.start) / (range.end - range.start)}%`
  function drawPlayhead() {
    playhead.hidden = playing == null
    if (playing != null) playhead.style.left = percent(playing)
  }
  function drawStretch() {
    const span = dragged ?? model.state.stretch
    stretch.hidden = !span
    if (!span) return
    const [start, end] = span.map((time) => clamp(time, 2 * range.start - range.end, 2 * range.end - range.start))
    stretch.style.left = percent(start)
    stretch.style.width = percent(range.start + end - start)
  }
  function drawRuler() {
    const {axis} = model.state
    const count = ruler.clientWidth / (axis.origin == null ? 84 : 116)
    fill(ruler, ticks(axis, range.start, range.end, count).map(([time, text]) => {
      const along = (time - range.start) / (range.end - range.start)
      const place = along < 0.03 ? ".first" : along > 0.97 ? ".last" : ""
      return h(`.tick${place}`, {style: `left: ${percent(time)}`}, h("span", {}, text))
    }))
  }

  let settling = null
  function moved() {
    box.draw()
    drawRuler()
    drawStretch()
    drawPlayhead()
    pointer.draw()
    clearTimeout(settling)
    settling = setTimeout(() => {
      act(model, "view", model.wanted.id, range.start, range.end, ruler.clientWidth)
    }, SETTLE_MS)
  }
  range.change.connect(moved)
  model.on("remove", () => range.change.disconnect(moved))
  new ResizeObserver(moved).observe(ruler)
  model.on("wanted", () => range.setv(model.wanted.range))
  range.setv(model.wanted.range)

  follow(model, (state) => {
    drawRuler()
    el.style.setProperty("--lama-gutter", `${state.gutter}px`)
    hint.hidden = state.playable
    dragged = null
    drawStretch()
    fill(stretchTools, state.stretch && [
      h("span.muted.small.cut", {title: state.stretch_text}, state.stretch_text),
      !state.searching_stretch
        && h("button", {"data-key": "here", onclick: () => act(model, "search_here")}, "Search here"),
      iconButton("close", "Clear the selected stretch", () => act(model, "select", null)),
    ])
  })

  listen(model, "lama:playhead", ({detail}) => {
    // Turn the page when playing runs off the edge, but not if the user has panned away.
    const inView = (time) => time != null && time >= range.start && time <= range.end
    if (detail.playing && detail.time != null && inView(playing) && !inView(detail.time)) {
      const width = range.end - range.start
      setView(range, detail.time - 0.05 * width, width)
    }
    playing = detail.time
    drawPlayhead()
  })

  function select(down, click) {
    const anchor = timeAt(range, ruler, down)
    drag(down, {
      click,
      move: (event) => {
        dragged = [anchor, timeAt(range, ruler, event)].sort((a, b) => a - b)
        drawStretch()
      },
      end: () => act(model, "select", dragged),
    })
  }
  ruler.addEventListener("pointerdown", (down) => select(down, (event) => {
    window.dispatchEvent(new CustomEvent("lama:seek", {detail: {time: timeAt(range, ruler, event), play: false}}))
  }))
  strips.addEventListener("pointerdown", (down) => {
    if (!down.shiftKey || down.button !== 0) return
    down.stopPropagation()
    select(down)
  }, {capture: true})

  strips.addEventListener("wheel", (event) => {
    const {left, width} = ruler.getBoundingClientRect()
    if (event.clientX < left || event.defaultPrevented) return
    event.preventDefault()
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(range, event.deltaX * pixels / width)
    // A pinch arrives as a wheel with Ctrl, in much smaller steps.
    else zoom(range, Math.exp(clamp(event.deltaY * pixels * (event.ctrlKey ? 0.01 : 0.003), -1, 1)), (event.clientX - left) / width)
  }, {passive: false})
  strips.addEventListener("keydown", (event) => {
    const step = {ArrowLeft: -0.2, ArrowRight: 0.2}[event.key]
    if (step && event.target === strips) pan(range, step)
  })
  const zoomBy = (factor) => () => zoom(range, factor)
  shortcuts(model, {"+": zoomBy(0.5), "=": zoomBy(0.5), "-": zoomBy(2), 0: zoomBy(Infinity)})

  return h(".timeline", {},
    tools, h(".overview", {}, model.get_child("overview"), box.element), strips,
    h(".footer", {}, model.get_child("footer")))
}
