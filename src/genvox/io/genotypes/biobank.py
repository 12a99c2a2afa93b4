"""The companions of UK Biobank's genotype files, which are downloaded under names of their own."""

import re
from pathlib import Path

_NAME = re.compile(
    r"ukb(?:(?P<field>\d+)_c|\d*_(?P<kind>cal|imp|hap)_chr)(?P<chrom>\d+|X|Y|XY|MT)(?:_b\d+)?"
    r"_v(?P<version>\d+)(?:_s(?P<consenting>\d+))?"
)
"""As gfetch names a file, ukb22418_c1_b0_v2, or as ukbgene did, ukb_cal_chr1_v2."""
_CALLS = ("22418", "cal")


def companion(path: Path, ending: str) -> Path | None:
    """The .bim, .fam or .sample file beside a downloaded file, if exactly one can be meant."""
    if not (own := _NAME.fullmatch(path.stem)):
        return None
    if ending == ".bim":
        bim = path.with_name(f"ukb_snp_chr{own['chrom']}_v{own['version']}.bim")
        return bim if _release(own)[0] in _CALLS and bim.exists() else None
    files = {each: _NAME.fullmatch(each.stem) for each in sorted(path.parent.glob(f"ukb*{ending}"))}
    names = {file: name for file, name in files.items() if name and _release(name) == _release(own)}
    found = [file for file, name in names.items() if name["chrom"] == own["chrom"]]
    # All calls have the same people in the same order, and so have all imputed autosomes.
    if not found and (ending == ".fam" or own["chrom"].isdecimal()):
        found = [
            file for file, name in names.items() if ending == ".fam" or name["chrom"].isdecimal()
        ]
    # Downloads of other dates, or for other applications, name other people.
    downloads = {(file.name.partition("_")[0], names[file]["consenting"]) for file in found}
    return found[0] if len(downloads) == 1 else None


def _release(name: re.Match[str]) -> tuple[str, str]:
    return name["field"] or name["kind"], name["version"]
