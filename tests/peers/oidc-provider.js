// A real OpenID provider on loopback. It prints its issuer, and is steered by POST /control with
// { account, fault, rotate }: who signs in next, what is wrong with their ID token, and a new signing key.
import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
let [account, fault] = [{}, null];

/** Signs the ID token again with something wrong in it, or with a key that is not published. */
function spoil(token, key) {
  const [header, payload] = token.split('.');
  const claims = { ...JSON.parse(Buffer.from(payload, 'base64url')), ...fault.claims };
  const signed = `${header}.${Buffer.from(JSON.stringify(claims)).toString('base64url')}`;
  return `${signed}.${sign('sha256', Buffer.from(signed), fault.stranger ? newKey() : key).toString('base64url')}`;
}

function start() {
  const key = newKey();
  const provider = new Provider(issuer, {
    // A native client may use any loopback port.
    clients: [
      {
        client_id: 'rolebook',
        client_secret: 'client secret',
        application_type: 'native',
        redirect_uris: ['http://127.0.0.1/sso/callback'],
      },
    ],
    jwks: { keys: [{ ...key.export({ format: 'jwk' }), kid: randomUUID() }] },
    cookies: { keys: [randomUUID()] },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'groups'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => account }),
  });
  provider.use(async (context, next) => {
    await next();
    if (fault && context.body?.id_token) context.body.id_token = spoil(context.body.id_token, key);
  });
  return { provider, handle: provider.callback() };
}
let running = start();

async function signIn(request, response) {
  const { provider } = running;
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId: account.sub, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId: account.sub }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

server.on('request', async (request, response) => {
  if (request.url.startsWith('/interaction/')) return signIn(request, response);
  if (request.url !== '/control') return running.handle(request, response);
  const control = await json(request);
  [account, fault] = [control.account, control.fault];
  if (control.rotate) running = start();
  response.end();
});
console.log(issuer);
