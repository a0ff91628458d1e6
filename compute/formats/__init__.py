"""Every file format behind one interface: `detect`, `read` and `writer_for`."""

from compute.formats.readers import FORMATS, detect
from compute.formats.reading import Reading, read, read_paths, remarks
from compute.formats.writers import WRITERS, writer_for

__all__ = ["FORMATS", "WRITERS", "Reading", "detect", "read", "read_paths", "remarks", "writer_for"]
