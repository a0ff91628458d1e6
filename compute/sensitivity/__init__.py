"""Would a conclusion survive another reasonable choice? Sweeps of any analysis, alone or at a chain's end."""
