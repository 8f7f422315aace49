"""Generated files in each format."""

import struct

import numpy as np

ROWS = 40
VALUES = np.round(
    np.random.default_rng(0).normal(size=(3, ROWS)).cumsum(axis=1) * [[1], [900], [1]], 2
)


def rows(pattern, values=VALUES):
    """One line for each frame. The pattern may use i, t (100 Hz) and the values a, b and c."""
    frames = enumerate(values.T.tolist())
    return "".join(pattern.format(i=i, t=i / 100, a=a, b=b, c=c) + "\n" for i, (a, b, c) in frames)


def timed(times, name="time"):
    """A table with these cells in its time column."""
    noise = np.random.default_rng(1).normal(size=len(times))
    return f"{name},v\n" + "".join(f"{t},{v:.4f}\n" for t, v in zip(times, noise, strict=True))


def doubts(recording):
    return [guess.option for guess in recording.guesses if guess.doubtful]


def notes(recording):
    return " ".join(recording.notes)


ASF = """:version 1.10
:units
  angle deg
:root
   order TX TY TZ RX RY RZ
   axis XYZ
   position 0 0 0
   orientation 0 0 0
:bonedata
  begin
     id 1
     name rhumerus
     direction 1 0 0
     length 2
     axis 0 0 0 XYZ
     dof rx ry rz
     limits (-90 90)
            (-90 90)
            (-90 90)
  end
  begin
     id 2
     name rradius
     direction 1 0 0
     length 1
     axis 90 0 0 XYZ
     dof ry
  end
:hierarchy
  begin
    root rhumerus
    rhumerus rradius
  end
"""
AMC = """:FULLY-SPECIFIED
:DEGREES
1
root 5 0 0 0 0 0
rhumerus 0 0 0
rradius 0
2
root 6 0 0 0 0 0
rhumerus 0 0 90
rradius 90
"""


def bvh(orders=("ZXY", "XYZ", "YZX"), frames=12):
    """A chain of three joints with random angles."""
    channels = [" ".join(f"{axis}rotation" for axis in order) for order in orders]
    values = np.random.default_rng(2).uniform(-80, 80, (frames, 12))
    return f"""HIERARCHY
ROOT Hips
{{
  OFFSET 0 0 0
  CHANNELS 6 Xposition Yposition Zposition {channels[0]}
  JOINT LeftArm
  {{
    OFFSET 1 2 3
    CHANNELS 3 {channels[1]}
    JOINT LeftHand
    {{
      OFFSET 0 4 1
      CHANNELS 3 {channels[2]}
      End Site
      {{
        OFFSET 2 0 0
      }}
    }}
  }}
}}
MOTION
Frames: {frames}
Frame Time: 0.008333
""" + "".join(" ".join(f"{value:.4f}" for value in row) + "\n" for row in values)


MARKERS = ("LASI", "RASI", "RWRA")
POINTS = np.random.default_rng(3).integers(100, 900, (10, 3, 3)) / 2
ANALOG = np.random.default_rng(4).integers(-500, 500, (20, 2)).astype(float)


def trc(points=POINTS):
    head = (
        "PathFileType\t4\t(X/Y/Z)\ttake.trc\nDataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\n"
        f"60.00\t60.00\t{len(points)}\t3\tmm\nFrame#\tTime\t" + "\t\t\t".join(MARKERS) + "\n"
        "\t\tX1\tY1\tZ1\tX2\tY2\tZ2\tX3\tY3\tZ3\n\n"
    )
    body = (
        f"{i + 1}\t{i / 60:.3f}\t" + "\t".join(map(str, frame.ravel())) + "\n"
        for i, frame in enumerate(points)
    )
    return head + "".join(body).replace("nan", "")


def c3d(processor="intel", integers=False, points=POINTS, analog=ANALOG, segments=None, extra=()):
    """A C3D file at 50 Hz. Points are (frames, 3, 3) with NaN in gaps; analog is at 100 Hz."""
    order = ">" if processor == "mips" else "<"

    def words(values):
        return np.asarray(values).astype(np.int64).astype(f"{order}i2").tobytes()

    def floats(values):
        if processor != "dec":
            return np.asarray(values, dtype=f"{order}f4").tobytes()
        halves = (np.asarray(values, dtype="<f4").ravel() * 4).view("<u2").reshape(-1, 2)
        return halves[:, ::-1].tobytes()

    def record(group, name, body):
        return struct.pack("bb", len(name), group) + name.encode() + words([len(body) + 2]) + body

    def parameter(group, name, value):
        if isinstance(value, tuple):
            text = "".join(label.ljust(16) for label in value).encode()
            return record(group, name, bytes([255, 2, 16, len(value)]) + text + b"\0")
        array = np.asarray(value)
        size, data = (4, floats(array)) if array.dtype.kind == "f" else (2, words(array))
        return record(group, name, bytes([size, array.ndim, *array.shape]) + data + b"\0")

    frames, count = points.shape[:2]
    scale = 0.5 if integers else -0.5
    seen = np.where(np.isnan(points[..., :1]), -1, 1)
    stored = np.concatenate([np.nan_to_num(points) / (scale if integers else 1), seen], axis=2)
    table = np.hstack([stored.reshape(frames, -1), analog.reshape(frames, -1)])
    data = words(table) if integers else floats(table)
    data += bytes(-len(data) % 512)
    signals = analog.shape[1]
    groups = {
        "POINT": {"USED": count, "SCALE": scale, "RATE": 50.0, "DATA_START": 5}
        | {"FRAMES": min(frames, 65535), "LABELS": MARKERS[:count], **dict(extra)},
        "ANALOG": {"USED": signals, "RATE": 100.0, "GEN_SCALE": 2.0, "SCALE": [0.25] * signals}
        | {"OFFSET": [10] * signals, "LABELS": ("Fz", "EMG")[:signals]},
    }
    if segments is not None:
        start = 5 + len(data) // 512
        labels = ("pelvis_4X4", "l_hand_4X4", "r_foot_4X4")
        groups["ROTATION"] = {"USED": 3, "DATA_START": start, "RATIO": 1, "LABELS": labels}
        transforms = np.tile(np.append(np.eye(4), 1), (frames, 3, 1))
        transforms[..., 12:15] = segments
        data += floats(transforms)
    section = bytes([1, 80, 3, {"intel": 84, "dec": 85, "mips": 86}[processor]])
    for number, (group, values) in enumerate(groups.items(), 1):
        section += record(-number, group, b"\0")
        section += b"".join(parameter(number, name, value) for name, value in values.items())
    header = b"\x02\x50" + words([count, 2 * signals, 1, min(frames, 65535), 0])
    header += floats([scale]) + words([5, 2]) + floats([50.0])
    return header.ljust(512, b"\0") + section.ljust(1536, b"\0") + data


def tune(seconds, rate, tracks=1):
    """Notes that change four times a second, over a little noise; shape (samples, tracks)."""
    rng = np.random.default_rng(5)
    time = np.arange(round(seconds * rate)) / rate
    pitch = 220 * 2 ** (rng.integers(0, 24, int(seconds * 4) + 1) / 12)
    phase = 2 * np.pi * np.cumsum(pitch[(time * 4).astype(int)]) / rate
    sound = 0.3 * np.sin(phase)[:, None] / np.arange(1, tracks + 1)
    return (sound + 0.003 * rng.normal(size=sound.shape)).astype(np.float32)


def encode(path, samples, rate, codec, video=False, title=None):
    """Write sound with FFmpeg, in the container that the path's suffix names."""
    import av

    layout = "mono" if samples.shape[1] == 1 else "stereo"
    with av.open(str(path), "w") as container:
        if video:
            pictures = container.add_stream("mpeg4", rate=2)
            pictures.width = pictures.height = 32
        sound = container.add_stream(codec, rate=rate, layout=layout) if codec else None
        if title:
            container.metadata["title"] = sound.metadata["handler_name"] = title
        for _ in range(2 * len(samples) // rate if video else 0):
            picture = av.VideoFrame.from_ndarray(np.zeros((32, 32, 3), np.uint8), format="rgb24")
            container.mux(pictures.encode(picture))
        if video:
            container.mux(pictures.encode())
        if sound:
            frame = av.AudioFrame.from_ndarray(samples.T.copy(), format="fltp", layout=layout)
            frame.sample_rate, frame.pts = rate, 0
            container.mux(sound.encode(frame))
            container.mux(sound.encode())
    return path
