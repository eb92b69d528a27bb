"""A webhook receiver on loopback. It prints its port, reads the secret, then prints each delivery as a line of JSON.

Signatures are checked by the standardwebhooks package. The first two attempts at /flaky fail; /moved redirects.
"""

import json
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

from standardwebhooks.webhooks import Webhook, WebhookVerificationError


class Receiver(BaseHTTPRequestHandler):
    secret = ""
    failures = 2

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["content-length"]))
        try:
            event = Webhook(Receiver.secret).verify(body, dict(self.headers))
        except WebhookVerificationError:
            event = None
        status = 307 if self.path == "/moved" else 204
        if self.path == "/flaky" and Receiver.failures > 0:
            Receiver.failures -= 1
            status = 503
        print(json.dumps({"path": self.path, "id": self.headers["webhook-id"], "event": event}), flush=True)
        self.send_response(status)
        self.send_header("location", "/followed")
        self.send_header("content-length", "0")
        self.end_headers()


if __name__ == "__main__":
    server = HTTPServer(("127.0.0.1", 0), Receiver)
    print(server.server_port, flush=True)
    Receiver.secret = sys.stdin.readline().strip()
    server.serve_forever()
