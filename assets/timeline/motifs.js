// The motifs on the timeline, for every script that draws or labels their occurrences.

/** Each has a `rank`, a `name`, a `colour` and `spans`. `marked` is an occurrence of the one shown. */
export const motifs = {listed: [], shown: null, marked: null}

export function changeMotifs(changes) {
  Object.assign(motifs, changes)
  dispatchEvent(new Event("lama:motifs"))
}
