"""The import order of docs/development.md."""

import ast

from genvox.home import HOME

SOURCE = HOME / "src" / "genvox"
ORDER = """
    kinds errors notes home limits problems job arrays compiled matrix design io layout config
    structure penalties solvers cohort scca inference analysis regression
    genetics imaging simulate replication check start provenance report papers cli __main__
""".split()  # noqa: SIM905


def imported(file):
    """The parts of genvox that a file imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module == "genvox":
            yield from (each.name for each in node.names if each.name != "__version__")
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("genvox."):
            yield node.module.split(".")[1]


def test_imports_point_one_way():
    files = set(SOURCE.rglob("*.py")) - {SOURCE / "__init__.py"}
    parts = {file: file.relative_to(SOURCE).parts[0].removesuffix(".py") for file in files}
    assert set(parts.values()) == set(ORDER)
    upward = [
        f"{file.relative_to(SOURCE)} imports {name}"
        for file, part in parts.items()
        for name in imported(file)
        if ORDER.index(name) > ORDER.index(part)
    ]
    assert not upward
