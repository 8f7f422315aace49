// Which file of a collection is shown, with the keys that go through them.

import {act, follow, shortcuts} from "../shared/component.js"
import {h} from "../shared/dom.js"
import {iconButton} from "../shared/icons.js"

export function render({model}) {
  const back = iconButton("left", "Previous file (K)", () => act(model, "step", -1))
  const next = iconButton("right", "Next file (J)", () => act(model, "step", 1))
  const place = h("span.place.muted")
  const done = h("input", {type: "checkbox", onchange: () => act(model, "done")})
  const stepper = h(".stepper.row", {role: "group", "aria-label": "File"},
    back, place, next, h("label.row", {title: "All in this file is labelled (D)"}, done, "Done"))
  follow(model, (state) => {
    stepper.hidden = !state.count
    place.textContent = `${state.place + 1} / ${state.count}`
    back.disabled = state.place === 0
    next.disabled = state.place === state.count - 1
    done.checked = Boolean(state.done)
  })
  const key = (...action) => (event) => {
    if (!model.state.count) return
    event.preventDefault()
    act(model, ...action)
  }
  shortcuts(model, {j: key("step", 1), PageDown: key("step", 1), k: key("step", -1), PageUp: key("step", -1), d: key("done")})
  return stepper
}
