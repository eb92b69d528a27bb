// A single sign-on provider as a form, as an input, and in words.
import type { Mapping, Provider } from '../../api/generated';

export const BLANK_PROVIDER = {
  name: '',
  issuer: '',
  client_id: '',
  scopes: [] as string[],
  activate_domains: [] as string[],
  groups_claim: 'groups',
  mappings: [] as Mapping[],
  version: 0,
} satisfies Partial<Provider>;

export const providerForm = (saved: typeof BLANK_PROVIDER) => ({
  name: saved.name,
  issuer: saved.issuer,
  client_id: saved.client_id,
  client_secret: '',
  scopes: saved.scopes.join(' '),
  activate_domains: saved.activate_domains.join(', '),
  groups_claim: saved.groups_claim,
  mappings: saved.mappings,
});

type ProviderForm = ReturnType<typeof providerForm>;

const listOf = (text: string | undefined) => text?.split(/[\s,]+/).filter(Boolean);

export const providerInput = (edited: Partial<ProviderForm>) => ({
  ...edited,
  scopes: listOf(edited.scopes),
  activate_domains: listOf(edited.activate_domains),
});

export const describeProvider = (form: ProviderForm) => ({
  Name: form.name,
  Issuer: form.issuer,
  'Client ID': form.client_id,
  'Further scopes': form.scopes,
  Domains: form.activate_domains,
  'Groups claim': form.groups_claim,
  Mappings: form.mappings
    .map(({ group, role, project }) => `${group}: ${role}${project ? ` on ${project}` : ''}`)
    .join(', '),
});
