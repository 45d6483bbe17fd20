import subprocess
import sys

HEADER = "from cptg.compiled import kernel\n"


def test_kernels_follow_an_edit_in_another_file_and_survive_a_damaged_cache(tmp_path):
    def run(value):
        (tmp_path / "inner.py").write_text(f"{HEADER}@kernel\ndef inner(): return {value}")
        command = [sys.executable, "-B", "-c", "import outer; print(outer.outer())"]
        return int(subprocess.check_output(command, cwd=tmp_path))

    outer = f"{HEADER}from inner import inner\n@kernel\ndef outer(): return inner()"
    (tmp_path / "outer.py").write_text(outer)
    assert (run(1), run(2)) == (1, 2)
    for file in (tmp_path / "__pycache__").glob("*.nb?"):
        file.write_bytes(b"damaged")
    assert run(2) == 2
