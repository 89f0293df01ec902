import gc
import weakref

from support.files import write_record


def test_an_ecg_is_freed_when_another_opens_whichever_tabs_have_shown_it(user, tmp_path):
    """With no search for cycles, which passes over whatever was alive when a library was loaded."""
    user.press("Right", "V")
    for tab in user.window.commands.tabs.values():
        tab.trigger()
        user.settle()
    samples = weakref.ref(user.document.recording.leads[0].samples)
    other = write_record(tmp_path, name="other")
    gc.freeze()
    try:
        user.answering(lambda: user.window.files.open(other), "Discard")
        user.settle()
        assert (user.document.recording.name, samples()) == ("other.hea", None)
    finally:
        gc.unfreeze()
