"""Imported once by the fork server, so that every job starts with its modules and kernels loaded."""

import gc
import io

import pandas as pd

import dashapp.jobs.process
import dashapp.jobs.work  # noqa: F401
from compute.analyses import ANALYSES
from compute.sequence.tables import table

for analysis in ANALYSES.values():
    analysis.warm_up()
pd.read_parquet(io.BytesIO(table("picks").to_parquet()), use_threads=False)
# The collector would otherwise touch, and so copy, all this memory in each job.
gc.freeze()
