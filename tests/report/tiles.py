"""A tile server on loopback, each of whose tiles has a colour of its own."""

import re
import struct
import threading
import zlib
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def colour_of(z, x, y):
    return 20 * z % 256, 40 * x % 256, 40 * y % 256


def png(colour):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0)
    parts = (header, b"IDAT" + zlib.compress(bytes([0, *colour])), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts))


class TileHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = tuple(map(int, re.findall(r"\d+", self.path)))
        self.server.asked.append(address)
        self.server.referers.add(self.headers["Referer"])
        self.send_response(503 if self.server.mode == "down" else 200)
        if self.server.mode != "no CORS":
            self.send_header("Access-Control-Allow-Origin", "*")
        self.end_headers()
        self.wfile.write(b"" if self.server.mode == "down" else png(colour_of(*address)))

    def log_message(self, *_):
        pass


class TileServer(ThreadingHTTPServer):
    request_queue_size = 64


@contextmanager
def tile_server(mode):
    with TileServer(("127.0.0.1", 0), TileHandler) as server:
        server.asked, server.referers, server.mode = [], set(), mode
        server.origin = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.shutdown()
