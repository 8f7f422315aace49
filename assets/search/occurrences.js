// The occurrences of the motif: where each begins, and how like the others it is.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"
import {clamp} from "../shared/numbers.js"

export function render({model}) {
  const list = h("ol", {"aria-label": "Occurrences"})
  const mark = () => [...list.querySelectorAll("button")].forEach((button, index) => {
    button.setAttribute("aria-pressed", index === model.marked)
    if (index !== model.marked) return
    // Only this list scrolls: scrollIntoView would also move a tab that is out of sight.
    const top = button.parentNode.offsetTop - list.offsetTop
    list.scrollTop = clamp(list.scrollTop, top + button.parentNode.offsetHeight - list.clientHeight, top)
  })
  follow(model, (state) => {
    list.style.setProperty("--colour", state.colour)
    list.style.setProperty("--letters", state.occurrences.at(-1)?.start.length ?? 0)
    fill(list, state.occurrences.map(({start, span, likeness}, index) => {
      const percent = likeness == null ? "" : `${Math.round(100 * Math.max(likeness, 0))}%`
      const label = `Occurrence ${index + 1}, ${span}${percent && `, ${percent} like the others`}`
      return h("li", {}, h("button.quiet.occurrence", {
        "aria-label": label, title: label, "data-key": index, onclick: () => act(model, "select", index),
      },
      h("span.number.muted", {}, index + 1), state.playable && icon("play"), h("span.grow.cut", {}, start),
      percent && [h("span.meter", {style: `--likeness: ${percent}`}), h("span.likeness", {}, percent)]))
    }))
    mark()
  })
  model.on("marked", mark)
  const help = "The mean correlation of each occurrence with the others, in the motif's channels."
  return h("section.panel.occurrences-panel", {},
    h("header.row", {}, h("h3", {}, "Occurrences"), h("span.muted.small.explained", {title: help}, "likeness")),
    list)
}
