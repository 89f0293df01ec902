"""Why the automatic step gave a beat its label."""

from enum import IntEnum


class Reason(IntEnum):
    """Review files store these numbers: add new ones, and never change or reuse one."""

    NONE = 0
    PREMATURE = 1
    PREMATURE_ODD_SHAPE = 2
    ODD_SHAPE = 3
    PREMATURE_RUN = 4
    EXTRA = 5
    UNLIKE_ANY = 6
    SLIGHTLY_EARLY = 7
    SLIGHTLY_ODD_SHAPE = 8
    MISPLACED = 9
    PREMATURE_ODD_P_WAVE = 10
    ODD_P_WAVE = 11
    SLIGHTLY_ODD_P_WAVE = 12
    UNSTEADY_RHYTHM = 13
    PACED = 14
    OFF_PEAK = 15

    @property
    def text(self) -> str:
        return _TEXTS[self]


_TEXTS = {
    Reason.NONE: "",
    Reason.PREMATURE: "Comes early",
    Reason.PREMATURE_ODD_SHAPE: "Comes early and differs from the usual shape",
    Reason.ODD_SHAPE: "Differs from the usual shape",
    Reason.PREMATURE_RUN: "Part of a run of early beats",
    Reason.EXTRA: "Splits an ordinary interval in two: perhaps not a beat",
    Reason.UNLIKE_ANY: "Unlike any other beat nearby: perhaps noise",
    Reason.SLIGHTLY_EARLY: "Early, but perhaps within the rhythm's own variation",
    Reason.SLIGHTLY_ODD_SHAPE: "A little unlike the usual shape",
    Reason.MISPLACED: "Comes late while the next beat is on time: perhaps marked in the wrong place",
    Reason.PREMATURE_ODD_P_WAVE: "Comes early, and its P wave is missing, hidden or unlike the usual one",
    Reason.ODD_P_WAVE: "Its P wave is missing, hidden or unlike the usual one",
    Reason.SLIGHTLY_ODD_P_WAVE: "On time, but its P wave is a little unlike the usual one",
    Reason.UNSTEADY_RHYTHM: "Hard to judge, as the rhythm around it is unsteady",
    Reason.PACED: "Looks paced",
    Reason.OFF_PEAK: "Marked at another point of the QRS than the beats around it",
}
