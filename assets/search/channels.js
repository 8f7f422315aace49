// The dialog that chooses the channels to search, and those that every motif must use.

import {fill, h} from "../shared/dom.js"
import {dialog} from "../shared/panels.js"

export function channelPicker(configure) {
  let names = []
  let searched = new Set()
  let required = new Set()
  const filter = h("input.grow", {type: "search", placeholder: "Filter by name", "aria-label": "Filter channels by name", oninput: () => draw()})
  const parts = h(".parts", {role: "group", "aria-label": "Body parts"})
  const list = h("ul.channel-list")
  const count = h("span.muted.grow", {role: "status"})
  const apply = h("button.primary", {
    onclick: () => {
      element.close()
      const channels = searched.size === names.length ? [] : names.filter((name) => searched.has(name))
      configure({channels, require: names.filter((name) => required.has(name))})
    },
  }, "Search these")
  let groups = []

  const listed = () => names.filter((name) => name.toLowerCase().includes(filter.value.trim().toLowerCase()))
  function choose(some, on) {
    for (const name of some) {
      if (on) searched.add(name)
      else [searched, required].forEach((set) => set.delete(name))
    }
    draw()
  }
  function require(name) {
    if (!required.delete(name)) required.add(name)
    choose([name], true)
  }
  const chosen = (members) => searched.size < names.length && members.every((name) => searched.has(name))
  function choosePart(members) {
    // With everything ticked, a click on a body part means that part alone.
    const on = !chosen(members)
    if (searched.size === names.length) choose(names.filter((name) => !members.includes(name)), false)
    else choose(members, on)
    if (on) list.children[listed().indexOf(members[0])]?.scrollIntoView({block: "start"})
  }

  function draw() {
    parts.hidden = !groups.length
    fill(parts, groups.map(([part, members]) => h("button", {
      "aria-pressed": String(chosen(members)), "data-key": part, onclick: () => choosePart(members),
    }, part)))
    fill(list, listed().map((name) => h("li.row", {},
      h("label.row.grow", {title: name},
        h("input", {
          type: "checkbox", checked: searched.has(name), "data-key": `search ${name}`,
          onchange: ({target}) => choose([name], target.checked),
        }),
        h("span.cut", {}, name)),
      h("button.quiet.small.require", {
        title: "Every motif must use this channel", "aria-label": `Require ${name}`, "data-key": `require ${name}`,
        "aria-pressed": String(required.has(name)), onclick: () => require(name),
      }, required.has(name) ? "required" : "require"))))
    count.textContent = `${searched.size} of ${names.length} channels`
    apply.disabled = !searched.size
  }

  const element = dialog("Channels to search",
    parts,
    h(".row", {}, filter,
      h("button", {onclick: () => choose(listed(), true)}, "All"),
      h("button", {onclick: () => choose(listed(), false)}, "None")),
    list,
    h("p.muted.small", {}, "Point at a channel and choose “require” to have every motif use it."),
    h(".row", {}, count, apply))
  return {
    element,
    show(channels, settings) {
      ({names, parts: groups} = channels)
      searched = new Set(settings.channels.length ? settings.channels : names)
      required = new Set(settings.require)
      filter.value = ""
      draw()
      element.showModal()
    },
  }
}
