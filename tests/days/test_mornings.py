"""Stories of several mornings, which pass one scenario from command to command."""

import json
import shlex

import pytest
from click.testing import CliRunner

from pbsched.cli.commands import pbsched
from tests.instances import DATA

FOLDER = DATA / "mornings"
STORIES = [*map(json.loads, (FOLDER / "expected.jsonl").read_text(encoding="utf-8").splitlines())]


def typed(path, cells):
    """Set a job's fields in a saved scenario, or add the job, as the planner would."""
    data, cells = json.loads(path.read_text(encoding="utf-8")), {**cells}
    name = cells.pop("job")
    job = next((job for job in data["jobs"] if job["name"] == name), None)
    data["jobs"] += [] if job else [job := {"name": name}]
    job.update(cells)
    path.write_text(json.dumps(data), encoding="utf-8")


@pytest.mark.parametrize("story", STORIES, ids=lambda story: story["why"])
def test_a_story(story, monkeypatch, tmp_path):
    monkeypatch.chdir(FOLDER)
    saved = tmp_path / "plan.json"
    for k, step in enumerate(story["steps"]):
        if isinstance(step, dict):
            typed(saved, step)
            continue
        command, *words = shlex.split(step)
        words = [str(saved), *words] if k else [*words, "--accept-all"]
        words += [] if command == "promise" else ["--save", str(saved)]
        before = k and saved.read_bytes()
        result = CliRunner().invoke(
            pbsched, [command, *words, "--format=json"], catch_exceptions=False
        )
        assert step is story["steps"][-1] or result.exit_code == 0, result.stderr
    if "stops" in story:
        assert (result.exit_code, saved.read_bytes()) == (2, before)
        assert all(word in result.stderr for word in story["stops"])
    else:
        assert result.exit_code == story.get("exit", 0), result.stderr
        found = json.loads(result.stdout)
        assert (found["safe"]["end"] if command == "promise" else found["value"]) == story["value"]
