// Loaded apart from Bokeh and the components. If they fail before the page is there, it says so.

const GRACE_MILLISECONDS = 3000

function watch(cause) {
  setTimeout(() => {
    if ("built" in document.documentElement.dataset || document.querySelector("[role=alert]")) return
    const note = document.createElement("p")
    note.setAttribute("role", "alert")
    note.style.cssText = "position: fixed; z-index: 2147483647; inset: 0; margin: 0; padding: 48px; background: Canvas; font: 15px system-ui"
    note.textContent = `LAMA Explorer could not build its page in this browser (${cause}). `
      + "Reload, or try a recent Chrome, Edge, Firefox or Safari."
    document.body.append(note)
  }, GRACE_MILLISECONDS)
}

addEventListener("error", ({message}) => watch(message))
addEventListener("unhandledrejection", ({reason}) => watch(reason?.message ?? reason))
