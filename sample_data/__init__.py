"""Small generated recordings with their truth. `python -m lama_samples.generate` makes them."""

from dataclasses import dataclass
from pathlib import Path

__all__ = ["SAMPLES", "Sample"]

_FOLDER = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Sample:
    """A recording that ships with the explorer."""

    key: str
    title: str
    description: str
    path: Path

    @property
    def truth_path(self) -> Path:
        """Where the generator put each repeat, in frames."""
        return self.path.with_name(f"{self.path.stem}_gt.csv")


SAMPLES = (
    Sample(
        "music",
        "Evening waltz",
        "Generated music: a flute theme returns, varied, over changing accompaniment.",
        _FOLDER / "evening_waltz.ogg",
    ),
    Sample(
        "motion",
        "Warm-up",
        "Generated motion: a wave of the right arm between walking, squats and stretches.",
        _FOLDER / "warm_up.amc",
    ),
    Sample(
        "sensors",
        "Pump station",
        "Generated sensor log: a backwash cycle shows in 3 of 12 channels.",
        _FOLDER / "pump_station.csv",
    ),
)
