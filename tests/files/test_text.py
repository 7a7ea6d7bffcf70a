import codecs
import os
import stat
import unicodedata

import pytest

from logicfifo.files.text import read_text, write_whole
from logicfifo.formats import load
from logicfifo.model.errors import InputError
from tests.formats.samples import ONE_OF_EACH_FORMAT, model_text

SAVED = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: codecs.BOM_UTF8 + text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be mark": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-32-le": lambda text: text.encode("utf-32-le"),
    "utf-32-be": lambda text: text.encode("utf-32-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "trailing blanks": lambda text: ("\n" + text).replace("\n", " \t\n").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "partly decomposed": lambda text: text.replace("é", "e\u0301", 3).encode(),
    "hard spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "cp1252": lambda text: text.encode("cp1252"),
    "partly cp1252": lambda text: b"".join(
        line.encode("cp1252" if n % 2 else "utf-8") for n, line in enumerate(text.splitlines(True))
    ),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("sample", ONE_OF_EACH_FORMAT, ids=lambda path: path.suffix)
def test_a_file_as_people_save_it(sample, way, tmp_path, caplog):
    copy = tmp_path / "cafe.anything"
    copy.write_bytes(SAVED[way](sample.read_text("utf-8")))
    assert load(copy) == load(sample)
    assert ("Windows-1252" in caplog.text) == ("cp1252" in way)


@pytest.mark.parametrize("name", ["чай", "茶", "चाय", "شاي", "🍵"])
@pytest.mark.parametrize("sample", ONE_OF_EACH_FORMAT, ids=lambda path: path.suffix)
def test_names_in_any_script(sample, name, tmp_path):
    copy = tmp_path / "copy"
    copy.write_text(sample.read_text("utf-8").replace("thé", name), "utf-16-le")
    assert any(name in channel.messages for channel in load(copy).channels.values())


@pytest.mark.parametrize(
    ("name", "saved", "option"),
    [("чай", "cp1251", "cp1251"), ("表", "cp932", "shift_jis"), ("чай", "utf-8", "cp1251")],
)
def test_a_named_encoding(name, saved, option, tmp_path, caplog):
    file = tmp_path / "m.yaml"
    file.write_text(model_text(f"s -> t: c!{name}"), saved)
    assert load(file, option).channels["c"].messages == (name,)
    assert not caplog.text


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"a\n\x81\n", None, ":2: the text is neither UTF-8 nor Windows-1252"),
        (b"a\n\x98\n", "cp1251", ":2: the byte 0x98 is not cp1251"),
        ("a\nb".encode("utf-16")[:-1], None, ":2: the byte 0x62 is not utf-16-le"),
        (b"a\nb\x07", None, ":2: the control character U+0007"),
        (b"a", "cp9999", "'cp9999' is no text encoding"),
        (b"a", "hex", "'hex' is no text encoding"),
    ],
)
def test_what_is_not_text(data, encoding, message, tmp_path):
    (tmp_path / "m").write_bytes(data)
    with pytest.raises(InputError) as caught:
        read_text(tmp_path / "m", encoding)
    assert message in str(caught.value)
    assert caught.value.file == str(tmp_path / "m")


def test_a_missing_file_gets_the_nearest_name(tmp_path):
    (tmp_path / "protocol.yaml").touch()
    with pytest.raises(InputError, match=r"did you mean .*protocol\.yaml"):
        read_text(tmp_path / "protocol.yml")
    with pytest.raises(InputError, match="directory"):
        read_text(tmp_path)


def test_writing_keeps_a_link_and_its_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_whole(link, "é")
    assert link.is_symlink()
    assert real.read_bytes() == "é".encode()
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    file = tmp_path / "out"
    file.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_whole(file, "new")
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_text() == "old"


def test_a_pipe_is_written_in_place(tmp_path, capsys):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_whole(pipe, b"through")
    assert os.read(reader, 100) == b"through"
    os.close(reader)
    write_whole("/dev/stdout", "out")
    assert capsys.readouterr().out == "out"
