"""Several joints of one part as one specification, so that they share a verdict, a record and a certificate."""

from dataclasses import replace

from splinecheck.inspection.specification import Characteristic, Joint, Specification


def with_joint(whole: Specification, name: str, title: str, joint: Specification) -> Specification:
    """The joint's names take its own as a prefix: `d` becomes `seat.d`."""

    def named(own: str) -> str:
        return f"{name}.{own}"

    def renamed(size: Characteristic) -> Characteristic:
        if size.flank and size.flank.go_gauge:
            size = replace(size, flank=replace(size.flank, go_gauge=named(size.flank.go_gauge)))
        return replace(size, name=named(size.name))

    needs = (replace(need, names=tuple(map(named, need.names))) for need in joint.requirements)
    return replace(
        whole,
        characteristics=(*whole.characteristics, *map(renamed, joint.characteristics)),
        gauges=(*whole.gauges, *(replace(gauge, name=named(gauge.name)) for gauge in joint.gauges)),
        requirements=(*whole.requirements, *needs),
        ambiguous_names=(*whole.ambiguous_names, *(named(word).lower() for word in joint.ambiguous_names)),
        joints=(*whole.joints, _as_joint(joint, name=name, title=title)),
    )


def joint_name(name: str) -> str:
    """Name the joint that a characteristic or a gauge belongs to; empty for the part's first."""
    joint, _, own = name.rpartition(".")
    return "" if joint.isdecimal() and own.isdecimal() else joint  # an instrument's point, such as 5.12


def all_joints(specification: Specification) -> tuple[Joint, ...]:
    """List the first joint, which the designation names, and the further ones."""
    return _as_joint(specification, name="", title=""), *specification.joints


def _as_joint(own: Specification, *, name: str, title: str) -> Joint:
    return Joint(
        name,
        designation=own.designation,
        part=own.part,
        method_code=own.method_code,
        title=title,
        teeth=own.teeth,
        notes=own.notes,
    )
