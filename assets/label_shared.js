// What the label components share.

Object.assign(ICONS, {
  check: "M5 12.5l4.5 4.5L19 7.5",
  undo: "M8.5 5L4 9.5 8.5 14M4 9.5h10a5 5 0 0 1 0 10h-3",
  redo: "M15.5 5L20 9.5 15.5 14M20 9.5H10a5 5 0 0 0 0 10h3",
  search: "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L20 20",
  review: "M4 7l1.5 1.5L8.5 5M4 16l1.5 1.5 3-3.5M12 7h8M12 16h8",
  trash: "M5 7h14M10 7V4.5h4V7M7 7l1 13h8l1-13",
  import: "M12 4v11M7.5 10.5L12 15l4.5-4.5M5 19.5h14",
  warning: "M12 4l9 16H3zM12 10v4.5M12 17.2v.3",
})

const PATIENCE_MS = 4000

/**
 * The line to Python. `ask` sends an action; `foresee` shows its outcome until the receipt comes.
 * When receipts stay out, the window hears "lama:label-silence".
 */
function connect(model, draw) {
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

function shownName(name) {
  return name || "(no name)"
}

function percent(share) {
  return `${Math.round(100 * share)}%`
}

function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`
}

function swatch(colour) {
  return h("span.swatch", {style: `background: ${colour}`})
}

function isUndo(event) {
  return (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey && event.key.toLowerCase() === "z"
}

/** A panel above everything that Escape or a click elsewhere closes. */
function popover(label) {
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
