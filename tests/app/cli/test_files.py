import os
import stat

from app.cli.files import check_outputs, write_file


def test_checking_changes_nothing(tmp_path):
    (tmp_path / "old").write_bytes(b"old")
    check_outputs([tmp_path / "old", tmp_path / "new"], inputs=[])
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old": b"old"}


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    private, link = tmp_path / "private", tmp_path / "link"
    private.touch(mode=0o600)
    link.symlink_to(private)
    write_file(link, b"new")
    assert (link.is_symlink(), private.read_bytes(), stat.S_IMODE(private.stat().st_mode)) == (True, b"new", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(pipe, b"plan")
        assert (pipe.is_fifo(), reader.read()) == (True, b"plan")
