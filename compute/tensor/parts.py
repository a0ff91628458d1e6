"""What a moment tensor is made of."""

from typing import Any

import numpy as np

from compute.arrays import Floats
from compute.magnitude.moments import mw_of
from compute.mechanism.planes import frame_of_tensor
from compute.mechanism.solution import geometry
from compute.sequence.tables import TENSOR_COLUMNS

# Six tensors, orthonormal; the first five are deviatoric.
BASIS = np.zeros((6, 3, 3))
for _at, (_row, _column) in enumerate(((0, 1), (0, 2), (1, 2))):
    BASIS[_at, _row, _column] = BASIS[_at, _column, _row] = 0.5**0.5
BASIS[3:] = [np.diag(values) / np.linalg.norm(values) for values in ((1, -1, 0), (-1, -1, 2), (1, 1, 1))]


def as_tensor(coefficients: Floats) -> Floats:
    return np.tensordot(coefficients, BASIS, 1)


def as_coefficients(tensors: Floats) -> Floats:
    return np.einsum("...ij,kij->...k", tensors, BASIS)


def described(tensor: Floats) -> dict[str, Any]:
    """Its moment is Silver & Jordan's (1982), as in ISOLA; its parts are Vavryčuk's (2001), with their
    signs.
    """
    isotropic = np.trace(tensor) / 3
    least, _middle, greatest = sorted(np.linalg.eigvalsh(tensor) - isotropic, key=abs)
    iso = isotropic / (abs(isotropic) + abs(greatest))
    clvd = -2 * least / max(abs(greatest), 1e-300) * (1 - abs(iso))
    (xx, xy, xz), (_yx, yy, yz), (_zx, _zy, zz) = tensor.tolist()
    m0_nm = float(np.linalg.norm(tensor) / np.sqrt(2))
    return {
        **geometry(frame_of_tensor(tensor)),
        "mw": float(mw_of(np.log10(m0_nm))),
        "m0_nm": m0_nm,
        "dc_percent": float(100 * (1 - abs(iso) - abs(clvd))),
        "clvd_percent": float(100 * clvd),
        "iso_percent": float(100 * iso),
        **dict(zip(TENSOR_COLUMNS, (zz, xx, yy, xz, -yz, -xy), strict=True)),
    }
