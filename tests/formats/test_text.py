import codecs

import pytest

from efgsolve.errors import InputError
from efgsolve.formats.text.reading import read_text
from tests.formats.samples import saved

TEXT = "name: Café Müller\nkind: matrix\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(code)
            for code in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
        ),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT + "\x1a",
    ],
)
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, caplog, content):
    assert read_text(saved(tmp_path, "game", content)) == TEXT
    assert not caplog.text


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path, caplog):
    assert read_text(saved(tmp_path, "game", TEXT.encode("cp1252"))) == TEXT
    assert "line 1: not UTF-8" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (b"one\ntwo\0three", "line 2: .*zero byte"),
        (TEXT.encode("utf-16")[:-1], "damaged UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(tmp_path, "game", content))


def test_a_file_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="larger than the limit of 1 MB"):
        read_text(saved(tmp_path, "game", b" " * (2**20 + 1)), max_bytes=2**20)
