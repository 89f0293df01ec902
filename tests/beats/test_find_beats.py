import numpy as np
import pytest

from support.drawn_ecg import NORMAL, OTHER_VIEW, PACED, TALL_T, VENTRICULAR, draw, lead_of, sinus_times_s
from tachoscope.beats import alignment, candidates, conditioning, grouping, selection
from tachoscope.beats.automatic import detect_times_s, find_beats
from tachoscope.beats.reasons import Reason
from tachoscope.progress import Cancelled
from tachoscope.recording import Label, Origin, overlapping

TIMES_S = sinus_times_s()
MIDDLE = slice(20 * 250, 40 * 250)
RANDOM = np.random.default_rng(1)
FAULTS = {
    "missing": (np.nan, "Missing signal"),
    "flat": (0.0, "Flat signal"),
    "saturated": (5.0, "Saturated signal"),
    "quiet": (RANDOM.normal(0, 0.003, 5000), "No clear beats"),
    "noisy": (RANDOM.normal(0, 2, 5000), "No clear beats"),
    "hum": (3 * np.sin(2 * np.pi * np.arange(5000) / 5) + RANDOM.normal(0, 0.01, 5000), "No clear beats"),
}


def assert_found(findings, times_s, within_ms=1.0):
    np.testing.assert_allclose(findings.beats.times_s, times_s, rtol=0, atol=within_ms / 1000)
    assert findings.exclusions == ()


@pytest.mark.parametrize("rate_hz", [100, 125.001, 130.02, 360, 2000])
def test_peaks_are_timed_within_a_millisecond_at_any_rate(rate_hz):
    findings = find_beats([lead_of(draw(TIMES_S, rate_hz=rate_hz), rate_hz)])
    assert_found(findings, TIMES_S)
    assert set(findings.beats.labels) == {Label.N}
    assert set(findings.beats.origins) == {Origin.AUTOMATIC}


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-9, 0), (1e9, 0), (1, 2000)])
def test_polarity_scale_and_offset_do_not_matter(gain, offset):
    assert_found(find_beats([lead_of(gain * draw(TIMES_S) + offset)]), TIMES_S)


@pytest.mark.parametrize("interval_s", [0.27, 0.4, 1.5, 2.5])
def test_tall_t_waves_are_not_beats_at_any_heart_rate(interval_s):
    times_s, squeeze = sinus_times_s(interval_s=interval_s), min(1, (interval_s / 0.8) ** 0.6)
    (qrs, (delay_s, width_s, height_mv)) = TALL_T
    shape = (qrs, (delay_s * squeeze, width_s * squeeze**0.5, height_mv))
    assert_found(find_beats([lead_of(draw(times_s, shape, noise_mv=0.03))]), times_s, within_ms=2)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_and_wander_larger_than_the_ecg(mains_hz):
    clock_s = np.arange(15000) / 250
    disturbance = 2 * np.sin(2 * np.pi * mains_hz * clock_s) + 3 * np.sin(2 * np.pi * 0.3 * clock_s)
    assert_found(find_beats([lead_of(draw(TIMES_S) + disturbance)]), TIMES_S)


def test_a_paced_beat_is_one_beat():
    assert_found(find_beats([lead_of(draw(TIMES_S, PACED, 1000), 1000)]), TIMES_S, within_ms=4)


def test_p_waves_in_heart_block_are_not_beats():
    times_s = np.arange(0.5, 59, 1.7)
    p_waves = draw(np.arange(0.3, 59, 0.71), ((0, 0.022, 0.2),))
    assert_found(find_beats([lead_of(draw(times_s) + p_waves)]), times_s, within_ms=2)


def test_a_pause_is_not_filled():
    times_s = TIMES_S[(TIMES_S < 20) | (TIMES_S > 25)]
    assert_found(find_beats([lead_of(draw(times_s))]), times_s)


def test_scattered_missing_samples_are_bridged():
    samples = draw(TIMES_S)
    samples[::37] = np.nan
    assert_found(find_beats([lead_of(samples)]), TIMES_S)


def test_the_mark_does_not_hop_between_r_and_s():
    shapes = [((0, 0.01, 1.0), (0.035, 0.01, -depth)) for depth in np.resize([0.85, 1.15], len(TIMES_S))]
    assert_found(find_beats([lead_of(draw(TIMES_S, shapes))]), TIMES_S, within_ms=2)


def test_the_mark_stays_on_r_from_piece_to_piece_while_s_outgrows_it(monkeypatch):
    monkeypatch.setattr(alignment, "PIECE_BEATS", 15)
    shapes = [((0, 0.01, 1.0), (0.035, 0.01, -depth)) for depth in np.linspace(0.6, 1.6, len(TIMES_S))]
    assert_found(find_beats([lead_of(draw(TIMES_S, shapes))]), TIMES_S, within_ms=2)


def test_runs_that_are_aligned_side_by_side_do_not_affect_each_other(monkeypatch):
    monkeypatch.setattr(alignment, "PIECE_BEATS", 13)
    shapes = [VENTRICULAR if k % 3 == 0 and k > 30 else NORMAL for k in range(len(TIMES_S))]
    leads = [lead_of(draw(TIMES_S, shapes))]
    together_s = detect_times_s(leads)
    monkeypatch.setattr(grouping, "RUNS_AT_ONCE", 1)
    assert np.allclose(detect_times_s(leads), together_s, rtol=0, atol=1e-5)


def test_the_mark_lies_on_the_first_lead():
    leads = [lead_of(draw(TIMES_S, OTHER_VIEW)), lead_of(draw(TIMES_S, seed=1))]
    assert_found(find_beats(leads), TIMES_S + 0.018)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_second_lead_takes_over_without_moving_the_mark(fault):
    samples = draw(TIMES_S)
    samples[MIDDLE] = FAULTS[fault][0]
    findings = find_beats([lead_of(samples), lead_of(draw(TIMES_S, OTHER_VIEW, 360, seed=2), 360)])
    assert_found(findings, TIMES_S)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_only_lead_is_excluded_with_its_reason(fault):
    samples = draw(TIMES_S)
    samples[MIDDLE], reason = FAULTS[fault]
    findings = find_beats([lead_of(samples)])
    (exclusion,) = findings.exclusions
    assert exclusion.reason == reason
    assert 17.5 < exclusion.start_s <= 20
    assert 40 <= exclusion.end_s < 42.5
    outside_s = TIMES_S[~overlapping(TIMES_S + 0.01, TIMES_S - 0.01, [exclusion])]
    np.testing.assert_allclose(findings.beats.times_s, outside_s, rtol=0, atol=0.001)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_alone_yields_no_beats(fault):
    samples, reason = FAULTS[fault]
    findings = find_beats([lead_of(np.zeros(5000) + samples)])
    assert len(findings.beats) == 0
    assert [(span.start_s, span.end_s) for span in findings.exclusions] == [(0, 20)]
    assert findings.exclusions[0].reason == ("Flat signal" if fault == "saturated" else reason)


def with_spike(time_s):
    samples = draw(TIMES_S)
    samples[round(time_s * 250) :][:3] += 80
    return find_beats([lead_of(samples)])


def test_a_huge_spike_between_beats_is_passed_over():
    assert_found(with_spike(TIMES_S[30] + 0.4), TIMES_S)


def test_a_huge_spike_on_a_beat_is_excluded_and_hides_no_other():
    findings = with_spike(TIMES_S[30] + 0.05)
    assert [(span.reason, span.start_s < TIMES_S[30] < span.end_s) for span in findings.exclusions] == [("Spike", True)]
    np.testing.assert_allclose(findings.beats.times_s, np.delete(TIMES_S, 30), rtol=0, atol=0.001)


@pytest.mark.parametrize("duration_s", [0, 0.01, 0.3, 3, 10])
def test_short_records(duration_s):
    times_s = TIMES_S[duration_s - 0.3 > TIMES_S]
    assert_found(find_beats([lead_of(draw(times_s, duration_s=duration_s))]), times_s)


def test_early_beats_are_told_apart_by_shape():
    times_s, shapes = TIMES_S.copy(), [NORMAL] * len(TIMES_S)
    times_s[[20, 40]] -= 0.25
    shapes[40] = VENTRICULAR
    beats = find_beats([lead_of(draw(times_s, shapes))]).beats
    assert {k: (beats.labels[k], beats.reasons[k]) for k in np.flatnonzero(beats.labels)} == {
        20: (Label.S, Reason.PREMATURE),
        40: (Label.V, Reason.PREMATURE_ODD_SHAPE),
    }


@pytest.mark.parametrize("size", [1, 5])
def test_bigeminy_keeps_its_normal_beats_however_large_the_others(size):
    times_s = (np.arange(0.5, 58, 1.6)[:, None] + [0, 0.5]).ravel()
    ectopic = tuple((delay_s, width_s, size * height_mv) for delay_s, width_s, height_mv in VENTRICULAR)
    findings = find_beats([lead_of(draw(times_s, [NORMAL, ectopic] * 36))])
    assert_found(findings, times_s, within_ms=2)
    assert list(findings.beats.labels) == [Label.N, Label.V] * 36


def test_working_in_pieces_loses_and_moves_nothing(monkeypatch):
    monkeypatch.setattr(conditioning, "PIECE_S", 7.0)
    monkeypatch.setattr(candidates, "PIECE_S", 11.0)
    monkeypatch.setattr(selection, "LANE", 30)
    monkeypatch.setattr(selection, "LANES_AT_ONCE", 2)
    assert_found(find_beats([lead_of(draw(TIMES_S, rate_hz=130.02), 130.02)]), TIMES_S)


@pytest.mark.parametrize("seed", range(3))
def test_a_beat_on_the_seam_of_two_pieces_is_found_once(seed, monkeypatch):
    monkeypatch.setattr(candidates, "PIECE_S", 4.0)
    times_s = np.arange(1, 240) - 0.012
    # The leads disagree on the beats' times, and each piece weighs them by its own noise.
    leads = [
        lead_of(draw(times_s + delay_s, duration_s=240, noise_mv=0.2, seed=seed + number))
        for number, delay_s in enumerate((-0.03, 0.03))
    ]
    assert detect_times_s(leads) == pytest.approx(times_s, abs=0.05)


def test_detection_alone_gives_the_same_times():
    leads = [lead_of(draw(TIMES_S))]
    assert np.array_equal(detect_times_s(leads), find_beats(leads).beats.times_s)
    assert len(detect_times_s([])) == 0


def test_a_heart_eight_times_as_fast_is_found_in_slow_motion():
    assert_found(find_beats([lead_of(draw(TIMES_S), 2000).slowed(8)]), TIMES_S)


def test_progress_rises_to_one_and_can_cancel():
    shares, leads = [], [lead_of(draw(TIMES_S))]
    find_beats(leads, shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel_half_way(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_beats(leads, cancel_half_way)
