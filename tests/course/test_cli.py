"""The `predprey` command, on a two-lesson course. test_packaging.py starts the real JupyterLab."""

import errno
import json
import os
import shlex
import shutil
import tarfile
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from predprey_course.cli import main
from predprey_course.jupyter import editions, folders

FIRST, SECOND = "00_start.ipynb", "01_next.ipynb"
ASSIGNMENTS = ["nbgrader_config.py", "source/set1/01_problems.ipynb"]
PRIMER = "primers/python.ipynb"
HANDED_OUT = [FIRST, SECOND, "glossary.ipynb", "practice.ipynb", PRIMER]
WHOLE_FOLDER = sorted([folders.RECORD, *HANDED_OUT, "by_hand.py"])
REAL_NOTEBOOKS = folders.NOTEBOOKS


def write(path, text):
    """A notebook as the repository stores it, with its outputs."""
    answer = v4.new_output("stream", text="the answer")
    drawing = v4.new_code_cell("# Draw", outputs=[answer], metadata={"tags": ["hide-input"]})
    cells = [v4.new_markdown_cell(text), drawing, v4.new_code_cell("x = ...", execution_count=2)]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    nbformat.write(v4.new_notebook(cells=cells), path)


def text_of(path):
    return nbformat.read(path, as_version=4).cells[0].source


def run_and_save(path, change=lambda cells: None):
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata.language_info = {"name": "python", "version": "3.13.1"}
    notebook.cells[1].update(outputs=[v4.new_output("stream", text="mine")], metadata={})
    notebook.cells.append(v4.new_code_cell(""))  # from Shift+Enter on the last cell
    change(notebook.cells)
    nbformat.write(notebook, path)
    return path.read_bytes()


def answer(cells):
    cells[2].source = "x = 42"


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    notebooks = tmp_path / "notebooks"
    litter = ["assignments/source/.ipynb_checkpoints/old.ipynb", "assignments/__pycache__/a.pyc"]
    for name in [
        *HANDED_OUT,
        "Untitled.ipynb",
        *litter,
        *(f"assignments/{a}" for a in ASSIGNMENTS),
    ]:
        (notebooks / name).parent.mkdir(parents=True, exist_ok=True)
        write(notebooks / name, "first edition")
    monkeypatch.setattr(folders, "NOTEBOOKS", notebooks)
    monkeypatch.delenv("PREDPREY_COMMAND", raising=False)
    monkeypatch.chdir(tmp_path)
    return notebooks


@pytest.fixture
def work(tmp_path, course, capsys):
    main(["copy"])
    capsys.readouterr()
    return tmp_path / "predprey-course"


@pytest.fixture
def lab_arguments(monkeypatch):
    arguments = []
    monkeypatch.setattr("jupyterlab.labapp.LabApp.launch_instance", arguments.extend)
    monkeypatch.setattr(os, "environ", {"JUPYTER_DATA_DIR": str(Path.cwd() / "jupyter")})
    monkeypatch.setattr(os, "geteuid", lambda: 1000, raising=False)
    return arguments


def files_in(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def test_copy_hands_out_the_course_unrun_and_folded(work):
    assert files_in(work) == WHOLE_FOLDER
    for name in HANDED_OUT:
        notebook = nbformat.read(work / name, as_version=4)
        nbformat.validate(notebook)
        _, drawing, blank = notebook.cells
        assert (drawing.outputs, blank.execution_count) == ([], None)
        assert drawing.metadata.jupyter.source_hidden and "jupyter" not in blank.metadata


def test_a_lesson_that_was_only_run_keeps_its_outputs_until_a_new_edition(course, work, capsys):
    saved = run_and_save(work / PRIMER)
    main(["copy"])
    assert (work / PRIMER).read_bytes() == saved
    write(course / PRIMER, "second edition")
    main(["copy"])
    assert text_of(work / PRIMER) == "second edition"
    assert (work / folders.BACKUPS / PRIMER).read_bytes() == saved
    assert "(1 updated)" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change",
    [
        answer,
        lambda cells: cells.append(v4.new_markdown_cell("my note")),
        lambda cells: cells.pop(2),
        lambda cells: cells.reverse(),
        lambda cells: cells[0].update(cell_type="raw"),
        lambda cells: cells[0].update(attachments={"sketch.png": {"image/png": "AAAA"}}),
    ],
)
def test_any_edit_is_kept_and_is_mentioned_only_when_there_is_news(course, work, capsys, change):
    mine = run_and_save(work / FIRST, change)
    main(["copy"])
    assert FIRST not in capsys.readouterr().out
    for edition in ("second edition", "third edition"):
        for name in (FIRST, SECOND):
            write(course / name, edition)
        main(["copy"])
        assert ((work / FIRST).read_bytes(), text_of(work / SECOND)) == (mine, edition)
        _, listed = capsys.readouterr().out.split("newer edition:")
        assert FIRST in listed and SECOND not in listed


@pytest.mark.parametrize("content", [b"", b"[]", b'{"cells": [3]}', b"\xff\x00 half a file"])
def test_a_damaged_lesson_is_kept(course, work, content):
    (work / FIRST).write_bytes(content)
    write(course / FIRST, "second edition")
    main(["copy"])
    assert (work / FIRST).read_bytes() == content


def test_the_advice_lays_the_newer_edition_beside_an_edited_lesson(course, work, capsys):
    beside, further = work / "00_start_new.ipynb", work / "00_start_new2.ipynb"
    mine = run_and_save(work / FIRST, answer)
    write(course / FIRST, "second edition")
    main(["copy"])
    advice = capsys.readouterr().out.split("beside yours, run: ")[1].splitlines()[0]
    program, *_, command, folder = shlex.split(advice)
    assert shutil.which(program)
    main([command, folder])
    assert text_of(beside) == "second edition"
    assert beside.name in capsys.readouterr().out

    write(course / FIRST, "third edition")  # the copy beside it is updated like any other
    main(["copy"])
    assert text_of(beside) == "third edition"
    assert "newer edition" not in capsys.readouterr().out

    mine_too = run_and_save(beside, answer)
    write(course / FIRST, "fourth edition")
    main(["newer"])
    assert text_of(further) == "fourth edition"
    assert ((work / FIRST).read_bytes(), beside.read_bytes()) == (mine, mine_too)
    main(["newer"])
    assert "newest edition of every lesson" in capsys.readouterr().out

    further.unlink()  # not wanted: it neither nags nor comes back unasked
    main(["copy"])
    assert "newer edition" not in capsys.readouterr().out and not further.exists()
    main(["newer"])
    assert text_of(further) == "fourth edition"


@pytest.mark.parametrize("edited", [False, True])
def test_a_renamed_or_dropped_lesson_goes_unless_it_holds_work(
    course, work, capsys, monkeypatch, edited
):
    saved = {name: run_and_save(work / name, answer if edited else len) for name in HANDED_OUT}
    (work / "07_my_own.ipynb").write_text("mine")
    (course / SECOND).rename(course / "02_later.ipynb")
    (course / PRIMER).unlink()
    monkeypatch.setitem(editions.RENAMED, SECOND, "02_later.ipynb")
    main(["copy"])
    assert text_of(work / "02_later.ipynb") == "first edition"
    assert (work / "07_my_own.ipynb").read_text() == "mine"
    for name in (SECOND, PRIMER):
        assert (work / name).exists() == edited
        assert (work / ("" if edited else folders.BACKUPS) / name).read_bytes() == saved[name]
    said = capsys.readouterr().out
    assert (f"{SECOND} (now 02_later.ipynb)" if edited else "1 added, 2 removed") in said


def test_a_folder_from_version_1_0_migrates_with_nothing_lost(monkeypatch, capsys):
    """Version 1.0 laid it. In JupyterLab 00 was then answered, 04 run and 09 only opened."""
    monkeypatch.setattr(folders, "NOTEBOOKS", REAL_NOTEBOOKS)
    work = Path("old")
    work.mkdir()
    with tarfile.open(Path(__file__).parent / "fixtures" / "folder_from_1.0.tar.xz") as archive:
        before = {member.name: archive.extractfile(member).read() for member in archive}
    for name, content in before.items():
        (work / name).write_bytes(content)
    _, answered, *unedited = sorted(before)

    main(["copy", "old"])
    assert "2 updated" in capsys.readouterr().out
    assert (work / answered).read_bytes() == before[answered]
    for name in unedited:
        assert (work / folders.BACKUPS / name).read_bytes() == before[name]
        cells = nbformat.read(work / name, as_version=4).cells
        newest = nbformat.read(REAL_NOTEBOOKS / name, as_version=4).cells
        assert [cell.source for cell in cells] == [cell.source for cell in newest]
        assert not any(cell.get("outputs") for cell in cells)
    main(["copy", "old"])
    assert "nothing to add" in capsys.readouterr().out


@pytest.mark.parametrize("writes_that_succeed", range(7))
def test_an_interrupted_update_loses_nothing_and_the_next_finishes_it(
    course, work, monkeypatch, writes_that_succeed
):
    mine = run_and_save(work / FIRST, answer)
    run_and_save(work / SECOND)
    for name in (FIRST, SECOND, PRIMER):
        write(course / name, "second edition")
    allowed, write_bytes = iter(range(writes_that_succeed)), Path.write_bytes

    def cut_short(path, content):
        if next(allowed, None) is None:
            write_bytes(path, content[:50])
            raise KeyboardInterrupt
        write_bytes(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", cut_short)
        with pytest.raises(KeyboardInterrupt):
            main(["newer"])
    run_and_save(work / SECOND)
    main(["newer"])
    assert (work / FIRST).read_bytes() == mine
    assert {text_of(work / n) for n in (SECOND, PRIMER, "00_start_new.ipynb")} == {"second edition"}
    assert len([name for name in files_in(work) if "_new" in name or ".part" in name]) == 1


def test_a_folder_from_a_later_version_is_left_alone(work):
    (work / folders.RECORD).write_text('{"format": 3}')
    with pytest.raises(SystemExit, match="newer version of the course"):
        main(["copy"])
    assert (work / folders.RECORD).read_text() == '{"format": 3}'


def test_a_record_cannot_reach_outside_its_folder(work):
    record = json.loads((work / folders.RECORD).read_text())
    record["files"]["../mine.ipynb"] = record["files"][FIRST] | {"notebook": "gone.ipynb"}
    (work / folders.RECORD).write_text(json.dumps(record))
    (work / FIRST).rename("mine.ipynb")
    main(["copy"])
    assert Path("mine.ipynb").exists()


def test_the_plain_core_is_updated_like_a_lesson_and_never_overwritten(work, monkeypatch):
    assert (work / "by_hand.py").read_bytes() == folders.PLAIN_CORE.read_bytes()
    monkeypatch.setattr(folders, "PLAIN_CORE", Path("by_hand.py"))
    folders.PLAIN_CORE.write_text("second = 2")
    main(["copy"])
    assert (work / "by_hand.py").read_text() == "second = 2"
    (work / "by_hand.py").write_text("mine = 0")
    folders.PLAIN_CORE.write_text("third = 3")
    main(["newer"])
    assert (work / "by_hand.py").read_text() == "mine = 0"
    assert (work / "by_hand_new.py").read_text() == "third = 3"


def test_a_deleted_lesson_comes_back(work, capsys):
    (work / SECOND).unlink()
    main(["copy"])
    assert text_of(work / SECOND) == "first edition"
    assert "1 added" in capsys.readouterr().out


def test_a_second_copy_writes_nothing(work, monkeypatch, capsys):
    monkeypatch.setattr(Path, "write_bytes", lambda path, _: pytest.fail(f"wrote {path}"))
    main(["copy"])
    assert "nothing to add" in capsys.readouterr().out


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: "",
        lambda record: "[]",
        lambda record: '{"format": 1, "lessons": 3}',
        lambda record: record.replace('"cells"', '"other"'),
    ],
)
def test_without_a_usable_record_nothing_is_replaced(course, work, damage):
    record = work / folders.RECORD
    record.write_text(damage(record.read_text()))
    write(course / FIRST, "second edition")
    main(["copy"])
    assert text_of(work / FIRST) == "first edition"


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_a_link_is_left_alone(work):
    (work / FIRST).unlink()
    (work / FIRST).symlink_to("on an unplugged drive")
    main(["copy"])
    assert (work / FIRST).is_symlink()


@pytest.mark.parametrize("command", ["copy", "start", "assignments"])
@pytest.mark.parametrize("folder", ["notes", "notes/inside"])
def test_a_file_in_the_way_is_named(command, folder):
    Path("notes").write_text("mine")
    with pytest.raises(SystemExit, match="notes is in the way"):
        main([command, folder])
    assert Path("notes").read_text() == "mine"


def test_a_folder_in_the_way_is_named():
    Path("work", FIRST).mkdir(parents=True)
    with pytest.raises(SystemExit, match=f"{FIRST} is in the way"):
        main(["copy", "work"])


@pytest.mark.parametrize("code", [errno.EACCES, errno.ENOSPC])
def test_a_failed_write_is_explained_and_leaves_no_half_lesson(monkeypatch, code):
    def fail(path, content):
        path.write_text("fir")
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fail)
        with pytest.raises(SystemExit, match=f"{os.strerror(code)}.\nChoose a folder"):
            main(["copy", "work"])
    main(["copy", "work"])
    assert text_of(Path("work", FIRST)) == "first edition"
    assert files_in(Path("work")) == WHOLE_FOLDER


@pytest.mark.parametrize("command", ["copy", "assignments"])
def test_an_install_without_notebooks_says_so(monkeypatch, command):
    monkeypatch.setattr(folders, "NOTEBOOKS", Path("nowhere"))
    with pytest.raises(SystemExit, match="Install the course again"):
        main([command, "work"])


def test_assignments_lays_out_the_tree_and_names_the_next_step(capsys):
    main(["assignments", "my class"])
    assert files_in(Path("my class")) == ASSIGNMENTS
    assert "nbgrader generate_assignment" in capsys.readouterr().out


def test_assignments_overwrites_nothing(course, capsys):
    main(["assignments", "class"])
    (course / "assignments" / "nbgrader_config.py").write_text("second edition")
    main(["assignments", "class"])
    assert "first edition" in Path("class/nbgrader_config.py").read_text()
    assert "    nbgrader_config.py" in capsys.readouterr().out


@pytest.mark.parametrize(("given", "folder"), [([], "predprey-course"), (["my work"], "my work")])
def test_start_opens_the_first_lesson_and_passes_options_on(lab_arguments, given, folder):
    main(["start", *given, "--port", "8890"])
    opening = f"--LabApp.default_url=/lab/tree/{FIRST}"
    assert [word for word in lab_arguments if "encryption" not in word] == [
        str(Path.cwd() / folder),
        opening,
        "--log-level=ERROR",
        "--LabApp.log_level=ERROR",
        "--port",
        "8890",
    ]


def test_start_lets_the_learner_choose_the_opening_page(lab_arguments):
    main(["start", "--LabApp.default_url=/lab"])
    assert [word for word in lab_arguments if "default_url" in word] == [
        "--LabApp.default_url=/lab"
    ]


@pytest.mark.parametrize("option", ["--debug", "--log-level=INFO", "--IdentityProvider.token=a"])
def test_start_keeps_the_full_log_where_it_is_wanted(lab_arguments, option):
    main(["start", option])
    assert "ERROR" not in " ".join(lab_arguments)


def test_start_works_for_root(lab_arguments, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    main(["start"])
    assert "--allow-root" in lab_arguments


@pytest.mark.parametrize(
    ("arguments", "status"),
    [([], 0), (["start", "-h"], 0), (["assignments"], 2), (["copy", "--port"], 2), (["go"], 2)],
)
def test_help_and_slips_show_the_usage(arguments, status, capsys):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == status
    assert "usage: predprey" in "".join(capsys.readouterr())
