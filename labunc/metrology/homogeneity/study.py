"""The keys of a homogeneity study."""

from typing import Annotated

from pydantic import Field

from labunc.metrology.schema import Coverage, Keys, Label, Measured, Size, Study

Scale = Annotated[Measured, Field(gt=0)]


class Item(Keys):
    name: Label
    values: Annotated[list[Measured], Field(min_length=1, max_length=100)]


class Priors(Keys):
    mean: Measured
    u_mean: Scale
    tau_scale: Scale
    sigma_scale: Scale


class HomogeneityStudy(Study):
    items: Annotated[list[Item], Field(min_length=2, max_length=2000)]
    sigma_pt: Size | None = None
    priors: Priors | None = None
    coverage: Coverage = Coverage()
