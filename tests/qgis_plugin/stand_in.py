"""Takes the command's place, to record what it is given. PARKGEO_ACT chooses how it ends."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(sys.argv[0]).parent
ACT = os.environ.get("PARKGEO_ACT")


def emit(**event):
    sys.stdout.write(json.dumps(event) + "\n")
    sys.stdout.flush()


if sys.argv[1:] == ["--version"]:
    sys.stdout.write(os.environ["PARKGEO_SAYS"])
    sys.exit()

(HERE / "call.json").write_text(
    json.dumps({"arguments": sys.argv[1:], "variables": {**os.environ}})
)
for argument in sys.argv:
    flag, _, value = argument.partition("=")
    if value.endswith(".gpkg"):
        shutil.copy(value, HERE / f"{flag[2:]}.gpkg")
if ACT == "hang":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    worker = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    (HERE / "starting").write_text(f"{os.getpid()} {worker.pid}")
    (HERE / "starting").rename(HERE / "running")
    worker.wait()
elif ACT == "crash":
    os.write(2, b"\xff noise\n" * 10_000 + b"out of memory\n")
    sys.exit(3)
elif ACT != "nothing":
    emit(event="result", files={"other": str(HERE / "call.json")})
