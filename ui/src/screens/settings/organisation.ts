// The organisation's settings as a form, and in words.
import type { Organisation, ProjectWord } from '../../api/generated';

export const PROJECT_WORDS: Record<ProjectWord, string> = {
  project: 'Project',
  site: 'Site',
  environment: 'Environment',
};

export const organisationForm = ({ name, project_word, admins_need_two_factor }: Organisation) => ({
  name,
  project_word,
  admins_need_two_factor,
});

export const describeOrganisation = (form: ReturnType<typeof organisationForm>) => ({
  Name: form.name,
  'Access applies to': `${PROJECT_WORDS[form.project_word]}s`,
  'Two-factor': form.admins_need_two_factor ? 'Required of admins' : 'Optional',
});
