// The sizes at which the recording repeats, as a row of choices.

import {acceptScale} from "../labels/edits.js"
import {act, answered, follow, shortcuts} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"

export function render({model}) {
  const choices = h(".choices", {role: "group", "aria-label": "Scales"})
  const features = h("span.cut.grow.muted.small")
  const accept = h("button.link.small", {
    title: "Label every occurrence of every motif in this list, a name for each motif",
    onclick: acceptScale,
  }, "Accept all")
  const row = h(".scales", {}, choices, h(".row.about", {}, features, accept))

  let shown = null
  const mark = () => [...choices.children].forEach((choice, i) => choice.setAttribute("aria-pressed", i === shown))
  function select(index) {
    shown = index
    mark()
    act(model, "select", index)
  }
  function draw(state) {
    if (answered(model)) shown = state.shown
    row.hidden = !state.choices.length
    row.classList.toggle("stale", state.stale)
    fill(choices, state.choices.map(({size, kinds, help}, i) =>
      h("button.choice", {title: help, "aria-label": `${size} · ${kinds}`, "data-key": `scale ${i}`, onclick: () => select(i)},
        h("strong.cut", {}, size), h("span.between", {}, " · "), h("span.cut.small", {}, kinds))))
    choices.classList.toggle("few", state.choices.length < 3)
    choices.classList.toggle("crowded", state.choices.length > 4)
    features.textContent = state.features
    features.title = state.features && `These motifs were found in ${state.features}.`
    mark()
  }
  follow(model, draw)
  const step = (by) => {
    const count = model.state.choices.length
    if (count > 1) select(((shown ?? 0) + by + count) % count)
  }
  shortcuts(model, {s: () => step(1), S: () => step(-1)})
  return row
}
