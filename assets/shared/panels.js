// What opens above the page: dialogs and menus.

import {fill, h} from "./dom.js"
import {iconButton} from "./icons.js"
import {clamp} from "./numbers.js"

/** A modal dialog with a title and a close button, which a click beside it closes too. */
export function dialog(title, ...children) {
  const element = h("dialog", {"aria-label": title},
    h(".dialog-body", {},
      h("header", {}, h("h2", {}, title), iconButton("close", "Close", () => element.close())),
      children))
  element.addEventListener("mousedown", (event) => event.target === element && element.close())
  // The page's shortcuts are not meant for what lies behind a dialog.
  element.addEventListener("keydown", (event) => event.stopPropagation())
  return element
}

/** A panel above everything that Escape or a click elsewhere closes. */
export function popover(label) {
  const element = h(".popover", {popover: "auto", role: "group", "aria-label": label})
  element.addEventListener("keydown", (event) => {
    event.stopPropagation()
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
    const entries = [...element.querySelectorAll("button.entry:enabled")]
    if (!step || !entries.length) return
    event.preventDefault()
    entries.at((entries.indexOf(event.target) + step) % entries.length).focus()
  })
  /** Open below a rectangle of the window, or above it where there is more room. */
  element.openAt = ({left, top, bottom}) => {
    element.togglePopover(true)
    const {offsetWidth: width, offsetHeight: height} = element
    const below = bottom + height + 12 < innerHeight
    element.style.left = `${clamp(left, 8, innerWidth - width - 8)}px`
    element.style.top = `${below ? bottom + 4 : Math.max(top - height - 4, 8)}px`
    element.querySelector("button:enabled, input:checked")?.focus()
  }
  return element
}

/** A popover of entries, each of which closes it. */
export function menu(label) {
  const element = popover(label)
  const entry = (text, run, {key, tag = ""} = {}) => h(`button.entry${tag}`, {
    onclick() {
      element.hidePopover()
      run()
    },
  }, h("span.cut", {}, text), key && h("kbd", {"aria-hidden": "true"}, key))
  const open = (place, ...entries) => {
    fill(element, ...entries)
    element.openAt(place)
  }
  return {element, entry, open}
}

/** Call `open` with the place of a right click. */
export function atPointer(event, open) {
  event.preventDefault()
  const later = () => setTimeout(open, 0, {left: event.clientX, top: event.clientY, bottom: event.clientY})
  // Some systems ask on the press, and the release would close the menu again.
  if (event.buttons) addEventListener("pointerup", later, {once: true})
  else later()
}
