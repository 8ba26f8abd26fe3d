"""Native code ends cleanly when it is interrupted or refused memory."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits")

JOBS = {
    "bit rows": "cubic.parse(['a'] * 40_000)",
    "inside": "forest.log_weight()",
    "threads": "[f.log_weight() for f in cubic.parse_many([['a'] * 40_000] * 4, jobs=2)]",
    "hash joins": "program.query('far(N)')",
}
PRELUDE = """
import gramlog
from gramlog.kb import Program
limits = gramlog.Limits(facts=10**12)
cubic = gramlog.loads("S -> S S [.4] | S S S [.1] | 'a' [.5]", limits=limits)
program = Program("n(0). n(X+1) :- n(X), X < 5000. far(A) :- n(A), n(B), n(C), A+B+C < 0.")
cubic.parse(['a'] * 99).log_weight()  # so that no signal meets an import
forest = cubic.parse(['a'] * 2000) if '{name}' == 'inside' else cubic.parse('a')
forest._chart.graph  # so that the signal meets the sums
"""


@pytest.mark.parametrize("name", JOBS)
def test_ctrl_c_stops_a_long_job(name):
    script = PRELUDE.format(name=name) + (
        "import os, threading, time, traceback\n"
        "def interrupt(due):  # by the processor's time, so that a busy machine changes nothing\n"
        "    while time.process_time() < due: time.sleep(0.01)\n"
        f"    os.kill(os.getpid(), {signal.SIGINT:d})\n"
        "threading.Thread(target=interrupt, args=[time.process_time() + 0.3]).start()\n"
        f"try: {JOBS[name]}\n"
        "except KeyboardInterrupt: print(cubic.parse('a a a').count(), traceback.format_exc())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.stdout[:2], done.stderr) == (b"3 ", b"")
    assert b"Budget.poll" in done.stdout or name == "threads"  # which else would never end


@pytest.mark.parametrize("megabytes", [5, 40])
def test_a_refused_allocation_is_an_error(megabytes):
    script = PRELUDE.format(name="") + (
        "import resource\n"
        "size = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        f"resource.setrlimit(resource.RLIMIT_AS, (size + ({megabytes} << 20), -1))\n"
        "try: cubic.parse(['a'] * 2000).log_weight()\n"
        "except gramlog.LimitError as error: print(error)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert done.stdout.startswith(b"the machine ran out of memory"), done.stderr
