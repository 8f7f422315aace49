// The time and the values under the pointer.

import {exactTime, timeAt} from "../shared/axis.js"
import {act, answered} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"

const ASK_MS = 60

/** A hairline across `strips`, with its time on the `ruler`. Both go into a layer over the plots. */
export function hairline(model, strips, ruler) {
  const range = model.x_range
  const text = h("output", {"aria-label": "Time under the pointer"})
  const element = h(".hairline", {hidden: true}, text)
  let last = null
  function draw(event = last) {
    last = event
    const {left, width} = ruler.getBoundingClientRect()
    const along = event ? (event.clientX - left) / width : -1
    element.hidden = along < 0 || along > 1
    if (element.hidden) return
    element.style.left = `${100 * along}%`
    text.style.transform = `translateX(${-100 * along}%)`
    text.textContent = exactTime(model.state.axis, timeAt(range, ruler, event), (range.end - range.start) / width)
  }
  strips.addEventListener("pointermove", draw)
  strips.addEventListener("pointerleave", () => draw(null))
  return {element, draw}
}

/** Each row's value beside the pointer. The server has them: the lines drawn are only extremes. */
export function rowValues(model, plot) {
  const element = h(".values", {hidden: true})
  let [pointer, timer, asked] = [null, null, null]
  function ask() {
    timer = null
    const time = pointer && timeAt(model.x_range, plot, pointer)
    if (time == null || time === asked || !answered(model)) return
    act(model, "point", asked = time)
  }
  function place() {
    const {left, width} = plot.getBoundingClientRect()
    element.style.left = `${pointer.clientX - left}px`
    element.classList.toggle("before", pointer.clientX - left > width - 90)
  }
  function draw() {
    const {start: last, end: first} = model.y_range
    element.hidden = !pointer
    if (!pointer) return
    fill(element, model.values.filter(([row]) => row + 0.5 > first && row + 0.5 < last)
      .map(([row, text]) => h("output", {style: `top: ${100 * (row + 0.5 - first) / (last - first)}%`}, text)))
    timer ??= setTimeout(ask, ASK_MS)
  }
  const leave = () => {
    pointer = asked = null
    element.hidden = true
  }
  plot.addEventListener("pointermove", (event) => {
    if (event.buttons) return leave()
    pointer = event
    place()
    timer ??= setTimeout(ask, ASK_MS)
  })
  plot.addEventListener("pointerleave", leave)
  plot.addEventListener("wheel", leave, {passive: true})
  model.on("receipt", draw)
  model.on("values", draw)
  return element
}
