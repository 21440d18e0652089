from xml.sax.saxutils import escape

import pytest

from efgsolve.errors import InputError
from efgsolve.runs.storage.identity import fingerprint
from tests.formats.samples import BLUFF, PAYOFF_NFG, loaded

DOCUMENT = """<?xml version="1.0" encoding="UTF-8"?>
<gambit:document xmlns:gambit="http://gambit.sourceforge.net/" version="0.1">
<colors><player id="1" red="255" green="0" blue="0" /></colors>
<game>
<{0}file>
{1}</{0}file>
<analysis type="list"><description>one equilibrium</description></analysis>
</game>
</gambit:document>
"""


@pytest.mark.parametrize("name", ["game.gbt", "game.xml"])
@pytest.mark.parametrize(
    ("kind", "text"), [("efg", BLUFF.replace("high", "<&>")), ("nfg", PAYOFF_NFG)]
)
def test_the_game_inside_is_read(kind, text, name, tmp_path):
    game = loaded(tmp_path, name, "\n" + DOCUMENT.format(kind, escape(text)))
    assert fingerprint(game) == fingerprint(loaded(tmp_path, f"plain.{kind}", text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DOCUMENT.format("nfg", 'NFG 1 R "" {"" ""} {1 1}\n1 x\n'), "line 7: expected a payoff"),
        (DOCUMENT.format("other", ""), "expected one <efgfile> or <nfgfile>, found 0"),
        (DOCUMENT.format("nfg", PAYOFF_NFG)[:-30], r"line \d+: invalid XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities are not allowed"),
        ("", "invalid XML"),
    ],
)
def test_a_faulty_file_is_refused_at_its_line(text, message, tmp_path):
    with pytest.raises(InputError, match=f"game.gbt: .*{message}"):
        loaded(tmp_path, "game.gbt", text)
