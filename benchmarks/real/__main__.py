"""The hands-off search on real recordings with published labels: `python -m benchmarks.real`."""

import argparse

import lama
from benchmarks.real.cases import Case, print_by_domain, real_cases, times


def scored(case: Case) -> tuple[Case, dict[str, float]]:
    scales = lama.find(case.recording).scales
    scores = case.scores([times(scale.recording, scale.motifs) for scale in scales])
    print(f"{case.name:26}", *(f"{name} {value:.2f}" for name, value in scores.items()), flush=True)
    return case, scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PREFIX")
    print_by_domain([scored(case) for case in real_cases(parser.parse_args().only)])


if __name__ == "__main__":
    main()
