// Dragging with a mouse, a pen or a finger.

/** Follow one drag: `move` hears every step once the pointer has left, `click` if it never does. */
export function drag(down, {move, end, click}) {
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
