// A small figure under a title. Its stepper does from the keyboard what a click on the figure does.

import {act, follow} from "../shared/component.js"
import {fill, h, longName} from "../shared/dom.js"
import {iconButton} from "../shared/icons.js"

export function render({model}) {
  const {title, symbol, help, noun} = model.caption
  const value = h("span.value.cut", {role: "status"})
  const steps = noun ? [
    iconButton("left", `Pick ${noun[0]}`, () => act(model, "step", -1)),
    iconButton("right", `Pick ${noun[1]}`, () => act(model, "step", 1)),
  ] : []
  const plot = h(".plot", {role: "img"}, model.get_child("plot"))
  // Bokeh would take the focus and ring the figure, which has no keys of its own.
  plot.addEventListener("mousedown", (event) => event.preventDefault())
  const cells = h(".cells.muted")
  const note = h(".note.muted")
  const empty = h(".empty.muted.small")

  follow(model, (state) => {
    value.textContent = state.value
    steps.forEach((step, side) => step.setAttribute("aria-disabled", !state.steps?.[side]))
    plot.classList.toggle("faded", Boolean(state.stale))
    plot.classList.toggle("blank", Boolean(state.empty))
    plot.setAttribute("aria-label", `${title}. ${state.empty || state.summary || help}`)
    cells.style.setProperty("--across", state.across ?? 1)
    fill(cells, (state.cells ?? []).map(longName))
    note.textContent = state.note ?? ""
    empty.hidden = !state.empty
    fill(empty, state.empty, state.offer
      && h("button", {"data-key": "draw", onclick: () => act(model, "draw")}, "Draw it"))
  })
  return h("section.panel", {"aria-label": title},
    h("header.row", {},
      h("h3.explained", {title: help}, title, symbol && h("span.abbreviation.muted", {}, symbol)),
      h(".stepper.row", {}, steps[0], value, steps[1])),
    h(".body", {}, plot, cells, note, empty))
}
