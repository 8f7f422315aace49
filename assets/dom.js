// Helpers that come before the script of each of the page's components.

/** An element. Children that are strings become text nodes; null and false are left out. */
function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".")
  const element = document.createElement(name || "div")
  element.classList.add(...classes)
  for (const [key, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value)
    else element.setAttribute(key, value === true ? "" : value)
  }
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
function afterClick(draw) {
  return () => postponed ? postponed.add(draw) : draw()
}

/** Replace an element's children, and leave the focus on the control with the same data-key. */
function fill(element, ...children) {
  const focused = element.getRootNode().activeElement
  const key = element.contains(focused) ? focused.dataset.key : null
  refilled.add(element)
  element.replaceChildren(...present(children))
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({preventScroll: true})
}

/** A name that loses its unit when it does not fit, and then its middle: ends tell names apart. */
function longName(name) {
  const [, stem, unit] = name.match(/^(.*?)(\s+[([][^()[\]]*[)\]])?$/s)
  const letters = [...stem]
  const split = letters.length > 10 ? -4 : letters.length
  return h("span.long-name", {title: name},
    h("span.stem", {}, h("span.cut", {}, letters.slice(0, split).join("")), letters.slice(split).join("")),
    unit && h("span.cut", {}, unit))
}

const ICONS = {
  play: "M8 5.5v13l10.5-6.5z",
  close: "M6 6l12 12M18 6L6 18",
  left: "M14.5 6l-6 6 6 6",
  right: "M9.5 6l6 6-6 6",
  up: "M6 14.5l6-6 6 6",
  down: "M6 9.5l6 6 6-6",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 6v12M20 6v12M7 12h10M9.5 9.5L7 12l2.5 2.5M14.5 9.5L17 12l-2.5 2.5",
  open: "M3.5 6h6l2 2.5h9V19h-17z",
  theme: "M19.5 14.5A8 8 0 0 1 9.5 4.5a8 8 0 1 0 10 10z",
  audio: "M4 10v4M8 6v12M12 9v6M16 4v16M20 10v4",
  motion: "M13 3.5v1M12.5 8l-1.5 6 4 3v4M11 14l-4 7M6 11.5L12.5 8l2.5 4h4",
  table: "M4 4v16h16M7 15l4-6 3 4 5-7",
}

function icon(name) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  svg.setAttribute("viewBox", "0 0 24 24")
  svg.setAttribute("aria-hidden", "true")
  svg.classList.add("icon", `icon-${name}`)
  svg.appendChild(document.createElementNS(svg.namespaceURI, "path")).setAttribute("d", ICONS[name])
  return svg
}

function iconButton(name, label, onclick, attributes = {}) {
  const described = {title: label, "aria-label": label, "data-key": label}
  return h("button.quiet.square", {...described, onclick, ...attributes}, icon(name))
}

/** A modal dialog with a title and a close button, which a click beside it closes too. */
function dialog(title, ...children) {
  const element = h("dialog", {"aria-label": title},
    h(".dialog-body", {},
      h("header", {}, h("h2", {}, title), iconButton("close", "Close", () => element.close())),
      children))
  element.addEventListener("mousedown", (event) => event.target === element && element.close())
  // The page's shortcuts are not meant for what lies behind a dialog.
  element.addEventListener("keydown", (event) => event.stopPropagation())
  return element
}

const lastAction = new WeakMap()

/** Run one of the component's actions in Python. Returns the number that its receipt will have. */
function act(model, action, ...args) {
  const number = Math.max(lastAction.get(model) ?? 0, model.receipt) + 1
  lastAction.set(model, number)
  model.send_msg({action, arguments: args, number})
  return number
}

/** Whether the state knows of every action so far. */
function answered(model) {
  return model.receipt >= (lastAction.get(model) ?? 0)
}

/** Draw the component's state now and whenever it changes. */
function follow(model, draw) {
  model.on("state", afterClick(() => draw(model.state)))
  draw(model.state)
}

/** Listen on the window for as long as the component lives. */
function listen(model, type, handler) {
  window.addEventListener(type, handler)
  model.on("remove", () => window.removeEventListener(type, handler))
}

/** Call `handlers[key]` for a key that is pressed outside any text field. */
function shortcuts(model, handlers) {
  listen(model, "keydown", (event) => {
    const typing = event.composedPath()[0].matches?.(
      "input:not([type=range], [type=checkbox]), select, textarea, [contenteditable]")
    // Ctrl with Alt is AltGr, which many keyboards need for brackets.
    if (typing || event.defaultPrevented || event.metaKey || event.ctrlKey !== event.altKey) return
    handlers[event.key]?.(event)
  })
}

/** Follow one drag: `move` hears every step once the pointer has left, `click` if it never does. */
function drag(down, {move, end, click}) {
  const element = down.currentTarget
  let moved = false
  const step = (event) => {
    moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3
    if (moved) move?.(event)
  }
  const finish = (event) => {
    element.removeEventListener("pointermove", step)
    if (moved) end?.(event)
    else click?.(down)
  }
  element.setPointerCapture(down.pointerId)
  element.addEventListener("pointermove", step)
  element.addEventListener("lostpointercapture", finish, {once: true})
}

/** The browser's storage, or a stand-in where there is none, as in some desktop windows. */
function storage() {
  try {
    return window.localStorage ?? {}
  } catch {
    return {}
  }
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high)
}
