"""The mapped values of a site, which differ from one edition of the load standard to the next."""

from typing import Annotated

from shearcheck.model.fields import Between, Choice, Measure, Model, Name, fact, required

ACCELERATIONS = ("ss", "s1", "sds", "sd1")
_CLASSES = Choice("A", "B", "B-estimated", "BC", "C", "CD", "D", "D-default", "DE", "E", "F", "default")


class Site(Model):
    ss: Annotated[float, Between(0, 5)] | None = fact("Mapped short-period acceleration", "S_S")
    s1: Annotated[float, Between(0, 3)] | None = fact("Mapped acceleration at 1 s", "S_1")
    site_class: Annotated[str, _CLASSES] | None = fact("Site class; the default class if left out")
    sds: Annotated[float, Between(0, 4)] | None = fact("Short-period design acceleration", "S_DS")
    sd1: Annotated[float, Between(0, 4)] | None = fact("Design acceleration at 1 s", "S_D1")
    wind_speed: Annotated[float, Measure("mph")] | None = fact("Basic wind speed at strength level", "V_ult")

    @property
    def has_acceleration(self) -> bool:
        return any(getattr(self, key) is not None for key in ACCELERATIONS)


class EditionSite(Site):
    standard: Name = required("The edition of the load standard that these values are for, as a report cites it")
