"""Every constant of the search by example. docs/examples.md explains the method."""

# fmt: off
# Reading a stretch
SCAN_POINTS = 20        # an example is averaged down to this many points to scan with
PORTRAIT_POINTS = 48    # and to this many, at most, to be compared closely
COARSE = 3              # a portrait is also compared with this many points averaged into one
OUTLIER = 30.0          # values are clipped at this multiple of a channel's usual deviation

# Warping
TEMPO_COST = 0.05       # the price of a step at double speed, as a share of the usual distance
ROUGH_WARP = 0.5        # how much roughness counts when a span is aligned
SLACK = 0.06            # the share of a span by which its ends may move when it is aligned
OVERLAP = 0.25          # the share of the shorter one that two places may have in common
SAME_PLACE = 0.6        # two offers that share more than this are one place
LEAST_KEPT = 0.85       # a place that loses more to a pause, a gap or an end is dropped

# Closeness
NOISE = 0.03            # distances below this, where chance gives 1, count as equal
FLAT = 0.01             # a window with this share of the channel's variance has half a shape
CHANCE_WINDOWS = 100    # evenly spaced windows that show what chance gives
LEAST_SPREAD = 0.1      # added to the spread of chance, which few windows underestimate
WITNESSES = 3           # weights are learnt from this many repeats; the best offers fill up
ROUGH_SHAPE = 0.2       # roughness tells by its level; its shape counts only this much
LEAST_WEIGHT = 0.2      # a channel with less than this share of the best one's is left out

# Find more
SHORTLIST = 60          # at least this many offers are compared closely
TEMPLATES = 8           # the most examples of one name to scan with
PEERS = 24              # the most examples, and the most rejected places, to compare with
REPULSION = 5.0         # a score falls by this multiple of what a rejected place is closer
ECHO = 0.5              # the part of a score that comes from the better offers
ECHO_PEERS = 10         # the most offers that have that say

# Propose
MARGIN = 2              # points on each side of an example that are matched with it
BAR = 0.6               # a proposal gets this far from chance towards a typical example
BAR_SPREADS = 3.0       # and this many standard deviations above chance
LONE_LIKENESS = 0.7     # how alike repeats are taken to be, at least, given one example
PASSED_OVER = 1 / 3     # up to this many unlabelled look-alikes per example were left on purpose
TELLING_EXAMPLES = 5    # from this many examples, a look-alike must reach the weakest to count
STRANGERS = 8           # the most places of one name, beside rejected ones, that teach "no"
DISSENT = 0.3           # the most by which the second closest example counts below the closest
NESTED = 0.5            # names coexist if more than this share of one lies on the other
LEAST_SHIFT = 0.2       # a smaller offset between two recordings, in deviations, is left alone
SURENESS = 3.0          # the log-odds of a proposal that is as close as a typical example

# Sets
GALLERY_POINTS = 32     # the points of each place when a whole set is compared
FOLLOW_POINTS = 128     # and when a moved edge is followed
WARP_GAIN = 0.75        # an edge follows a warp that leaves at most this share of the misfit
BEYOND_EDGE = 3.0       # and fits at most this many times worse outside the occurrence than in it
LENGTH_COST = 0.5       # closeness lost per squared logarithm of the ratio of two lengths
# fmt: on
