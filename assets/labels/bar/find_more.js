// The choices of Find more: which examples, and on which channels.

import {fill, h} from "../../shared/dom.js"
import {popover} from "../../shared/panels.js"
import {line} from "../line.js"
import {shownName} from "../names.js"

export function findMoreOptions() {
  const {ask} = line
  const element = popover("Find more like this")
  const choice = (type, text, attributes) => h("label.choice", {title: text}, h("input", {type, ...attributes}), h("span.cut", {}, text))

  function open(place) {
    const {model} = line
    const {sources, active, lanes, motif, motif_channels} = line.view()
    const examples = lanes.find(({name}) => name === active)?.count
    const picked = new Set(line.view().picked)
    let source = sources[0]
    const titles = {
      name: examples > 1 ? `All ${examples} labels “${shownName(active)}”` : `The label “${shownName(active)}”`,
      label: "Only the selected label",
      stretch: "The selected stretch, as a new label",
    }
    const list = h(".channels")
    const learnt = choice("checkbox", "Learn them from the examples", {onchange: () => pick([])})
    const filter = h("input", {type: "search", placeholder: "Or pick: filter by name", "aria-label": "Filter channels", oninput: () => show()})

    const heading = h("h3")
    const groups = [...(motif ? [[`as in ${motif}`, motif_channels]] : []), ...model.channels.groups]
    const chips = h(".groups")

    function show() {
      heading.textContent = picked.size ? `Channels: ${picked.size} picked` : "Channels"
      fill(chips, groups.map(([title, names]) => h("button.small", {
        "data-key": title,
        "aria-pressed": String(names.length === picked.size && names.every((name) => picked.has(name))),
        onclick: () => pick(names),
      }, title)))
      const text = filter.value.toLowerCase()
      const names = model.channels.names.filter((name) => name.toLowerCase().includes(text))
      learnt.control.checked = !picked.size
      fill(list, names.slice(0, 400).map((name) => choice("checkbox", name, {
        "data-key": name,
        checked: picked.has(name),
        onchange: () => pick(picked.has(name) ? [...picked].filter((other) => other !== name) : [...picked, name]),
      })))
    }
    function pick(names) {
      picked.clear()
      names.forEach((name) => picked.add(name))
      ask("pick_channels", [...picked])
      show()
    }

    fill(element,
      h("h3", {}, "Examples"),
      sources.map((key) => choice("radio", titles[key], {name: "source", checked: key === source, onchange: () => source = key})),
      !sources.length && h("p.choice.muted", {}, "Draw a label first."),
      h("hr"), heading, learnt,
      h(".picker", {}, filter, chips, list),
      h("hr"),
      h("button.primary.start", {
        disabled: !source,
        onclick() {
          element.hidePopover()
          ask("find_more", source)
        },
      }, "Find"))
    show()
    element.openAt(place)
  }
  return {element, open}
}
