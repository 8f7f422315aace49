// What not every browser has.

/** The browser's storage, or a stand-in where there is none, as in some desktop windows. */
export function storage() {
  try {
    return window.localStorage ?? {}
  } catch {
    return {}
  }
}
