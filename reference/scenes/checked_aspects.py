"""What to look at in a drawing. A case looks only at what its rule is about."""

from enum import Flag, auto


class Check(Flag):
    NOTHING = 0  # undefined: it only must not crash or raise an error
    # Squares: each pixel. Discs and multisampled points: all but a pixel each side of the edge.
    SHAPE = auto()
    COLOUR = auto()
    COORD = auto()
    DATA = auto()  # COORD or COLOUR, as the paint has it, and what the fragment shader asserts
    COUNT = auto()  # what a query, feedback or selection reports
    FRAGMENTS = auto()
    EXTENT = auto()
    SUBSET = auto()
    TRANSLATION = auto()  # all points have one size and one offset
    IDEAL = auto()
    DIAMETER = auto()  # each size is drawn at every sixteenth of a pixel, in x and in y
    STEPS = auto()  # as for DIAMETER, with sizes close to one another
    FADE = auto()

    # Scenes come in twos, and the second is compared with the first.
    SAME = auto()
    ALPHA = auto()

    REFUSED = auto()  # the program must not compile

    # Of the reported limits; nothing is drawn.
    RANGES = auto()
    SUBPIXEL_BITS = auto()
    MAXIMA = auto()

    @property
    def is_paired(self) -> bool:
        return bool(self & (Check.SAME | Check.ALPHA))
