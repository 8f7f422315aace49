// Takes files from the dialog or from a drop anywhere on the page, and streams them to the server.

import {act, listen, shortcuts} from "../shared/component.js"
import {h} from "../shared/dom.js"
import {icon} from "../shared/icons.js"
import {chosenFiles, droppedFiles} from "./folders.js"

// A small file is there before a progress bar would be worth showing.
const QUIET_MILLISECONDS = 200

function randomName() {
  const bytes = crypto.getRandomValues(new Uint8Array(8))
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")
}

/** PUT one file. XMLHttpRequest, because fetch tells nothing of an upload's progress. */
function put(url, file, signal, onprogress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest()
    const fail = (cause) => reject(new Error(`${file.name} was not opened. ${cause}`))
    request.open("PUT", url)
    request.upload.onprogress = (event) => onprogress(event.loaded)
    request.onload = () => request.status < 300 ? resolve() : fail(request.responseText)
    request.onerror = () => fail("Check that it can be read, and that the disk has room for a copy.")
    request.onabort = () => reject(signal.reason)
    signal.onabort = () => request.abort()
    request.send(file)
  })
}

function progressCard(cancel) {
  const title = h("span.cut")
  const percent = h("span.muted.percent")
  const bar = h("progress.grow", {"aria-label": "Upload"})
  const element = h(".sending", {popover: "manual", role: "status"},
    title, h(".row", {}, bar, percent, h("button", {onclick: cancel}, "Cancel")))
  const show = (name, fraction) => {
    title.textContent = `Copying ${name}`
    bar.value = fraction
    percent.textContent = `${Math.floor(100 * fraction)}%`
    element.togglePopover(true)
  }
  return {element, show, hide: () => element.togglePopover(false)}
}

/** Show `veil` while files are dragged over the page, and hand on those that are dropped. */
function acceptDrops(model, veil, ondrop) {
  let depth = 0
  const onFiles = (type, handler) => listen(model, type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return
    event.preventDefault()
    handler(event.dataTransfer)
    veil.togglePopover(depth > 0)
  })
  onFiles("dragenter", () => depth++)
  onFiles("dragleave", () => { depth = Math.max(depth - 1, 0) })
  onFiles("dragover", (transfer) => { transfer.dropEffect = "copy" })
  onFiles("drop", (transfer) => {
    depth = 0
    ondrop(droppedFiles(transfer))
  })
  // A drag that ends elsewhere may never say so, but the pointer is silent while one lasts.
  listen(model, "pointermove", () => {
    if (depth) veil.togglePopover(false)
    depth = 0
  })
}

export function render({model}) {
  // One drop at a time, so that a skeleton or labels dropped second also arrive second.
  let queue = Promise.resolve()
  let current = null
  const card = progressCard(() => current.abort())

  /** Each of `files` has a `file` and the `folder` that it lies in. One that fails stops no other. */
  async function send(files) {
    const {url, limit, limit_text} = model.state
    const {signal} = current = new AbortController()
    const drop = randomName()
    const total = files.reduce((sum, {file}) => sum + file.size, 0) || 1
    const began = performance.now()
    const [arrived, failures] = [new Set(), []]
    let done = 0
    for (const {file, folder} of files) {
      try {
        if (file.size > limit) throw new Error(`${file.name} is over the limit of ${limit_text}. Open a part of it.`)
        await put(`${url}&${new URLSearchParams({drop, folder, name: file.name})}`, file, signal, (sent) => {
          if (performance.now() - began > QUIET_MILLISECONDS) card.show(file.name, (done + sent) / total)
        })
        arrived.add(folder.split("/")[0] || file.name)
      } catch (error) {
        if (signal.aborted) return
        failures.push(error.message)
      }
      done += file.size
    }
    if (arrived.size) act(model, "received", drop, [...arrived])
    const more = failures.length > 1 ? ` Nor were ${failures.length - 1} more.` : ""
    if (failures.length) act(model, "failed", failures[0] + more)
  }

  function receive(files) {
    queue = queue.then(() => files).then(send)
      .catch((error) => act(model, "failed", error.message))
      .finally(card.hide)
  }

  const [input, folderInput] = [{multiple: true}, {webkitdirectory: true}].map((kind) => h("input", {
    type: "file", ...kind, hidden: true, "aria-label": kind.multiple ? "Files to open" : "Folder to open",
    onchange({target}) {
      receive(chosenFiles(target.files))
      target.value = ""
    },
  }))
  const browse = () => input.click()
  const veil = h(".veil", {popover: "manual"},
    h(".target", {}, icon("open"), h("strong", {}, "Drop to open"),
      h("span.muted", {}, "Recordings, a folder or a zip, with skeletons and labels")))
  acceptDrops(model, veil, receive)
  listen(model, "lama:browse", browse)
  listen(model, "lama:browse-folder", () => folderInput.click())
  shortcuts(model, {o: browse})

  const title = "Open recordings, a zip or labels (O), or drop them anywhere on the page"
  return h("div", {},
    h("button", {title, onclick: browse}, icon("open"), "Open"),
    input, folderInput, veil, card.element)
}
