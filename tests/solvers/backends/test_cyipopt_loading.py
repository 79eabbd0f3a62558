import subprocess
import sys
from importlib.util import find_spec

import pytest

PROGRAM = """
import sys
from solvers.backends.cyipopt_loading import load_cyipopt
package = load_cyipopt()
assert package.Problem and package.__version__ and "scipy" not in sys.modules
import cyipopt
from cyipopt import minimize_ipopt
assert cyipopt is package and abs(minimize_ipopt(lambda x: (x[0] - 1) ** 2, [0.0]).x[0] - 1) < 1e-6
"""


@pytest.mark.skipif(not find_spec("ipopt_wrapper"), reason="this cyipopt, if any, is imported plainly")
def test_a_users_program_still_gets_the_whole_of_cyipopt():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
