from typer.testing import CliRunner

from app.cli.main import app


def test_a_backup_that_fails_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.delenv("OMLOOP_DATABASE_URL", raising=False)
    (tmp_path / "omloop.db").write_text("This is not a database. " * 100)
    copy = tmp_path / "copy.db"
    run = CliRunner().invoke(app, ["backup", str(copy), "--data-dir", str(tmp_path)])
    assert (run.exit_code, copy.exists()) == (2, False)
    assert "Cannot use the database" in run.stderr
