"""What kind of file this is, by its contents. An intact file is never called damaged."""

import codecs
import re
import zipfile
from pathlib import Path
from typing import Literal

from ela.samples._terrain import NOT_A_SAMPLE
from suites.common.formats import Refusal, file_type

Kind = Literal["text", "workbook", "parquet", "arrays", "json"]

_TO_CSV = ".to_csv('sample.csv')"
_AS_XLSX = "save it as .xlsx or CSV"
_PICKLE = (
    "is a pickle, which is never loaded, since it can run code: if you trust it, load it yourself "
    "and save the table as CSV"
)
# By the first bytes.
FOREIGN = {
    rb"\x80[\x02-\x05]": _PICKLE,
    rb"\xd0\xcf\x11\xe0": f"is in the old Excel format, or has a password: {_AS_XLSX} without one",
    rb"\x89HDF": "is HDF5 or NetCDF: load X and y with h5py, and save them with numpy.savez",
    rb"CDF[\x01\x02\x05]": "is NetCDF: load X and y with xarray, and save them with numpy.savez",
    rb"SQLite format 3": (
        "is an SQLite database: export a table as CSV; from Optuna, with "
        f"study.trials_dataframe(){_TO_CSV}"
    ),
    rb"ARROW1|FEA1": f"is a Feather file: convert it with pandas.read_feather(file){_TO_CSV}",
    rb"RD[XAB]\d\n|X\n\0\0\0": "is R's own format: load it in R, and save the table with write.csv",
    rb"<stata_dta>": f"is a Stata file: convert it with pandas.read_stata(file){_TO_CSV}",
    rb"\$FL[23]": "is an SPSS file: export the table as CSV",
    rb"# Created by Octave|Octave-1-": "is in Octave's own format: write it with save -v7",
    rb"II[*+]\0|MM\0[*+]": f"is a TIFF, so perhaps {NOT_A_SAMPLE}.from_raster",
    rb"(?i)\s*n(col|row)s\s+\d+\s+n(col|row)s\s": f"is an ESRI grid, {NOT_A_SAMPLE}.from_raster",
    rb"DSAA\s|DSBB|DSRB": f"is a Surfer grid, {NOT_A_SAMPLE}",
    rb"%PDF": "is a PDF: copy the table into a spreadsheet, and save that as CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "is a picture: give the table of numbers behind it",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": (
        "is a 7z, RAR, Zstandard or tar archive: unpack it first"
    ),
    rb"(?i)\s*<(\?xml|!doctype|html|table)": "is XML or HTML: export the table as CSV",
}
# By a member of the zip archive.
FOREIGN_ARCHIVES = {
    r"content\.xml": f"is an OpenDocument file: {_AS_XLSX}",
    r"xl/workbook\.bin": f"is a binary Excel workbook: {_AS_XLSX}",
    r"(word|ppt)/.*": "is a Word or PowerPoint file: copy the table into a spreadsheet",
    r"Index/.*\.iwa": f"is a Numbers file: {_AS_XLSX}",
    r".*/data\.pkl": "is a PyTorch file: load X and y yourself, and save them with numpy.savez",
}
# By the name, for formats that have no mark of their own.
FOREIGN_SUFFIXES = {
    ".pkl": _PICKLE,
    ".pickle": _PICKLE,
    ".joblib": _PICKLE,
    ".jmp": "is a JMP table: export it as CSV",
    ".sas7bdat": f"is a SAS table: convert it with pandas.read_sas(file){_TO_CSV}",
    ".hgt": f"is an SRTM tile, {NOT_A_SAMPLE}",
    ".yaml": "is YAML: write the points as a table, with one row for each",
    ".yml": "is YAML: write the points as a table, with one row for each",
}
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{]|\[[-\d\s.,eE+]*\]\s*$)')
_BINARY_SUFFIXES = (".xlsx", ".npz", ".npy", ".mat", ".parquet")


def kind_of(path: Path) -> Kind:
    with path.open("rb") as file:
        head = file.read(512).removeprefix(codecs.BOM_UTF8)
    if head.startswith(b"PK\x03\x04"):
        return _kind_of_archive(path)
    if head.startswith(b"\x93NUMPY") or file_type(path) in ("mat5", "mat7.3"):
        return "arrays"
    if head.startswith(b"PAR1\x15"):
        return "parquet"
    for mark, cause in FOREIGN.items():
        if re.match(mark, head):
            raise Refusal(cause)

    suffix = path.suffix.lower()
    if suffix in FOREIGN_SUFFIXES:
        raise Refusal(FOREIGN_SUFFIXES[suffix])
    if suffix == ".json" or _JSON.match(head):
        return "json"
    if suffix == ".mat" and head[:4] in (b"\0\0\0\0", b"\0\0\x03\xe8"):
        raise Refusal("is a MATLAB file of version 4: write it with save -v7")
    if suffix in _BINARY_SUFFIXES and b"\0" in head:
        raise Refusal(f"is named {suffix}, but is damaged or of another type")
    return "text"


def archive_kind(names: list[str]) -> Kind | None:
    """None for a zip archive that merely packs files."""
    for member, cause in FOREIGN_ARCHIVES.items():
        if any(re.fullmatch(member, name) for name in names):
            raise Refusal(cause)
    if "[Content_Types].xml" in names:
        return "workbook"
    return "arrays" if names and all(name.endswith(".npy") for name in names) else None


def _kind_of_archive(path: Path) -> Kind:
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    if kind := archive_kind(names):
        return kind
    if any(name.endswith(".npy") for name in names):
        return "arrays"
    raise Refusal("is an archive inside an archive: unpack it first")
