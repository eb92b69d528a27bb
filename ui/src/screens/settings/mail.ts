// The mail settings as a form, and in words.
import type { MailSecurity, Settings } from '../../api/generated';

export const SECURITY: Record<MailSecurity, { label: string; port: number }> = {
  starttls: { label: 'STARTTLS', port: 587 },
  tls: { label: 'TLS', port: 465 },
  none: { label: 'None (this machine only)', port: 25 },
};

export const mailForm = ({ mail }: Settings) => ({
  host: mail?.host ?? '',
  port: mail?.port ?? SECURITY.starttls.port,
  security: mail?.security ?? 'starttls',
  username: mail?.username ?? '',
  from: mail?.from ?? '',
  password: '',
});

export const describeMail = (form: ReturnType<typeof mailForm>) => ({
  Server: form.host && `${form.host}, port ${form.port}`,
  Encryption: SECURITY[form.security].label,
  Username: form.username,
  Sender: form.from,
});
