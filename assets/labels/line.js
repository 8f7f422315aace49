// The label components' line to Python.

import {act, answered} from "../shared/component.js"
import {afterClick} from "../shared/dom.js"

const PATIENCE_MS = 4000

/**
 * The line to Python. `ask` sends an action; `foresee` shows its outcome until the receipt comes.
 * When receipts stay out, the window hears "lama:label-silence".
 */
export function connect(model, draw) {
  const redraw = afterClick(draw)
  let sent = 0
  let foreseen = []
  let timer = null
  let items = JSON.parse(model.items)
  const report = (silent) => dispatchEvent(new CustomEvent("lama:label-silence", {detail: {model, silent}}))
  model.on("items", () => {
    items = JSON.parse(model.items)
    redraw()
  })
  model.on("receipt", () => {
    foreseen = foreseen.filter(({number}) => number > model.receipt)
    clearTimeout(timer)
    timer = answered(model) ? null : setTimeout(report, PATIENCE_MS, true)
    report(false)
    redraw()
  })
  model.on("state", redraw)
  return {
    ask(action, ...args) {
      timer ??= setTimeout(report, PATIENCE_MS, true)
      sent = act(model, action, ...args)
    },
    foresee(change) {
      foreseen.push({number: sent, change})
      // Not at once: a field that is being removed commits from within a redraw.
      queueMicrotask(redraw)
    },
    view: () => foreseen.reduce((view, {change}) => ({...view, ...change(view)}), {...model.state, items}),
  }
}
