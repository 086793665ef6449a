"""Records are appended to their station's hash chain, and never changed."""

from collections.abc import Iterator
from typing import Any, Self

import sqlalchemy as sa

from splinecheck.db import format, queries
from splinecheck.db.database import Database
from splinecheck.db.ids import new_chain_code, parse_id, record_id
from splinecheck.db.queries import Filter, Summary
from splinecheck.db.schema import chains, record_equipment, records, specifications
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Findings, Record


class Ledger:
    def __init__(self, location: str) -> None:
        self.database = Database(location)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def append(self, findings: Findings) -> Record:
        """Returns only when the record is on disk."""
        with self.database.writing() as connection:
            chain, sequence, previous_hash = _next_place(connection, findings.circumstances.station)
            identity = _identity(findings)
            place = {
                "id": record_id(chain, sequence),
                "previous_hash": previous_hash,
                "supersedes": _latest_of(connection, identity),
            }
            body = format.record_body(findings, specification_hash=_keep_specification(connection, findings), **place)
            row = identity | {
                "chain": chain,
                "sequence": sequence,
                "kind": format.KIND,
                "time": queries.sortable(findings.time),
                "operator": findings.circumstances.operator,
                "verdict": findings.verdict.decision,
                "supersedes": place["supersedes"],
                "body": body,
                "hash": format.digest(body),
            }
            number = connection.scalar(records.insert().returning(records.c.number), row)
            for equipment in {*findings.circumstances.gauges.values(), *findings.circumstances.instruments}:
                connection.execute(record_equipment.insert(), {"equipment": equipment, "record": number})
        content: dict[str, Any] = vars(findings) | place
        return Record(**content, hash=format.digest(body))

    def get(self, typed_id: str) -> Record:
        """A record whose content no longer matches its hash is refused."""
        place = parse_id(typed_id)
        if not place or not self.database.exists():
            raise SplinecheckError("ledger.no_record", id=typed_id, ledger=self.database.name)
        chain, sequence = place
        in_chain = records.c.chain == chain if chain else records.c.chain.in_(sa.select(chains.c.code))
        with self.database.reading() as connection:
            rows = connection.execute(sa.select(records).where(in_chain, records.c.sequence == sequence)).all()
            ids = [record_id(row.chain, row.sequence) for row in rows]
            if len(rows) != 1:
                code = "ledger.several_records" if rows else "ledger.no_record"
                raise SplinecheckError(code, id=typed_id, ledger=self.database.name, ids=", ".join(ids))
            record = _intact(connection, rows[0].body, rows[0].hash)
        if record is None or record.id != ids[0]:
            raise SplinecheckError("ledger.altered", id=ids[0])
        return record

    def find(self, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
        return queries.find(self.database, wanted, newest_first=newest_first)

    def superseded_by(self, record: Record) -> Summary | None:
        """The last record of the same part, unless that is this one."""
        part, designation = record.part, record.specification.designation
        same_part = Filter(serial=part.serial, designations=(designation,), part_number=part.number, lot=part.lot)
        latest = next(self.find(same_part, newest_first=True), None)
        return latest if latest and latest.id != record.id else None


def _identity(findings: Findings) -> dict[str, str]:
    """Serial numbers repeat between products and lots, so these four together tell one part from another."""
    part, designation = findings.part, findings.specification.designation
    return {"serial": part.serial, "designation": designation, "part_number": part.number, "lot": part.lot}


def _next_place(connection: sa.Connection, station: str) -> tuple[str, int, str]:
    chain = connection.scalar(sa.select(sa.func.min(chains.c.code)).where(chains.c.station == station))
    if chain is None:
        chain = new_chain_code()
        connection.execute(chains.insert(), {"code": chain, "station": station})
    last = sa.select(records.c.sequence, records.c.hash).where(records.c.chain == chain)
    head = connection.execute(last.order_by(records.c.sequence.desc()).limit(1)).first()
    return (chain, head.sequence + 1, head.hash) if head else (chain, 1, "")


def _latest_of(connection: sa.Connection, identity: dict[str, str]) -> str:
    same_part = sa.select(records.c.chain, records.c.sequence).filter_by(**identity)
    row = connection.execute(same_part.order_by(records.c.number.desc()).limit(1)).first()
    return record_id(row.chain, row.sequence) if row else ""


def _keep_specification(connection: sa.Connection, findings: Findings) -> str:
    body = format.specification_body(findings.specification)
    digest = format.digest(body)
    if connection.scalar(sa.select(specifications.c.hash).where(specifications.c.hash == digest)) is None:
        connection.execute(specifications.insert(), {"hash": digest, "body": body})
    return digest


def _intact(connection: sa.Connection, body: str, digest: str) -> Record | None:
    if format.digest(body) != digest:
        return None
    wanted = format.specification_hash_in(body)
    specification = connection.scalar(sa.select(specifications.c.body).where(specifications.c.hash == wanted))
    if specification is None or format.digest(specification) != wanted:
        return None
    return format.read_record(body, specification)
