"""The manual and the sheet of keys."""

from tachoscope.gui.dialogs.manual import Manual
from tachoscope.gui.dialogs.shortcuts import ShortcutSheet


def test_the_manual_opens_searches_and_follows_its_links(start):
    user = start()
    user.press("F1")
    manual = user.window.findChild(Manual)
    user.focus(manual)
    assert manual.text.toPlainText().startswith("Reviewing a recording")
    user.type(manual.search, "Empatica")
    assert (manual.contents.currentItem().text(), manual.text.textCursor().selectedText()) == ("Formats", "Empatica")

    user.type(manual.search, "preset")
    cursor = manual.text.textCursor()
    cursor.setPosition(cursor.selectionStart() + 3)
    user.click(manual.text.viewport(), manual.text.cursorRect(cursor).center())
    assert manual.text.textCursor().block().text() == "Presets"
    assert manual.text.viewport().rect().contains(manual.text.cursorRect().center())


def test_the_sheet_of_keys_lists_the_menus_keys(user):
    user.press("Shift+F1")
    sheet = user.window.findChild(ShortcutSheet)
    lines = sheet.page.toPlainText().splitlines()
    assert lines[lines.index("Next Suspect") + 1] == "J"
    user.focus(sheet)
    user.press("Esc")
    assert not any(each.isVisible() for each in user.window.findChildren(ShortcutSheet))
