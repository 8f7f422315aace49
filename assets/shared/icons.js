// The page's icons, as paths on a grid of 24.

import {h} from "./dom.js"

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
  check: "M5 12.5l4.5 4.5L19 7.5",
  undo: "M8.5 5L4 9.5 8.5 14M4 9.5h10a5 5 0 0 1 0 10h-3",
  redo: "M15.5 5L20 9.5 15.5 14M20 9.5H10a5 5 0 0 0 0 10h3",
  search: "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L20 20",
  review: "M4 7l1.5 1.5L8.5 5M4 16l1.5 1.5 3-3.5M12 7h8M12 16h8",
  trash: "M5 7h14M10 7V4.5h4V7M7 7l1 13h8l1-13",
  import: "M8 8V4h8l4 4v12H8v-3M2.5 12.5H14M11 9.5l3 3-3 3",
  propose: "M10 5l1.7 5.3L17 12l-5.3 1.7L10 19l-1.7-5.3L3 12l5.3-1.7zM18.5 3.5v4M16.5 5.5h4",
  box: "M5 7h14v10H5zM3.5 5.5h3v3h-3zM17.5 15.5h3v3h-3z",
  sliders: "M4 8h9M17 8h3M15 5.5v5M4 16h3M11 16h9M9 13.5v5",
  warning: "M12 4l9 16H3zM12 10v4.5M12 17.2v.3",
  pause: "M8.5 6v12M15.5 6v12",
  stop: "M7 7h10v10H7z",
  all: "M4 6h11M4 11h11M4 16h6M14.5 14v7l6-3.5z",
  loop: "M5 12v-1a4 4 0 0 1 4-4h10M16 4l3 3-3 3M19 12v1a4 4 0 0 1-4 4H5M8 20l-3-3 3-3",
}

export function icon(name) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg")
  svg.setAttribute("viewBox", "0 0 24 24")
  svg.setAttribute("aria-hidden", "true")
  svg.classList.add("icon", `icon-${name}`)
  svg.appendChild(document.createElementNS(svg.namespaceURI, "path")).setAttribute("d", ICONS[name])
  return svg
}

export function iconButton(name, label, onclick, attributes = {}) {
  const described = {title: label, "aria-label": label, "data-key": label}
  return h("button.quiet.square", {...described, onclick, ...attributes}, icon(name))
}
