// One band of the timeline: the names of its rows in the gutter, and a figure beside them.
// When the rows do not fit, the gutter scrolls and the figure follows.

import {panning, timeAt} from "../shared/axis.js"
import {act, follow} from "../shared/component.js"
import {fill, h, longName} from "../shared/dom.js"
import {drag} from "../shared/drag.js"
import {iconButton} from "../shared/icons.js"
import {rowValues} from "./pointer.js"

const ROW_COMFORTABLE = 33
const ROW_LEAST = 18
const ROW_OF_TWO_LINES = 31

function gutterRow({name, colour, note, share, strong}) {
  return h(strong ? ".name.strong" : ".name", {
    style: `--colour: ${colour ?? "transparent"}; --share: ${100 * (share ?? 0)}%`,
  }, colour && h("span.mark"), h(".grow", {}, longName(name), h(".scale")), note && h("span.note", {title: "This channel’s share in the motif"}, note))
}

export function render({model, view}) {
  const [xRange, yRange] = [model.x_range, model.y_range]
  const gutter = h(".gutter", {role: "group", "aria-label": model.label})
  const plot = h(".plot", {}, model.get_child("plot"))
  const place = h("span.grow")
  // Measuring after every change would lay the page out once for each strip.
  let [visible, height, scrollTop] = [1, 0, 0]
  const page = (direction) => gutter.scrollBy({top: direction * height * (visible - 1) / visible})
  const up = iconButton("up", "Earlier channels", () => page(-1))
  const down = iconButton("down", "Further channels", () => page(1))
  const pager = h(".pager.row.muted", {hidden: true}, place, up, down)

  function scrolled() {
    const count = model.state.rows.length
    if (!model.scrolls || !height || !count) return
    const top = scrollTop * visible / height
    yRange.setv({start: top + visible, end: top})
    pager.hidden = visible >= count
    place.textContent = `${Math.round(top) + 1}–${Math.round(top) + visible} of ${count}`
    up.disabled = top < 0.1
    down.disabled = top + visible > count - 0.1
  }
  function fit() {
    const {rows} = model.state
    const wanted = Math.max(rows.filter((row) => row.strong).length + 2, Math.floor(height / ROW_COMFORTABLE))
    const fitting = Math.floor(height / ROW_LEAST)
    // A few rows more are better squeezed in than scrolled to.
    const all = !model.scrolls || rows.length <= fitting * 0.75
    visible = Math.max(all ? rows.length : Math.min(rows.length, wanted, fitting), 1)
    gutter.style.setProperty("--row", `${100 / visible}%`)
    gutter.classList.toggle("tall", model.scrolls && height / visible >= ROW_OF_TWO_LINES)
    gutter.classList.toggle("scrolls", visible < rows.length)
    scrolled()
  }
  function drawScales() {
    gutter.querySelectorAll(".scale").forEach((scale, row) => { scale.textContent = model.scales[row] ?? "" })
  }
  follow(model, (state) => {
    if (scrollTop) gutter.scrollTop = scrollTop = 0
    fill(gutter, state.rows.map(gutterRow))
    if (model.row_heights.length) {
      const [height, minHeight] = model.row_heights.map((pixels) => `${pixels * state.rows.length}px`)
      Object.assign(view.el.style, {height, minHeight})
    }
    fit()
    drawScales()
  })
  model.on("scales", drawScales)
  gutter.addEventListener("scroll", () => {
    scrollTop = gutter.scrollTop
    scrolled()
  })
  new ResizeObserver(() => {
    height = gutter.clientHeight
    fit()
  }).observe(gutter)

  if (model.pointable) plot.append(rowValues(model, plot))
  if (model.clickable) {
    plot.classList.add("clickable")
    const spot = (event) => {
      const {top, height, width} = plot.getBoundingClientRect()
      const row = yRange.end + (event.clientY - top) / height * (yRange.start - yRange.end)
      return [timeAt(xRange, plot, event), Math.floor(row), (xRange.end - xRange.start) / width]
    }
    plot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return
      const [pan, scroll] = [panning(xRange, plot, event), gutter.scrollTop]
      drag(event, {
        click: () => act(model, "click", ...spot(event)),
        move: (to) => {
          pan(to)
          const [dx, dy] = [to.clientX - event.clientX, to.clientY - event.clientY]
          if (Math.abs(dy) > Math.abs(dx)) gutter.scrollTop = scroll - dy
        },
      })
    })
  }
  return h(".band", {"data-strip": model.label}, gutter, plot, pager)
}
