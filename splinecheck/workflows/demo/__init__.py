"""The whole job on simulated instruments, in a folder of its own."""

from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest


class DemoRequest(JobRequest):
    makes_document = True

    out: str | None = inputs.path("DIR")
