"""Patterns such as *.csv, as the shells of Windows pass them."""

import shutil

import pytest

FLAGS = ("--force-level", "asd", "--sdc", "D")
SCHEDULES = ("examples/schedule/types.csv", "examples/schedule/walls.csv")


@pytest.mark.parametrize("command", ["check --code sdpws-2021", "compare", "convert", "questions"])
def test_a_pattern_gives_what_its_files_give(cli, command):
    ran = cli(*command.split(), "examples/schedule/*.csv", *FLAGS)
    assert (ran, ran.status == 2) == (cli(*command.split(), *SCHEDULES, *FLAGS), False)


def test_verify_takes_patterns_for_reports_and_for_the_design(cli):
    for name in ("a.json", "b.json"):
        cli("check", *SCHEDULES, *FLAGS, "--code", "sdpws-2021", "-o", name)
    assert cli("verify", "a.j*", "--against", "examples/schedule/*.csv").status == 0
    ran = cli("verify", "*.json")
    assert (ran.status, "2 reports: 2 REPRODUCES" in ran.out) == (0, True)
    assert cli("verify", "*.json", "missing.json").status == 2
    assert "This matches 2 files" in cli("check", "examples/house.toml", "--previous", "?.json").err


def test_folders_of_rules_may_be_patterns(cli):
    assert "los-angeles" in cli("rules", "list", "--rules", "examples/los-*").out
    assert cli("rules", "validate", "examples/los-*", "--code", "ibc-2021").status == 0


def test_a_file_of_that_name_wins(cli, write):
    shutil.copy("examples/house.toml", "job[1].toml")
    write("job1.toml", "not a project")
    assert cli("check", "job[1].toml").status == 0
    assert cli("check", "job[0-9].toml").err.startswith("error: job1.toml")


def test_brackets_in_a_folder_and_excels_lock_files_do_no_harm(cli, write):
    shutil.copytree("examples/schedule", "Job [2]")
    write("Job [2]/~$walls.csv", b"\0\1\0\0\xff")
    assert cli("convert", "Job [2]/*.csv", *FLAGS) == cli("convert", *SCHEDULES, *FLAGS)


@pytest.mark.parametrize("command", ["check", "compare", "convert", "questions", "verify"])
def test_a_pattern_with_no_match_is_an_error(cli, command):
    assert cli(command, "*.csv") == (2, "", "error: *.csv: No file has this name or matches this pattern.\n")
