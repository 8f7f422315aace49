"""Every number that the search for scales depends on. docs/method.md explains the steps."""

# Results
MOST_SCALES = 4
MOST_KINDS = 12

# Channels
# Outliers beyond this many standard deviations grow only logarithmically.
LOUD = 2.0
# Channels are reduced to this many principal components.
COMPONENTS = 16
# Channels belong together if one's neighbours correlate this much in the other,
RELATED = 0.08
# and the largest groups of them are searched.
MOST_GROUPS = 2

# Events
# The first smoothing of an activity curve, in frames; each next is twice as wide. Music that
# is not read finely starts above its notes.
FINEST, FINEST_IN_MUSIC = 2, 16
# Shares of an activity curve's range by which a peak must stand out to be an event.
PROMINENCES = (0.12, 0.3)
# An event ends where its activity has fallen to this share of its height above the valley.
FOOT = 0.2
# A cycle may take this share of its rest from each side.
CYCLE_REST = 0.75
# Fewer frames than this have no shape.
SHORTEST = 8

# Repeats
# A window is averaged to this many points, and queries start every so many points.
WINDOW_POINTS, QUERY_STRIDE = 24, 4
# Queries times points of the recording, at one length. Beyond it LAMA's best seeds are the queries,
MATCH_CELLS = 1_000_000
# and a length that leaves room for fewer than this many is not tried.
FEWEST_QUERIES = 32
# The weight of a window's level, and that of the detail that averaging removed, beside its shape.
MATCH_LEVEL, MATCH_DETAIL = 0.25, 0.5
# The extra cost of a step that changes the tempo, and the cost that even a copy has.
WARP_COST, NOISE = 0.15, 0.02
# A set's worth is repeats^power · (closeness − RIVAL · that of the next best). The tight power
# picks its query; then one list is made with each power deciding how many it takes.
TIGHT, LOOSE, RIVAL = 0.25, 0.5, 0.4
# The sets of one list, and the share of an occurrence that may lie in earlier ones.
MOST_SETS, OVERLAP = 16, 0.5

# Cuts
# A set's bounds take in what agrees this share as well as its window does,
AGREEMENT = 0.7
# prefer quiet places by this weight, and keep within these multiples of its length.
QUIET, SHRINK, STRETCH = 0.1, 0.85, 1.3
# Two kinds are one if this share of each meets the other, within this share of their length.
JOIN_SHARE, JOIN_GAP = 0.75, 0.3
# An occurrence of a rigid motif is stretched if that leaves less than this share of its distance.
BETTER = 0.7
# A kind takes the bounds of a rigid motif that agrees with it this well, unless its own cuts have
# less than this share of its activity. The motif must be so alike that its tempo is steady.
TWIN, AT_REST, STEADY = 0.75, 0.3, 0.75
# A syllable ends where its activity falls to this share of its peak.
SILENT = 0.15
# Each bound then moves to the quietest place within this share of the occurrence's length.
SNAP = 0.05

# Kinds
# Occurrences are compared at this many points, which may slip by so many, in so many components.
SPAN_POINTS, SLIP, SPAN_COMPONENTS = 20, 2, 10
# The weights of level and of the squared logarithm of the ratio of durations.
LEVEL, DURATION = 0.8, 0.5
# At most this many are clustered; the others join their nearest.
SAMPLE = 240
# A kind must stand clear of this many rivals. With none left, of this share of the distance to
# random places.
RIVALS, NO_RIVAL = 6, 0.7
# Its worth falls with this power of its spread over the distance between nearest members.
LOOSENESS = 0.3

# A kind convinces if its repeats' evidence, less this many nats each, exceeds so many in all.
NATS_EACH, NATS_IN_ALL = 2.5, 16.0

# Ranking
# What people label mostly has so many frames of a table, or seconds of a sound or of music.
USUAL_FRAMES, USUAL_SECONDS, USUAL_IN_MUSIC = (60, 300), (0.05, 30), (3, 30)
# The odds are raised to this power, since many kinds say the same.
SHARPNESS = 1.4
# A kind is rest if the logarithm of the recording's activity over its own is above this.
RESTFUL = 0.9
# A list drops kinds with less than these shares of its best one's odds and of its usual contrast.
UNLIKELY, INDISTINCT = 0.003, 0.6
# The share of a kind that may lie in likelier ones, in the list that mixes all others.
MIXED_OVERLAP = 0.3
# A list holds a kind by this power of their event F1, and loses by this power of its own length.
STRICTNESS, BREVITY = 3.0, 0.05
# A list is no new scale if its kinds agree this well with those of an earlier one.
ALIKE = 0.9
# A convincing rigid motif whose `cycle` is above this always has a scale: few other lists find a
# short and noisy period, such as the day in hourly data, and so they cannot confirm it.
BEAT = 0.4
# The logarithm of a kind's odds sums its measures by these weights, which
# `python -m benchmarks.real.ranking` fits.
WEIGHTS = {
    "confirmed": 3.07,
    "coverage": 0.72,
    "fewness": -1.48,
    "contrast": 0.93,
    "rigid_likeness": 4.45,
    "clearness": 0.56,
    "cycle": 1.1,
    "energy": 0.39,
    "detail": 0.31,
    "odd_length": -2.05,
    "channels": 0.64,
    "explained": 0.46,
    "pauses_inside": -2.32,
    "cuts_in_activity": -1.52,
    "activity_over_time": 3.33,
}
