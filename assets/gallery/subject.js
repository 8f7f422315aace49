// The way into the gallery from other views.

/** Show the labels of `name`, or without one, the occurrences of the motif. */
export function showInGallery({name = null} = {}) {
  dispatchEvent(new CustomEvent("lama:gallery", {detail: {name}}))
  dispatchEvent(new CustomEvent("lama:show-tab", {detail: "Gallery"}))
}
