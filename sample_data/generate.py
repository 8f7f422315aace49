"""Write the samples again, or a longer song: `python -m lama_samples.generate --help`."""

import argparse
from pathlib import Path

from lama_samples import SAMPLES
from lama_samples.motion import write_take
from lama_samples.music import write_song
from lama_samples.sensors import write_log
from lama_samples.truth import write_truth

# Frames a second of the default audio features, in which a `_gt.csv` counts.
_AUDIO_RATE = 22050 / 512


def write_samples(folder: Path) -> None:
    """Write every sample and its truth into `folder`."""
    paths = {sample.key: folder / sample.path.name for sample in SAMPLES}
    themes = write_song(paths["music"], seconds=80, seed=3, rate=32000, tracks=2)
    write_truth(paths["music"], themes, rate=_AUDIO_RATE)
    write_truth(paths["motion"], write_take(paths["motion"]))
    write_truth(paths["sensors"], write_log(paths["sensors"]))


def main() -> None:
    parser = argparse.ArgumentParser(description="Generate the samples, or one song.")
    parser.add_argument("path", nargs="?", type=Path, help="the samples' folder, or the song")
    parser.add_argument("--song", type=float, metavar="SECONDS", help="write a song this long")
    parser.add_argument("--seed", type=int, default=0, help="the song's seed")
    arguments = parser.parse_args()
    if arguments.song is None:
        write_samples(arguments.path or SAMPLES[0].path.parent)
    elif arguments.path is None:
        parser.error("--song needs a path, such as song.wav")
    else:
        themes = write_song(arguments.path, seconds=arguments.song, seed=arguments.seed)
        write_truth(arguments.path, themes, rate=_AUDIO_RATE)


if __name__ == "__main__":
    main()
