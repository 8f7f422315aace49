// Numbers, and how they are written.

export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high)
}

export function percent(share) {
  return `${Math.round(100 * share)}%`
}

export function counted(count, one, many = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`
}

/** A dragged value with no more digits than a pixel, which spans `step`, can tell. */
export function roundedTo(value, step) {
  return Number(value.toFixed(clamp(Math.ceil(-Math.log10(step)), 0, 9)))
}
