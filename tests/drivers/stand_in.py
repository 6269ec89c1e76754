"""A stand-in for SQL Server on 127.0.0.1. It speaks enough TDS 7.4 to show what drivers send, and
answers from a script. It executes nothing."""

from __future__ import annotations

import io
import re
import socketserver
import struct
import threading
from dataclasses import dataclass

BATCH, RPC, ATTENTION, TRANSACTION, LOGIN, PRELOGIN = 1, 3, 6, 0x0E, 0x10, 0x12
EXECUTE_SQL, PREPARE, EXECUTE, PREPARE_AND_EXECUTE = 10, 11, 12, 13
DONE, DONE_PROC, DONE_IN_PROC = 0xFD, 0xFE, 0xFF
COLLATION = bytes.fromhex("0904D00034")
TYPES = {0xA5: "varbinary", 0x22: "image", 0xA7: "varchar", 0xE7: "nvarchar", 0x63: "ntext"}


@dataclass
class Request:
    sql: str
    parameters: list[tuple[str, object]]


@dataclass
class Result:
    """`columns` has each one's type: int, nvarchar, geometry, geography or hierarchyid."""

    columns: dict[str, str]
    rows: list[tuple]


def text(value: str, count: str = "B") -> bytes:
    return struct.pack(f"<{count}", len(value)) + value.encode("utf-16le")


def token(kind: int, body: bytes) -> bytes:
    return struct.pack("<BH", kind, len(body)) + body


def done(kind: int = DONE, status: int = 0, count: int = 0) -> bytes:
    return struct.pack("<BHHQ", kind, status, 0xC1 if status & 0x10 else 0, count)


def type_info(kind: str) -> bytes:
    if kind == "int":
        return b"\x26\x04"
    if kind == "nvarchar":
        return struct.pack("<BH", 0xE7, 8000) + COLLATION
    size = struct.pack("<BH", 0xF0, 892 if kind == "hierarchyid" else 0xFFFF)
    return size + text("shop") + text("sys") + text(kind) + text("Microsoft.SqlServer.Types", "H")


def cell(kind: str, value) -> bytes:
    if kind == "int":
        return b"\0" if value is None else struct.pack("<Bi", 4, value)
    if kind == "nvarchar":
        data = (value or "").encode("utf-16le")
        return struct.pack("<H", 0xFFFF if value is None else len(data)) + data
    if value is None:
        return b"\xff" * 8
    chunk = struct.pack("<I", len(value)) + value if value else b""
    return struct.pack("<Q", len(value)) + chunk + bytes(4)


def table(result: Result) -> bytes:
    kinds = result.columns.values()
    out = struct.pack("<BH", 0x81, len(kinds))
    for name, kind in result.columns.items():
        out += struct.pack("<IH", 0, 1) + type_info(kind) + text(name)
    return out + b"".join(b"\xd1" + b"".join(map(cell, kinds, row)) for row in result.rows)


class Fields(io.BytesIO):
    def number(self, size: int) -> int:
        return int.from_bytes(self.read(size), "little")

    def counted(self, size: int) -> bytes | None:
        length = self.number(size)
        if length == 256**size - 1:
            return None
        if size < 8:
            return self.read(length)
        return b"".join(iter(lambda: self.read(self.number(4)), b""))

    def parameter(self) -> tuple[str, object]:
        self.read(2 * self.number(1) + 1)
        name = TYPES.get(code := self.number(1), "int")
        if name == "int":
            assert code in (0x26, 0x68), hex(code)
            data = self.read(1) and self.counted(1)
            return name, int.from_bytes(data, "little") if data else None
        size = 4 if name in ("image", "ntext") else 2
        is_long = self.number(size) == 0xFFFF
        self.read(0 if name in ("varbinary", "image") else len(COLLATION))
        data = self.counted(8 if is_long else size)
        return name, data.decode("utf-16le") if data is not None and name[0] == "n" else data


class Session(socketserver.StreamRequestHandler):
    server: StandIn
    timeout = 60

    def handle(self) -> None:
        self.prepared: list[str] = []
        message = b""
        while len(header := self.rfile.read(8)) == 8:
            kind, status, length = struct.unpack(">BBH4x", header)
            message += self.rfile.read(length - 8)
            if status & 1:
                self.send(self.reply(kind, Fields(message)))
                message = b""

    def send(self, reply: bytes) -> None:
        for start in range(0, len(reply), 4088):
            part, is_last = reply[start : start + 4088], start + 4088 >= len(reply)
            self.wfile.write(struct.pack(">BBH4x", 4, is_last, len(part) + 8) + part)

    def reply(self, kind: int, fields: Fields) -> bytes:
        if kind == PRELOGIN:
            # A version, and no encryption.
            return bytes.fromhex("00000B0006 0100110001 FF 100003E80000 02")
        if kind == LOGIN:
            name = text("Microsoft SQL Server")
            return token(0xAD, b"\x01\x74\0\0\x04" + name + b"\x10\0\x03\xe8") + done()
        if kind == ATTENTION:
            return done(status=0x20)
        fields.seek(fields.number(4))
        if kind == TRANSACTION:
            return self.transaction(fields)
        if kind == BATCH:
            return self.run(fields.read().decode("utf-16le"), [], DONE)
        return self.call(fields)

    def transaction(self, fields: Fields) -> bytes:
        descriptor = b"\x08" + bytes([1] * 8)
        begun, action = token(0xE3, b"\x08" + descriptor + b"\0"), fields.number(2)
        if action == 5:
            return begun + done()
        fields.read(2 * fields.number(1))
        ended = token(0xE3, bytes([9 if action == 7 else 10, 0]) + descriptor)
        return ended + (begun if fields.number(1) & 1 else b"") + done()

    def call(self, fields: Fields) -> bytes:
        length = fields.number(2)
        which = fields.number(2) if length == 0xFFFF else fields.read(2 * length).decode("utf-16le")
        fields.read(2)
        given, out, handle = [], b"", b""
        while fields.tell() < len(fields.getvalue()):
            given.append(fields.parameter())
        if which in (PREPARE, PREPARE_AND_EXECUTE):
            self.prepared.append(given[2][1])
            handle = struct.pack("<BHBBIH", 0xAC, 0, 0, 1, 0, 0) + type_info("int")
            handle += cell("int", len(self.prepared))
        if which in (EXECUTE_SQL, "sp_executesql"):
            out = self.run(given[0][1], given[2:], DONE_IN_PROC)
        elif which == PREPARE_AND_EXECUTE:
            out = self.run(given[2][1], given[3:], DONE_IN_PROC)
        elif which == EXECUTE:
            out = self.run(self.prepared[given[0][1] - 1], given[1:], DONE_IN_PROC)
        elif isinstance(which, str):
            out = self.run(which, given, DONE_IN_PROC)
        return out + b"\x79" + bytes(4) + handle + done(DONE_PROC)

    def run(self, sql: str, parameters: list[tuple[str, object]], end: int) -> bytes:
        self.server.requests.append(Request(sql, parameters))
        more = int(end == DONE_IN_PROC)
        for pattern, result in self.server.answers.items():
            if re.search(pattern, sql, re.I | re.S):
                return table(result) + done(end, 0x10 | more, len(result.rows))
        return done(end, more | 0x10 * ("INSERT" in sql), 1)


class StandIn(socketserver.ThreadingTCPServer):
    """`answers` maps patterns to results, and `requests` has all that was asked."""

    daemon_threads = True

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Session)
        self.port = self.server_address[1]
        self.requests: list[Request] = []
        # Without this, pyodbc cuts or refuses a parameter of more than 8,000 bytes.
        sizes = Result(
            {"name": "nvarchar", "type": "int", "size": "int"}, [("varbinary", -3, 8000)]
        )
        self.answers: dict[str, Result] = {"sp_datatype_info": sizes}
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def sent_bytes(self, word: str) -> list[bytes | None]:
        """The values in the last statement that has this word. All must be binary, or NULL."""
        request = next(it for it in reversed(self.requests) if word in it.sql)
        for kind, value in request.parameters:
            assert value is None or kind in ("varbinary", "image"), request
        values = iter(request.parameters)
        found = re.findall(r"CAST\((\S*) AS (?:geo|hier)", request.sql)
        literals = {
            it: None if it == "NULL" else bytes.fromhex(it[2:]) for it in found if it[0] != "@"
        }
        return [next(values)[1] if it[0] == "@" else literals[it] for it in found]
