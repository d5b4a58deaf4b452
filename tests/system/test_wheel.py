import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests.helpers import csv, text_of
from tests.system.server import environment, serve

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install_wheel(folder):
    """Into an environment that borrows the dependencies, but not the checkout, from this one."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    venv.create(folder / "env")
    python = folder / "env" / "bin" / "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        *folder.glob("*.whl"),
    )
    (packages,) = folder.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert run(python, "-c", "import core; print(core.__file__)", cwd=folder).startswith(str(packages))
    return folder / "env" / "bin" / "riskarta"


def test_the_installed_wheel_does_the_main_job_from_another_folder(tmp_path):
    riskarta = install_wheel(tmp_path)
    here = {"cwd": tmp_path, "env": environment(tmp_path / "данные 1")}
    (tmp_path / "cards.csv").write_bytes(
        csv("Цех;Профессия;Опасность;ПВОФ;ЧР;ВВ;СП", "Литейный;Заливщик;Брызги;3;2;4;5")
    )
    run(riskarta, "import_cards", "cards.csv", **here)
    run(riskarta, "export_register", "out.xlsx", **here)
    assert "Реестр опасностей" in text_of((tmp_path / "out.xlsx").read_bytes())

    with serve(tmp_path, "--demo", command=[riskarta]) as server:
        assert "Обзор" in server.become_administrator()
        assets = re.findall(r'"(/static/[^"]+)"', server.get("/matrix/").decode())
        assert any("plotly" in path for path in assets)
        assert all(map(server.get, assets))
        assert "Ежегодный пересмотр" in server.get("/guide/").decode()
        assert "Брызги" in text_of(server.report("/api/v1/cards/report/"))
