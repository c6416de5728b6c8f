"""Time and memory of reading generated logs: `python -m benchmarks.record_logs [ROWS [CASE ...]]`.

A case is a kind and a format, such as `stays.csv`.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from parkgeo.network.records import read_records, sites_without_streets
from parkgeo.settings import Settings
from parkgeo.sources.tables.database import database

ROWS = 10_000_000
CASES = ("stays.csv", "stays.parquet", "transactions.csv.gz", "citations.csv")
METERS = 5000

# Each made-up meter has ten cars a day, one in each hour from 08:00, and the rows are in no order.
_CARS = f"""
    SELECT n, 'M' || n % {METERS} AS meter_id, (60 + hash(n, 1) % 2700)::INTEGER AS seconds,
        TIMESTAMP '2024-01-01 08:00' + to_days((n // {10 * METERS})::INTEGER)
        + to_hours(n // {METERS} % 10) + to_seconds(hash(n) % 800) AS start
    FROM (SELECT range * 7919 % $rows AS n FROM range($rows))
"""
_COLUMNS = {
    "stays": """meter_id, start AS arrival, start + to_seconds(seconds) AS departure,
        (seconds > 2100)::INTEGER AS in_violation""",
    "transactions": """n AS transaction_id, meter_id, seconds // 60 AS paid_minutes,
        strftime(start, '%m/%d/%Y %I:%M:%S %p') AS transaction_time,
        seconds // 36 / 100 AS amount""",
    "citations": """n AS ticket_number, meter_id, start AS issued, hash(n, 2) % 90 AS badge,
        if(seconds > 1800, 'EXPIRED METER', 'FIRE HYDRANT') AS violation, 40 AS fine""",
}
_METERS = f"""
    SELECT 'M' || range AS meter_id, 'B' || range // 10 AS block, 40.6 + range // 100 * 9e-4 AS lat,
        -74 + range % 100 * 7e-5 AS lon
    FROM range({METERS})
"""


def write(path: Path, rows: int) -> None:
    cars = f"SELECT {_COLUMNS[path.name.partition('.')[0]]} FROM ({_CARS})"
    with database() as connection:
        connection.sql(_METERS).write_csv(str(path.with_name("meters.csv")))
        log = connection.sql(cars.replace("$rows", str(rows)))
        (log.write_parquet if path.suffix == ".parquet" else log.write_csv)(str(path))


def measure(path: Path) -> str:
    settings = Settings(meters=path.with_name("meters.csv"), records=(path,))
    wall, cpu = time.perf_counter(), time.process_time()
    (log,) = read_records(settings, sites_without_streets(settings)).logs
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return (
        f"{path.name:20} {path.stat().st_size / 1e6:5.0f} MB  {log.used:,} of {log.rows:,} rows  "
        f"{wall:5.1f} s  {cpu:5.1f} s CPU  {peak_mb:5.0f} MB peak"
    )


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--measure"]:
        print(measure(Path(arguments[1])))
        return
    for case in arguments[1:] or CASES:
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, case), int(arguments[0]) if arguments else ROWS)
            # A new process, so that the peak is the reader's alone.
            subprocess.run([sys.executable, "-m", __spec__.name, "--measure", path], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
