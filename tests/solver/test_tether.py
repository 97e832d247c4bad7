import subprocess
import sys

import pytest

from tests.services import alive, until

_FAMILY = """
import os, sys, time
from solver.tether import die_with
sys.platform, parent = sys.argv[1], os.getpid()
if os.fork() == 0:
    die_with(parent)
    print(os.getpid(), flush=True)
time.sleep(120)
"""


@pytest.mark.parametrize("platform", sorted({sys.platform, "darwin"}))
def test_a_child_dies_with_its_killed_parent(platform):
    with subprocess.Popen([sys.executable, "-c", _FAMILY, platform], stdout=subprocess.PIPE) as parent:
        child = int(parent.stdout.readline())
        assert alive(child)
        parent.kill()
    until(lambda: not alive(child))
