// The map of repeats, with a word on how to read it and the two places that were last compared.

import {act, follow, listen} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"

export function render({model}) {
  const plot = h(".plot", {role: "img", "aria-label": "Map of repeats"}, model.get_child("plot"))
  // Bokeh would take the focus and ring the figure, which has no keys of its own.
  plot.addEventListener("mousedown", (event) => event.preventDefault())
  const empty = h(".empty.muted")
  const words = h(".words")
  listen(model, "lama:tab", ({detail}) => act(model, "want", detail === "Map"))

  follow(model, ({empty: missing, title, about, coarse, playable, places = []}) => {
    empty.textContent = missing
    empty.hidden = !missing
    const place = (text, index) => playable
      ? h("button", {"data-key": `place ${index}`, onclick: () => act(model, "play", index)}, icon("play"), text)
      : h("strong", {}, text)
    fill(words, title && [
      h("h3", {}, title, h("span.muted", {}, `, ${about}`)),
      h("p.muted", {}, "Both axes are the time in view, and the shade is the likeness. A line beside the diagonal is a stretch that returns. Boxes mark where the motif's occurrences meet."),
      h("p.muted", {}, coarse
        ? "This much of the recording is too long to show every repeat. Zoom the timeline in for more."
        : "Zoom the timeline for a closer look."),
      h("p", {}, playable ? "Click the map to play the two places in turn." : "Click the map for the two places."),
      h(".places.row", {role: "group", "aria-label": "The two places"}, places.map((text, index) => [index > 0 && "and", place(text, index)])),
    ])
  })
  return h(".map", {}, h(".square", {}, plot, empty), words)
}
