// Making and replacing elements.

import {ensurePopover} from "./browser.js"

/** An element. Children that are strings become text nodes; null and false are left out. */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".")
  const element = document.createElement(name || "div")
  element.classList.add(...classes)
  for (const [key, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value)
    else element.setAttribute(key, value === true ? "" : value)
  }
  if (attributes.popover) ensurePopover(element)
  element.append(...present(children))
  return element
}

function present(children) {
  return children.flat(2).filter((child) => child != null && child !== false && child !== "")
}

// A control that is replaced between press and release loses its click, so redraws wait for it.
const refilled = new WeakSet()
let postponed = null

addEventListener("pointerdown", (event) => {
  const path = event.composedPath()
  const control = path.some((node) => node.matches?.("button, label, summary, tr"))
  if (control && event.button === 0 && path.some((node) => refilled.has(node))) postponed ??= new Set()
}, true)
for (const type of ["pointerup", "pointercancel", "contextmenu"]) {
  addEventListener(type, () => postponed && setTimeout(() => {
    const draws = postponed
    postponed = null
    draws?.forEach((draw) => draw())
  }), true)
}

/** A function that calls `draw` at once, or when the click that is under way has been made. */
export function afterClick(draw) {
  return () => postponed ? postponed.add(draw) : draw()
}

/** Replace an element's children, and leave the focus on the control with the same data-key. */
export function fill(element, ...children) {
  const focused = element.getRootNode().activeElement
  const key = element.contains(focused) ? focused.dataset.key : null
  refilled.add(element)
  element.replaceChildren(...present(children))
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({preventScroll: true})
}

/** A name that loses its unit when it does not fit, and then its middle: ends tell names apart. */
export function longName(name) {
  const [, stem, unit] = name.match(/^(.*?)(\s+[([][^()[\]]*[)\]])?$/s)
  const letters = [...stem]
  const split = letters.length > 10 ? -4 : letters.length
  return h("span.long-name", {title: name},
    h("span.stem", {}, h("span.cut", {}, letters.slice(0, split).join("")), letters.slice(split).join("")),
    unit && h("span.cut", {}, unit))
}

/** A cleared canvas's pen, which draws in the pixels of the page and as sharply as the screen can. */
export function penFor(canvas) {
  const {clientWidth: width, clientHeight: height} = canvas
  const pixels = [width, height].map((size) => Math.round(size * devicePixelRatio))
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels
  const pen = canvas.getContext("2d")
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0)
  pen.clearRect(0, 0, width, height)
  return {pen, width, height}
}
