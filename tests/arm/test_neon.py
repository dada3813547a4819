"""The loops that take most of the time are vector code in the arm64 build."""
import re
import subprocess

import pytest

from program import ROOT

OBJECTS = ROOT / "build-arm" / "src" / "libcore.a.p"
FOUR_FLOAT_ARITHMETIC = re.compile(r"\t(fmla|fmls|fmul|fadd|fsub)\tv\d+\.4s")
HOT_LOOPS = {
    "dsp_convolver_simd_portable": ["multiply", "multiply_ahead", "twiddle", "untwiddle"],
    "dsp_effects_fdn_kernels_portable": ["step_tank"],
    "dsp_effects_plate_kernels_portable": ["step_plate"],
    "dsp_effects_loop_kernels_portable": ["run_combs", "run_allpasses"],
}


@pytest.mark.parametrize(
    "source, function", [(source, name) for source, names in HOT_LOOPS.items() for name in names]
)
def test_it_computes_four_floats_at_a_time(source, function):
    command = ["aarch64-linux-gnu-objdump", f"--disassemble={function}", OBJECTS / f"{source}.c.o"]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert FOUR_FLOAT_ARITHMETIC.search(listing)
