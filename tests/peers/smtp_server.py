"""A real SMTP server on loopback. It prints its port, then each mail as a line of JSON.

Arguments: starttls, tls or none, a certificate, its key, and how many mails to turn away first.
"""

import asyncio
import json
import ssl
import sys
from email import message_from_bytes, policy

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session


class Mailbox:
    def __init__(self, refusals: int) -> None:
        self.refusals = refusals

    async def handle_DATA(self, _server: SMTP, _session: Session, envelope: Envelope) -> str:
        if self.refusals > 0:
            self.refusals -= 1
            return "451 Try again later"
        mail = message_from_bytes(envelope.original_content or b"", policy=policy.default)
        received = {"to": envelope.rcpt_tos, "headers": dict(mail.items()), "text": mail.get_content()}
        print(json.dumps(received), flush=True)
        return "250 OK"


def authenticate(_server: SMTP, _session: Session, _envelope: Envelope, _method: str, login: object) -> AuthResult:
    return AuthResult(success=login == LoginPassword(b"rolebook", b"mail password"), handled=False)


async def main(security: str, certificate: str, key: str, refusals: str) -> None:
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(certificate, key)
    mailbox, starttls = Mailbox(int(refusals)), security == "starttls"

    def session() -> SMTP:
        return SMTP(
            mailbox,
            hostname="localhost",
            tls_context=tls if starttls else None,
            require_starttls=starttls,
            authenticator=authenticate,
            auth_required=starttls,
            auth_require_tls=starttls,
        )

    implicit_tls = tls if security == "tls" else None
    server = await asyncio.get_running_loop().create_server(session, "127.0.0.1", 0, ssl=implicit_tls)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
