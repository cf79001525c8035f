"""A smoke test of an installed copy: `python -m tests.installed ENVIRONMENT/bin`."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests import browser as drive


def main(scripts):
    with tempfile.TemporaryDirectory() as elsewhere:

        def run(program, *arguments):
            return subprocess.check_output(
                [scripts / program, *arguments], cwd=elsewhere, text=True
            )

        assert "valve-40" in run("nedpf", "cases")
        assert round(json.loads(run("nedpf", "solve", "ieee-30", "--json"))["cost"], 4) == 636.9376
        run("nedpf", "solve", "ieee-30", "--out", "report.html")
        assert "636.94 $/h" in Path(elsewhere, "report.html").read_text(encoding="utf-8")
        code = "import nedpf; print(nedpf.__file__, nedpf.solve(nedpf.load_case('ieee-9')).status)"
        place, status = run("python", "-c", code).split()
        assert (Path(place).is_relative_to(scripts.parent), status) == (True, "optimal")
        with (
            drive.serving(python=scripts / "python", cwd=elsewhere) as url,
            drive.chromium() as browser,
        ):
            page = browser.new_page()
            page.goto(f"{url}/convergence")
            expect(drive.total_cost(page)).to_have_text("636.9376 $/h", timeout=120_000)
            # The theme sets this size.
            expect(drive.total_cost(page)).to_have_css("font-size", "25.6px")
    print("The installed copy works.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
