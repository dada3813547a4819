"""The loops that take most of the time are vector code in the arm64 build."""
import re
import subprocess

import pytest

from program import ROOT

OBJECTS = ROOT / "build-arm" / "src" / "libportable.a.p"
FOUR_FLOAT_ARITHMETIC = re.compile(r"\t(fmla|fmls|fmul|fadd|fsub)\tv\d+\.4s")
HOT_LOOPS = {
    "dsp_convolver_simd": ["multiply", "multiply_ahead", "twiddle", "untwiddle"],
    "dsp_effects_fdn_kernel": ["step_tank"],
    "dsp_effects_plate_kernel": ["tr_plate_step_portable"],
    "dsp_effects_loop_kernels": ["run_combs", "run_allpasses"],
}


@pytest.mark.parametrize(
    "source, function", [(source, name) for source, names in HOT_LOOPS.items() for name in names]
)
def test_it_computes_four_floats_at_a_time(source, function):
    command = ["aarch64-linux-gnu-objdump", f"--disassemble={function}", OBJECTS / f"{source}.c.o"]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert FOUR_FLOAT_ARITHMETIC.search(listing)
