// A script's side of a component: its state, its actions in Python, and its keys.

import {afterClick} from "./dom.js"

const lastAction = new WeakMap()

/** Run one of the component's actions in Python. Returns the number that its receipt will have. */
export function act(model, action, ...args) {
  const number = Math.max(lastAction.get(model) ?? 0, model.receipt) + 1
  lastAction.set(model, number)
  model.send_msg({action, arguments: args, number})
  return number
}

/** Whether the state knows of every action so far. */
export function answered(model) {
  return model.receipt >= (lastAction.get(model) ?? 0)
}

/** Draw the component's state now and whenever it changes. */
export function follow(model, draw) {
  model.on("state", afterClick(() => draw(model.state)))
  draw(model.state)
}

/** Listen on the window for as long as the component lives. */
export function listen(model, type, handler) {
  window.addEventListener(type, handler)
  model.on("remove", () => window.removeEventListener(type, handler))
}

/** Call `handlers[key]` for a key that is pressed outside any text field. */
export function shortcuts(model, handlers) {
  listen(model, "keydown", (event) => {
    const typing = event.composedPath()[0].matches?.(
      "input:not([type=range], [type=checkbox]), select, textarea, [contenteditable]")
    // Ctrl with Alt is AltGr, which many keyboards need for brackets.
    if (typing || event.defaultPrevented || event.metaKey || event.ctrlKey !== event.altKey) return
    handlers[event.key]?.(event)
  })
}

export function isUndo(event) {
  return (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey && event.key.toLowerCase() === "z"
}
