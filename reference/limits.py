"""What a context reports about itself, and the slack that follows from it."""

import math
from dataclasses import dataclass

from reference.api import Api
from reference.features import Feature, Version

Range = tuple[float, float]

FLOAT_PRECISION = 1e-5  # of one floating-point operation
FIXED_PRECISION = 2.0**-15
MEDIUMP_PRECISION = 2.0**-10
MINIMUM_SUBPIXEL_BITS = 4
_FLOAT_BITS = 24


@dataclass(frozen=True)
class Limits:
    """One context's limits, as reported. ``None`` stands for a query that its API lacks."""

    api: Api = Api.GL
    version: Version = (4, 6)
    extensions: frozenset[str] = frozenset()
    subpixel_bits: int = 8
    aliased_range: Range | None = (1.0, 255.0)
    smooth_range: Range | None = (1.0, 255.0)  # in a core profile, that of all points
    granularity: float | None = 0.125
    # GL 1.1 cannot be asked for its aliased maximum, so it is found by drawing.
    drawn_maximum: float | None = None

    def has(self, feature: Feature) -> bool:
        since: Version | None = getattr(feature, self.api.value)
        if since is not None and self.version >= since:
            return True
        is_es = self.api in (Api.GLES1, Api.GLES2)
        return is_es and not self.extensions.isdisjoint(feature.es_extensions)

    @property
    def subpixel(self) -> float:
        """The rasterizer's resolution. Reporting too few bits buys no extra slack."""
        return 2.0 ** -min(max(self.subpixel_bits, MINIMUM_SUBPIXEL_BITS), _FLOAT_BITS)

    @property
    def point_range(self) -> Range:
        """The range of points that are neither smooth nor multisampled discs."""
        if self.api is Api.GLCORE and self.smooth_range:
            return self.smooth_range
        return self.aliased_range or (1.0, self.drawn_maximum or 1.0)

    @property
    def largest(self) -> float:
        """The greater of the two maxima: the initial ``GL_POINT_SIZE_MAX``."""
        return max(self.point_range[1], self.smooth_range[1] if self.smooth_range else 1.0)

    def range_faults(self) -> list[str]:
        """Say why the ranges and granularity cannot describe any conforming driver."""
        faults = []
        for name, span in (("aliased", self.aliased_range), ("smooth", self.smooth_range)):
            if span and not (0 <= span[0] <= 1 <= span[1] < math.inf):
                faults.append(
                    f"the {name} range is {span[0]:g} to {span[1]:g}, "
                    "not a finite range of sizes that includes 1"
                )
        if self.granularity is not None and self.smooth_range and not faults:
            extent = self.smooth_range[1] - self.smooth_range[0]
            # A range of one size has no steps, so its granularity can be anything.
            if extent and not 0 <= self.granularity <= extent * (1 + FLOAT_PRECISION):
                faults.append(
                    f"the granularity is {self.granularity:g}, "
                    f"not a step within a range {extent:g} long"
                )
        return faults
