// The organisation's settings as a form, and in words.
import type { Organisation, ProjectWord } from '../../api/generated';
import { zoneChoice } from './timeZones';

export const PROJECT_WORDS: Record<ProjectWord, string> = {
  project: 'Project',
  site: 'Site',
  environment: 'Environment',
};

export const organisationForm = ({
  name,
  project_word,
  time_zone,
  admins_need_two_factor,
}: Organisation) => ({
  name,
  project_word,
  time_zone,
  admins_need_two_factor,
});

export const describeOrganisation = (form: ReturnType<typeof organisationForm>) => ({
  Name: form.name,
  'Access applies to': `${PROJECT_WORDS[form.project_word]}s`,
  'Time zone': zoneChoice(form.time_zone).label,
  'Two-factor': form.admins_need_two_factor ? 'Required of admins' : 'Optional',
});
