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
