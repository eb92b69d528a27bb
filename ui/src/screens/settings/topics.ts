// The topics that a webhook can subscribe to.
import type { Topic } from '../../api/generated';

export const TOPICS: Record<Topic, { label: string; hint: string }> = {
  people: { label: 'People', hint: 'Someone joins, is edited, is blocked or leaves.' },
  access: { label: 'Access', hint: 'Someone gains or loses a role.' },
  requests: { label: 'Requests', hint: 'A request is made or decided.' },
};

export const ALL_TOPICS = Object.keys(TOPICS) as Topic[];
