"""Prints the scores of the beat networks on subjects left out of training, and with --save trains them on all.

    python -m training.train [--save] [--seed N] [ecg] [timing]

Run it from the root of a checkout. TACHOSCOPE_DATA names the folder that holds data/mitdb and the others.
"""

import argparse
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from tests.validation.score_beats import DATA, Tally, pair_up, print_table, within

from tachoscope.beats.automatic import Findings, label_by_timing
from tachoscope.beats.labelling import label_beats
from tachoscope.beats.network import Network, Source, network_path
from tachoscope.recording import Floats, Label
from training.examples import ALTERED, BEAT_TIMES, DAY_DATABASES, ECG_DATABASES, Example, ecg_examples, timing_examples
from training.fitting import fit
from training.training_sets import training_set_of

FOLDS = 5
CONFIDENCE_BANDS_PCT = (50, 70, 90, 99, 101)
EXAMPLES = {"ecg": ecg_examples, "timing": timing_examples}


def train(examples: Sequence[Example], random: np.random.Generator) -> Network:
    sets = [training_set_of(example, random) for example in examples]
    return fit(list(examples[0].measured.features), sets, random)


def cross_validate(examples: Sequence[Example], random: np.random.Generator) -> list[tuple[Example, Findings]]:
    """Each example, labelled by a network that saw nothing of its subject."""
    folds: dict[str, int] = {}
    for database in dict.fromkeys(example.database for example in examples):
        subjects = sorted({example.subject for example in examples if example.database == database} - set(folds))
        folds |= {subjects[k]: place % FOLDS for place, k in enumerate(random.permutation(len(subjects)))}
    networks = [train([e for e in examples if folds[e.subject] != fold], random) for fold in range(FOLDS)]
    return [(e, _findings(e, networks[folds[e.subject]])) for e in examples if e.given != ALTERED]


def report(results: Sequence[tuple[Example, Findings]]) -> None:
    tallies: dict[tuple[str, str], Tally] = defaultdict(Tally)
    for example, findings in results:
        tallies[example.database, example.given].add(example.reference, findings)
    print_table(tallies)
    real = [result for result in results if not result[0].database.startswith("drawn")]
    confidences_pct, right = np.hstack([_decisions(example, findings) for example, findings in real])
    print("\n| Confidence | Share of beats | Mean confidence | Right |\n|---|---|---|---|")
    for low, high in pairwise(CONFIDENCE_BANDS_PCT):
        band = (confidences_pct >= low) & (confidences_pct < high)
        shares = f"{100 * band.mean():.2f} | {confidences_pct[band].mean():.1f} | {100 * right[band].mean():.2f}"
        print(f"| {low} to {high - 1} | {shares} |", flush=True)


def _findings(example: Example, network: Network) -> Findings:
    if example.given == BEAT_TIMES:
        return label_by_timing(example.times_s, network=network)
    return Findings(label_beats(example.times_s, example.measured, network), example.exclusions)


def _decisions(example: Example, findings: Findings) -> Floats:
    """The confidence of each beat in the sinus windows, and whether it was rightly called N or not, as two rows."""
    reference = example.reference
    true, found = pair_up(reference.times_s, findings.beats.times_s)
    scored = np.zeros(len(true), bool)
    for window in reference.sinus_windows():
        scored[within(reference.times_s[true], window)] = True
    right = (findings.beats.labels[found] == Label.N) == (reference.labels[true] == Label.N)
    return np.array([findings.beats.confidences_pct[found], right], float)[:, scored]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", nargs="*", default=list(EXAMPLES), help="which networks; both by default")
    parser.add_argument("--save", action="store_true", help="replace the shipped networks")
    parser.add_argument("--seed", type=int, default=0, help="decides the folds and the training")
    arguments = parser.parse_args()
    if unknown := set(arguments.sources) - set(EXAMPLES):
        parser.error(f"there is no network called {', '.join(sorted(unknown))}")
    if missing := [name for name in (*ECG_DATABASES, *DAY_DATABASES, "posture") if not (DATA / name).is_dir()]:
        parser.error(f"{DATA} does not hold {', '.join(missing)}; set TACHOSCOPE_DATA")
    source: Source
    for source in arguments.sources:
        print(f"\nThe {source} network, on subjects that it was not trained on\n", flush=True)
        examples = list(EXAMPLES[source]())
        report(cross_validate(examples, np.random.default_rng(arguments.seed)))
        if arguments.save:
            train(examples, np.random.default_rng(arguments.seed)).save(network_path(source))


if __name__ == "__main__":
    main()
