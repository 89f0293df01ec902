from tachoscope.beats.exclusions import without_overlap
from tachoscope.recording import Exclusion


def test_of_overlapping_exclusions_the_first_given_keeps_its_reason():
    spans = [Exclusion(2, 3, "a"), Exclusion(0, 5, "b"), Exclusion(4, 6, "b"), Exclusion(8, 9, "b")]
    expected = (Exclusion(0, 2, "b"), Exclusion(2, 3, "a"), Exclusion(3, 6, "b"), Exclusion(8, 9, "b"))
    assert without_overlap(spans) == expected
