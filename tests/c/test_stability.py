"""Nothing that was released is changed or removed, and nothing else leaks out of the library."""

import re
from dataclasses import replace

import pytest
from shell import run

from tools import baseline, project
from tools.project import Argument


def test_the_library_exports_the_functions_of_the_header_and_nothing_else():
    exported = set(run(f"nm --dynamic --defined-only --format=just-symbols '{project.LIBRARY}'", project.ROOT).split())
    assert exported == baseline.function_names()
    assert {name for name in exported if not name.startswith("penta_")} == set()


def test_the_header_declares_no_name_without_the_prefix():
    names = re.findall(r"^(?:#define |typedef .* (?=\w+;)|\} (?=\w))(\w+)", baseline.HEADER.read_text(), re.MULTILINE)
    assert {"PENTA_OK", "penta_status", "penta_option"} <= set(names)
    assert [name for name in names if not name.lower().startswith("penta_")] == []


def test_the_header_and_the_manual_name_all_that_needs_freeing() -> None:
    frees = {name for name in baseline.function_names() if name.endswith("_free")}
    preamble, manual = baseline.HEADER.read_text().split("*/")[0], (project.ROOT / "docs" / "c.md").read_text()
    assert frees and all(set(re.findall(r"penta_\w+_free", text)) == frees for text in (preamble, manual))


def test_the_c_abi_keeps_to_its_baseline():
    assert baseline.broken(baseline.C_ABI, baseline.c_facts(baseline.HEADER)) == []


def test_the_worksheet_functions_keep_to_their_baseline():
    assert baseline.broken(baseline.WORKSHEET, baseline.worksheet_facts(project.catalogue())) == []


def broken_by_header_edit(folder, pattern, replacement):
    text, count = re.subn(pattern, replacement, baseline.HEADER.read_text(), count=1, flags=re.DOTALL)
    assert count == 1
    (folder / "penta.h").write_text(text)
    return "\n".join(baseline.broken(baseline.C_ABI, baseline.c_facts(folder / "penta.h")))


@pytest.mark.parametrize(
    ("pattern", "replacement", "reported"),
    [
        (r"penta_status penta_smile\(.*?;", "", "penta_smile("),
        (r"int32_t greek,", "int64_t greek,", "penta_greek("),
        (r"\*market,(\s+const double )\*model", r"*model,\1*market", "penta_fit_error("),
        (r"void penta_table_free", "int penta_table_free", "penta_table_free("),
        (r"#define PENTA_PUT 2", "#define PENTA_PUT 3", "PENTA_PUT"),
        (r"#define PENTA_UP_IN 4", "", "PENTA_UP_IN"),
        (r"typedef int32_t penta_status", "typedef uint32_t penta_status", "penta_status;"),
        (r"double spot;(\s+)double strike;", r"double strike;\1double spot;", "double spot"),
        (r"double rebate;", "double cap; double rebate;", "double rebate"),
        (r"double past_average;", "", "past_average"),
        (r"uint32_t steps;", "float steps;", "uint32_t steps"),
        (r"\(void \*context\);", "(void *context, int done);", "should_stop"),
        (r"\} penta_dividend;", "double added; } penta_dividend;", "penta_dividend has size"),
    ],
)
def test_a_change_to_the_header_is_caught(tmp_path, pattern, replacement, reported):
    assert reported in broken_by_header_edit(tmp_path, pattern, replacement)


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"#define PENTA_PUT 2", r"\g<0>\n#define PENTA_ADDED 3"),
        (r"void penta_table_free", r"int penta_added(void);\n\g<0>"),
        (r"\} penta_option;", r"double added; \g<0>"),
        (r"\} penta_fit_result;", r"double added; \g<0>"),
        (r"\} penta_shape;", r"\g<0>\ntypedef struct penta_added { int added; } penta_added;"),
        (r"#define PENTA_VERSION_MINOR \d+", "#define PENTA_VERSION_MINOR 99"),
        (r"// Frees a table\.", "// Other words."),
    ],
)
def test_an_addition_to_the_header_passes(tmp_path, pattern, replacement):
    assert broken_by_header_edit(tmp_path, pattern, replacement) == ""


def broken_by_edit_of_price(edit):
    edited = (new for old in project.catalogue() for new in (edit(old) if old.name == "PRICE" else [old]))
    return baseline.broken(baseline.WORKSHEET, baseline.worksheet_facts(edited))


def with_arguments(edit):
    return lambda function: [replace(function, arguments=edit(*function.arguments))]


CHANGES = {
    "function removed": lambda function: [],
    "function renamed": lambda function: [replace(function, name="VALUE")],
    "key removed": lambda function: [replace(function, option_keys=function.option_keys[1:])],
    "argument removed": with_arguments(lambda *old: old[:-1]),
    "argument renamed": with_arguments(lambda first, *rest: (replace(first, name="right"), *rest)),
    "arguments swapped": with_arguments(lambda first, second, *rest: (second, first, *rest)),
    "argument made required": with_arguments(lambda *old: (*old[:6], replace(old[6], optional=False), *old[7:])),
    "argument inserted": with_arguments(lambda *old: (*old[:6], Argument("added", "", optional=True), *old[6:])),
    "required argument added": with_arguments(lambda *old: (*old, Argument("added", "", optional=False))),
}
ADDITIONS = {
    "function": lambda function: [replace(function, name="ADDED"), function],
    "key": lambda function: [replace(function, option_keys=("added", *function.option_keys))],
    "optional argument": with_arguments(lambda *old: (*old, Argument("added", "", optional=True))),
    "help": with_arguments(lambda first, *rest: (replace(first, help="Other words."), *rest)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_a_worksheet_function_is_caught(change):
    assert {line.split()[0] for line in broken_by_edit_of_price(CHANGES[change])} == {"PRICE"}


@pytest.mark.parametrize("addition", ADDITIONS)
def test_an_addition_to_the_worksheet_functions_passes(addition):
    assert broken_by_edit_of_price(ADDITIONS[addition]) == []


def test_a_baseline_is_only_ever_appended_to(tmp_path):
    file = tmp_path / "baseline.txt"
    file.write_text("b\nc\n")
    baseline.extend(file, ["a", "c", "b"])
    assert file.read_text() == "b\nc\na\n"
    with pytest.raises(SystemExit, match="no longer hold:\n  c"):
        baseline.extend(file, ["a", "b", "d"])
    assert file.read_text() == "b\nc\na\n"
