import { createServer } from 'node:http';

async function may(who, type, action, id, properties) {
  const reply = await fetch(`${process.env.ROLEBOOK_URL}/access/v1/evaluation`, {
    method: 'POST',
    headers: { authorization: `Bearer ${process.env.ROLEBOOK_TOKEN}`, 'content-type': 'application/json' },
    body: JSON.stringify({ subject: { type: 'user', id: who }, action: { name: action }, resource: { type, id, properties } }),
  }).catch(() => null);
  return reply?.ok === true && (await reply.json()).decision === true;
}

const server = createServer(async (request, response) => {
  // Your own sign-in, or the proxy in front, says who this is.
  const who = request.headers['x-signed-in-as'] ?? '';
  const allowed = await may(who, 'fleet/device', 'update', 'pump-7', { project: 'berlin', region: 'north' });
  response.writeHead(allowed ? 200 : 403).end(allowed ? 'Updated\n' : 'Not allowed\n');
}).listen(process.env.PORT ?? 8080, '127.0.0.1', () => console.log(server.address().port));
