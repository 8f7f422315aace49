// The Export button and its menu.

import {act, follow} from "../shared/component.js"
import {fill, h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"

const KEEP_MILLISECONDS = 60_000

/** Fetch a file before saving it, so that a failure becomes a message on the page. */
async function save(model, {url, name}) {
  try {
    const response = await fetch(url)
    if (!response.ok) throw new Error(await response.text())
    const href = URL.createObjectURL(await response.blob())
    h("a", {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS)
  } catch (error) {
    act(model, "notify", `${name} was not saved. ${error.message}`, "error")
  }
}

export function render({model}) {
  const menu = h(".menu", {popover: "auto", role: "menu", "aria-label": "Export"})
  const button = h("button", {"aria-haspopup": "menu", "aria-expanded": "false"}, "Export", icon("down"))
  button.popoverTargetElement = menu
  const enabled = () => [...menu.querySelectorAll("button:enabled")]

  function item(name, text, hint, ready, choose) {
    const onclick = () => {
      choose()
      menu.hidePopover()
    }
    return h("button.quiet", {role: "menuitem", "aria-label": name, "data-key": name, disabled: !ready, onclick},
      h("span.grow.cut", {}, text), h("span.muted.small", {}, hint))
  }

  async function copy(command) {
    try {
      await navigator.clipboard.writeText(command)
      act(model, "notify", "The command is on the clipboard.", "success")
    } catch {
      act(model, "notify", `The browser would not copy it: ${command}`, "warning")
    }
  }

  follow(model, ({offers, command}) => {
    if (!offers) return fill(menu, h("p.muted.small", {}, "One moment…"))
    const groups = [...new Set(offers.map(({group}) => group))]
    const section = (name) => h("div", {role: "group", "aria-label": name},
      h("h3.muted.small", {"aria-hidden": "true"}, name),
      offers.filter(({group}) => group === name).map(({title, suffix, ready}) =>
        item(`${name}: ${title}`, title, suffix.slice(suffix.lastIndexOf(".")), ready, () => act(model, "save", suffix))),
      name === "This view" && item("Copy the command", "Copy the command", "lama find", command, () => copy(command)))
    const waiting = !menu.querySelector("button")
    // This recording's labels have a column of their own, and those of all files the next.
    const labels = groups.indexOf("Labels")
    const columns = [groups.slice(0, labels), [groups[labels]], groups.slice(labels + 1)]
    fill(menu, columns.map((names) => names.length > 0 && h("div", {}, names.map(section))))
    if (waiting) enabled()[0]?.focus()
  })

  menu.addEventListener("beforetoggle", ({newState}) => {
    const {bottom, right} = button.getBoundingClientRect()
    menu.style.inset = `${bottom + 4}px ${Math.max(innerWidth - right, 8)}px auto auto`
    button.setAttribute("aria-expanded", newState === "open")
    act(model, "toggle", newState === "open")
  })
  menu.addEventListener("keydown", (event) => {
    // The page's shortcuts are not meant for an open menu.
    event.stopPropagation()
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
    if (!step) return
    event.preventDefault()
    const items = enabled()
    items.at((items.indexOf(event.target) + step) % items.length)?.focus()
  })
  model.on("msg:custom", (file) => save(model, file))
  return h(".row.export", {}, button, menu)
}
