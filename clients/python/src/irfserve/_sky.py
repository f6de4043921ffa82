"""astropy's times and coordinates in the forms that the API takes."""

from typing import Any

import numpy as np
from astropy.coordinates import SkyCoord, UnitSphericalRepresentation
from astropy.time import Time


def iso(time: Any) -> Any:
    """In UTC, to the microsecond, whatever the scale and format. A list for an array; "" where it is masked."""
    utc = Time(time).utc.replicate(format="isot")
    utc.precision, utc.out_subfmt = 6, "date_hms"
    return np.where(utc.mask, "", np.char.add(utc.unmasked.value, "Z")).tolist()


def icrs(target: SkyCoord) -> SkyCoord:
    """The direction in which the observer sees it. astropy's own `icrs` would look at a planet from the barycentre."""
    frame = target.frame
    if {"obsgeoloc", "location"} & set(frame.frame_attributes) or frame.name.startswith("geocentric"):
        target = SkyCoord(frame.realize_frame(frame.data.represent_as(UnitSphericalRepresentation)))
    direction = target.icrs.represent_as(UnitSphericalRepresentation)
    return SkyCoord(direction.lon.to("deg"), direction.lat.to("deg"))
