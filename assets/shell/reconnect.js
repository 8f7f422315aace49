// When the connection is lost, wait for the server and come back to the same recording.
// A new server knows nothing of the old session, so coming back is a reload.

import {listen} from "../shared/component.js"
import {h} from "../shared/dom.js"

const POLL_MS = 1000
// A reload waits until the user has paused for this long.
const QUIET_MS = 1500

export function lostBanner(model) {
  const text = h("span", {},
    "This page has lost its connection, and comes back by itself once LAMA Explorer runs again. Edits to labels are kept until then.")
  const element = h(".lost", {role: "alert", hidden: true}, text, h("button.primary", {onclick: reload}, "Reload"))
  let busy = 0
  listen(model, "keydown", () => { busy = Date.now() })
  for (const type of ["pointerdown", "pointermove"]) listen(model, type, ({buttons}) => { if (buttons) busy = Date.now() })

  function reload() {
    dispatchEvent(new Event("lama:reloading"))
    location.reload()
  }
  async function poll() {
    const answer = await fetch("/favicon.ico", {cache: "no-store"}).catch(() => null)
    if (answer?.ok && Date.now() - busy > QUIET_MS) return reload()
    if (answer?.status === 403) {
      text.textContent = "LAMA Explorer runs again, with a new token. Open the address that it printed: the edits that were kept are applied there."
    }
    setTimeout(poll, POLL_MS)
  }
  model.document.on_event("connection_lost", () => {
    if (element.hidden) setTimeout(poll, POLL_MS)
    element.hidden = false
  })
  return element
}
