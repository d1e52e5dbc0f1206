"""Other tools' files, in and out."""

from fspm.formats.root_growth import load_root_parameters
from fspm.formats.rsml_in import read_rsml
from fspm.formats.rsml_out import write_rsml

__all__ = ["load_root_parameters", "read_rsml", "write_rsml"]
