import numpy as np
import pytest

from support.files import clinic_beats
from tachoscope.beats.shape_groups import OTHER, Templates
from tachoscope.recording import Label, Lead
from tachoscope.simulate.ecg import synthesise_ecg

BEATS = clinic_beats()


@pytest.mark.parametrize(("rate_hz", "scale"), [(128, 1), (360, -1000), (1000, 1e-3)])
def test_ventricular_beats_get_a_group_of_their_own(rate_hz, scale):
    leads = [Lead("", rate_hz, lead.samples * scale) for lead in synthesise_ecg(BEATS, 121, rate_hz, 0.02, seed=0)]
    sloppy_s = BEATS.times_s + np.random.default_rng(0).uniform(-0.008, 0.008, len(BEATS))
    groups = Templates.learn(leads, sloppy_s).groups_of(sloppy_s)
    assert groups.tolist() == (BEATS.labels == Label.V).astype(int).tolist()


def test_a_mark_on_nothing_and_a_flat_lead_make_no_group():
    leads = [synthesise_ecg(BEATS, 121, 250, 0.01, seed=0)[0], Lead("", 250, np.zeros(121 * 250, np.float32))]
    templates = Templates.learn(leads, BEATS.times_s)
    assert templates.groups_of(BEATS.times_s[[1, 2]] + [0, 0.5]).tolist() == [0, OTHER]
    assert len(Templates.learn(leads, np.empty(0)).shapes) == 0
