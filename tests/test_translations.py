import re
from collections import defaultdict

from tests.translations import ROOT, catalogued, unmarked, untranslated, used


def test_every_message_is_translated_into_russian():
    assert [message for _context, message in untranslated()] == []


def test_scripts_and_templates_hold_no_words_of_their_own():
    assert unmarked('// Not shown\nif (key === "Enter") say("Saved", `${Math.PI} строк`);', True) == [
        "Saved",
        "строк",
    ]
    assert unmarked('<b title="Hint">{% translate "Name" %} Total</b>', False) == ["Hint", "Total"]
    files = [*ROOT.glob("static/js/**/*.js"), *ROOT.glob("templates/**/*.*")]
    found = {str(path): unmarked(path.read_text("utf-8"), path.suffix == ".js") for path in files}
    assert {path: words for path, words in found.items() if words} == {}


def test_no_catalogue_keeps_a_message_that_nothing_uses():
    wanted = used()
    assert [entry.msgid for entry in catalogued() if (entry.msgctxt, entry.msgid) not in wanted] == []


def test_a_message_has_one_translation_across_the_catalogues():
    found = defaultdict(set)
    for entry in catalogued():
        found[entry.msgctxt, entry.msgid].add(entry.msgstr)
    assert {key: texts for key, texts in found.items() if len(texts) > 1} == {}


def test_translations_keep_their_placeholders():
    def names(text):
        return set(re.findall(r"%\(\w+\)", text))

    assert [e.msgid for e in catalogued() if e.msgstr and names(e.msgid) != names(e.msgstr)] == []
