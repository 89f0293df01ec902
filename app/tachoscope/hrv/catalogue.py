"""Every index's key, name, unit, group, meaning and source. Tables, tooltips and exports all read it.

A new index is a field of the same name on a method's result, and an entry here.
"""

from dataclasses import dataclass

from tachoscope.hrv.value import Unavailable, Value

QUALITY = "Data quality"
TIME = "Time domain"
POINCARE = "Poincaré plot"
ASYMMETRY = "Asymmetry"
IRREVERSIBILITY = "Irreversibility"
SPECTRUM = "Spectrum"
HEART_TIMING = "Heart timing"
COMPLEXITY = "Complexity"

_OURS = "Tachoscope"
_TASK_FORCE = "Task Force 1996"
_MATVEEV = "Matveev and Prokopova 2007"
_KARMAKAR = "Karmakar, Khandoker and Palaniswami"
_PISKORSKI = "Piskorski and Guzik 2007"
_CHLADEKOVA = "Chladekova et al."
_BOLEA = "Bolea et al."
_MATEO = "Bolea et al., after Mateo and Laguna 2003"
_PENG = "Peng et al. 1995"
_BAUER = "Bauer et al. 2006"


@dataclass(frozen=True)
class Index:
    group: str
    key: str
    name: str
    unit: str
    decimals: int
    source: str
    meaning: str

    @property
    def title(self) -> str:
        return self.name if self.unit in self.name else f"{self.name} ({self.unit})"

    def format_with_change(self, value: Value | None, change: float | None) -> str:
        sign = "" if change is None or self.format(change).startswith("−") else "+"
        return self.format(value) + ("" if change is None else f"  ({sign}{self.format(change)})")

    def format(self, value: Value | None) -> str:
        """The figure with sensible digits and no unit; a dash where there is none."""
        if value is None or isinstance(value, Unavailable):
            return "–"
        return f"{value:z,.{self.decimals}f}".replace("-", "−")


# fmt: off
_ENTRIES = [
    Index(QUALITY, "nn_count", "NN intervals", "", 0, _OURS,
          "Intervals in the analysis, replaced ones included."),
    Index(QUALITY, "corrected_pct", "Left out or replaced", "%", 1, _OURS,
          "Share of the span's intervals that were left out or replaced."),

    Index(TIME, "mean_rr_ms", "Mean RR", "ms", 1, _TASK_FORCE,
          "Mean of the NN intervals."),
    Index(TIME, "mean_hr_bpm", "Mean heart rate", "bpm", 1, _TASK_FORCE,
          "60,000 divided by mean RR."),
    Index(TIME, "sdnn_ms", "SDNN", "ms", 1, _TASK_FORCE,
          "Standard deviation of the NN intervals: overall variability (Matveev's SDRR)."),
    Index(TIME, "rmssd_ms", "RMSSD", "ms", 1, _TASK_FORCE,
          "Root mean square of successive differences: beat-to-beat variability."),
    Index(TIME, "sdsd_ms", "SDSD", "ms", 1, _TASK_FORCE,
          "Standard deviation of successive differences (Matveev's dSDRR)."),
    Index(TIME, "mdrr_ms", "MDRR", "ms", 1, _MATVEEV,
          "Mean absolute deviation of the NN intervals from their mean."),
    Index(TIME, "dmdrr_ms", "dMDRR", "ms", 1, _MATVEEV,
          "Mean absolute deviation of successive differences from their mean."),
    Index(TIME, "nn50", "NN50", "", 0, _TASK_FORCE,
          "Number of successive differences beyond ±50 ms."),
    Index(TIME, "pnn50_pct", "pNN50", "%", 1, _TASK_FORCE,
          "Share of successive differences beyond ±50 ms."),
    Index(TIME, "nn50_per_min", "NN50 a minute", "/min", 1, _MATVEEV,
          "NN50 for each minute of summed NN intervals (Matveev's PNN50)."),
    Index(TIME, "triangular_index", "Triangular index", "", 1, _TASK_FORCE,
          "Number of NN intervals divided by the height of their histogram."),
    Index(TIME, "tinn_ms", "TINN", "ms", 0, _TASK_FORCE,
          "Base width of the triangle that best fits the NN histogram."),
    Index(TIME, "sdann_ms", "SDANN", "ms", 1, _TASK_FORCE,
          "Standard deviation of the mean NN of 5-minute segments: slow variability."),
    Index(TIME, "sdnn_index_ms", "SDNN index", "ms", 1, _TASK_FORCE,
          "Mean of the SDNN of 5-minute segments."),
    Index(TIME, "dc_ms", "Deceleration capacity", "ms", 1, _BAUER,
          "Average lengthening of the intervals around a beat at which the heart slows."),
    Index(TIME, "ac_ms", "Acceleration capacity", "ms", 1, _BAUER,
          "Average shortening, as a negative number, around a beat at which the heart quickens."),

    Index(POINCARE, "sd1_ms", "SD1", "ms", 1, _PISKORSKI,
          "Spread of the points across the identity line: short-term variability."),
    Index(POINCARE, "sd2_ms", "SD2", "ms", 1, _PISKORSKI,
          "Spread of the points along the identity line: longer-term variability."),
    Index(POINCARE, "sd1d_ms", "SD1 decelerations", "ms", 1, _PISKORSKI,
          "The part of SD1 that comes from points above the identity line."),
    Index(POINCARE, "sd1a_ms", "SD1 accelerations", "ms", 1, _PISKORSKI,
          "The part of SD1 that comes from points below the identity line."),
    Index(POINCARE, "sd2d_ms", "SD2 decelerations", "ms", 1, _PISKORSKI,
          "The part of SD2 that comes from points above the identity line."),
    Index(POINCARE, "sd2a_ms", "SD2 accelerations", "ms", 1, _PISKORSKI,
          "The part of SD2 that comes from points below the identity line."),

    Index(ASYMMETRY, "gip_pct", "GIp", "%", 1, _KARMAKAR,
          "The increasing cloud's share of all squared distances from the identity line; 49 to 51 is symmetric."),
    Index(ASYMMETRY, "dist_sym", "Dist_sym", "", 1, _KARMAKAR,
          "Distance of GIp from its symmetric range; above 0 the series is called asymmetric."),
    Index(ASYMMETRY, "cloud_increasing", "Increasing cloud", "", 0, _KARMAKAR,
          "Points whose next interval is longer, or equal after a shortening."),
    Index(ASYMMETRY, "cloud_decreasing", "Decreasing cloud", "", 0, _KARMAKAR,
          "Points whose next interval is shorter, or equal after a lengthening."),
    Index(ASYMMETRY, "cloud_neutral", "Neutral cloud", "", 0, _KARMAKAR,
          "Points that begin three equal intervals."),

    Index(IRREVERSIBILITY, "porta_pct", "P%", "%", 1, _CHLADEKOVA,
          "Porta's index: the share of shortenings among all changes of the interval; 50 if reversible."),
    Index(IRREVERSIBILITY, "guzik_pct", "G%", "%", 1, _CHLADEKOVA,
          "Guzik's index: the lengthenings' share of all squared differences; 50 if reversible."),
    Index(IRREVERSIBILITY, "costa_a", "Costa's A", "", 3, _CHLADEKOVA,
          "Shortenings less lengthenings, over all changes; it equals 2P − 1 and so adds nothing to P%."),
    Index(IRREVERSIBILITY, "ehlers", "Ehlers' index", "", 3, _CHLADEKOVA,
          "Sum of cubed differences over the sum of squared ones to the power 1.5; 0 if reversible."),

    Index(SPECTRUM, "vlf_ms2", "VLF", "ms²", 1, _TASK_FORCE,
          "Power at very low frequencies, by default below 0.04 Hz."),
    Index(SPECTRUM, "lf_ms2", "LF", "ms²", 1, _TASK_FORCE,
          "Power at low frequencies, by default 0.04 to 0.15 Hz."),
    Index(SPECTRUM, "hf_ms2", "HF", "ms²", 1, _TASK_FORCE,
          "Power at high frequencies, by default 0.15 to 0.4 Hz, where breathing usually lies."),
    Index(SPECTRUM, "total_ms2", "Total power", "ms²", 1, _TASK_FORCE,
          "Power of all the bands together."),
    Index(SPECTRUM, "lf_nu", "LF normalised", "n.u.", 1, _TASK_FORCE,
          "LF as a percentage of LF + HF."),
    Index(SPECTRUM, "hf_nu", "HF normalised", "n.u.", 1, _TASK_FORCE,
          "HF as a percentage of LF + HF."),
    Index(SPECTRUM, "lf_hf", "LF/HF", "", 2, _TASK_FORCE,
          "Ratio of LF to HF power."),
    Index(SPECTRUM, "lf_peak_hz", "LF peak", "Hz", 3, _TASK_FORCE,
          "Frequency of the highest peak in the LF band."),
    Index(SPECTRUM, "hf_peak_hz", "HF peak", "Hz", 3, _TASK_FORCE,
          "Frequency of the highest peak in the HF band."),

    Index(HEART_TIMING, "ipfm_plf", "PLF", "", 6, _MATEO,
          "LF power of m(t), the modulation of the heart rate relative to its mean."),
    Index(HEART_TIMING, "ipfm_phf", "PHF", "", 6, _MATEO,
          "HF power of m(t)."),
    Index(HEART_TIMING, "ipfm_plfn_pct", "PLFn", "%", 1, _MATEO,
          "PLF as a percentage of PLF + PHF."),
    Index(HEART_TIMING, "ipfm_phfn_pct", "PHFn", "%", 1, _MATEO,
          "PHF as a percentage of PLF + PHF."),
    Index(HEART_TIMING, "ipfm_lf_hf", "PLF/PHF", "", 2, _MATEO,
          "Ratio of PLF to PHF."),

    Index(COMPLEXITY, "sampen", "SampEn", "", 3, _BOLEA,
          "Sample entropy: how seldom patterns that match go on matching for one more beat."),
    Index(COMPLEXITY, "apen", "ApEn", "", 3, _BOLEA,
          "Approximate entropy: as SampEn, but each pattern also matches itself, so it depends on the length."),
    Index(COMPLEXITY, "dfa_alpha1", "DFA α1", "", 3, _PENG,
          "Short-term scaling of fluctuations: 0.5 for white noise and 1.5 for Brownian noise."),
    Index(COMPLEXITY, "dfa_alpha2", "DFA α2", "", 3, _PENG,
          "Long-term scaling of fluctuations, on the same scale."),
    Index(COMPLEXITY, "d2", "D2", "", 2, f"After {_BOLEA}",
          "Correlation dimension, from the steepest slope of each sigmoid fitted to the correlation sums."),
    Index(COMPLEXITY, "d2_max", "D2 (max)", "", 2, f"After {_BOLEA}",
          "Correlation dimension, from the slopes where successive sigmoids lie furthest apart."),
]
# fmt: on

INDICES = {index.key: index for index in _ENTRIES}
GROUPS = {
    group: [index for index in _ENTRIES if index.group == group]
    for group in dict.fromkeys(index.group for index in _ENTRIES)
}


def values_in(*results: object) -> dict[str, Value]:
    """The indices among the fields of some methods' results, in the catalogue's order."""
    found = {key: value for result in results for key, value in vars(result).items()}
    return {key: found[key] for key in INDICES if key in found}
