// The Summary tab: how to split, and a card for each segment with the shape that repeats in it.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {iconButton} from "../shared/icons.js"

function labelChoice(model, names) {
  const choose = ({target}) => {
    if (target.selectedIndex) act(model, "labels", names[target.selectedIndex - 2] ?? null)
    target.selectedIndex = 0
  }
  return names.length > 0 && h("select", {"aria-label": "Boundaries from labels", "data-key": "labels", onchange: choose},
    ["From labels…", "All labels", ...names].map((name) => h("option", {}, name)))
}

function shapes(rows, described) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  const attributes = {viewBox: `0 0 1 ${rows.length}`, preserveAspectRatio: "none", role: "img", "aria-label": described}
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value)
  rows.forEach((values, row) => {
    const points = values.map((value, i) => `${i / (values.length - 1)},${row + 0.92 - 0.84 * value}`)
    svg.appendChild(document.createElementNS(svg.namespaceURI, "polyline")).setAttribute("points", points.join(" "))
  })
  return h("span.shapes", {}, svg)
}

function card(model, segment, index, playable) {
  const {span, when, shown, size, channels, note} = segment
  const name = `segment ${index + 1}`
  return h("li.segment", {"data-shown": shown},
    h("button.item", {"data-key": name, "aria-label": `Show ${name}`, "aria-pressed": String(shown), title: note || null, onclick: () => act(model, "select", index)},
      h("span.row", {}, h("strong.badge", {}, String(index + 1)), h("span.cut", {}, size), size && note && h("span.weak", {}, "weak")),
      h("span.muted.small.cut", {title: when}, when),
      size ? shapes(segment.shapes, segment.described) : h("span.note.muted.small", {}, note),
      h("span.muted.small.cut", {title: channels}, channels)),
    h(".row.edits", {},
      size && playable && iconButton("play", `Play the motif of ${name}`, () => act(model, "play", index)),
      h("button.link.small", {"data-key": `split ${name}`, title: `Split ${name} in the middle`, onclick: () => act(model, "split", (span[0] + span[1]) / 2)}, "Split"),
      index > 0 && h("button.link.small", {"data-key": `join ${name}`, title: `Join ${name} to the one before`, onclick: () => act(model, "move", index - 1, null)}, "Join")))
}

export function render({model}) {
  const button = (text, action, attributes) =>
    h("button", {"data-key": action, onclick: () => act(model, action), ...attributes}, text)
  const count = h("input", {type: "number", min: 1, max: 200, placeholder: "auto"})
  const find = () => act(model, "find", Number(count.value) >= 1 ? Math.round(Number(count.value)) : null)
  count.addEventListener("keydown", (event) => event.key === "Enter" && find())
  const start = h("button", {onclick: find})
  const more = h(".row.grow")
  const bar = h(".bar.row", {}, h("label.row", {}, "Segments", count), start, more)
  const intro = h(".intro", {},
    h("p", {}, "Split a long recording where its character changes, and see what repeats in each part."),
    h("p.muted", {}, "Each motif is one cycle of its segment. You can drag the boundaries afterwards."))
  const list = h("ol.segments", {"aria-label": "Segments"})
  const root = h(".summary", {}, intro, bar, list)

  follow(model, ({segments, running, notes, names, restorable, playable}) => {
    const empty = !segments.length
    const hint = running ? "Summarising…" : notes.join(" ") || "Drag a boundary on the timeline to move it."
    root.classList.toggle("blank", empty)
    start.classList.toggle("primary", empty)
    start.textContent = empty ? "Summarise" : "Find boundaries"
    intro.hidden = !empty
    list.hidden = empty
    fill(more,
      labelChoice(model, names),
      restorable && button("My boundaries", "restore", {title: "Use the boundaries that you last set"}),
      (running || !empty) && h("span.muted.small.cut.grow", {role: "status", title: hint}, hint),
      running && button("Stop", "cancel"),
      !empty && [button("Save as labels", "label"), button("Clear", "clear")])
    fill(list, segments.map((segment, index) => card(model, segment, index, playable)))
  })
  return root
}
