// What not every browser has.

/** The browser's storage, or a stand-in where there is none, as in some desktop windows. */
export function storage() {
  try {
    return window.localStorage ?? {}
  } catch {
    return {}
  }
}

/** Whether an element is drawn. Safari has `checkVisibility` only from 17.4. */
export function isShown(element) {
  for (let node = element; node; node = node.parentElement ?? node.getRootNode().host) {
    if (node.inert) return false
  }
  return element.getClientRects().length > 0
}

/** Whether an event with this path comes from a dialog or a popover. */
export function isInOverlay(path) {
  return path.some((node) => node.matches?.("dialog, [popover], [data-popover]"))
}

/** Safari has popovers only from 17. Without them, give an element what the page uses of one. */
export function ensurePopover(element) {
  if (element.togglePopover) return
  const light = element.getAttribute("popover") === "auto"
  element.removeAttribute("popover")
  element.dataset.popover = ""
  element.hidden = true
  element.togglePopover = (open = element.hidden) => {
    if (open !== element.hidden) return
    const toggled = (type) => element.dispatchEvent(Object.assign(new Event(type), {newState: open ? "open" : "closed"}))
    toggled("beforetoggle")
    element.hidden = !open
    toggled("toggle")
  }
  element.showPopover = () => element.togglePopover(true)
  element.hidePopover = () => element.togglePopover(false)
  if (!light) return
  const inside = (event) => event.composedPath().some((node) => node === element || node.popoverTargetElement === element)
  addEventListener("pointerdown", (event) => inside(event) || element.hidePopover(), true)
  addEventListener("keydown", ({key}) => key === "Escape" && element.hidePopover(), true)
  addEventListener("click", (event) => {
    if (event.composedPath().some((node) => node.popoverTargetElement === element)) element.togglePopover()
  })
}
