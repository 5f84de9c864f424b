"""The keys of a sampling study."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from labunc.metrology.schema import MAX_ROWS, Coverage, Day, Keys, Label, Measured, ShortText, Size, Study, Text

Method = Literal["classical", "robust", "range", "log"]


def _a_design(samples: list[list[float]]) -> list[list[float]]:
    if sorted(map(len, samples)) not in ([2, 2], [1, 2]):
        raise ValueError("a target needs two samples: both analysed twice, or one twice and the other once")
    return samples


class Target(Keys):
    name: Label
    samples: Annotated[list[list[Measured]], AfterValidator(_a_design)]


class LeftOut(Keys):
    name: Label
    reason: Label
    results: Annotated[list[ShortText], Field(max_length=4)] = []  # as text, since they need not be numbers


class Campaign(Keys):
    analyte: ShortText | None = None
    matrix: ShortText | None = None
    protocol: Text | None = None
    samplers: ShortText | None = None
    start: Day | None = None
    end: Day | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("it ends before it starts")
        return self


class SamplingStudy(Study):
    targets: Annotated[list[Target], Field(min_length=2, max_length=MAX_ROWS)]
    left_out: Annotated[list[LeftOut], Field(max_length=MAX_ROWS)] = []
    campaign: Campaign = Campaign()
    u_bias: Size | None = None
    method: Method | None = None
    coverage: Coverage = Coverage()
