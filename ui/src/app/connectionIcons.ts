// The icon for each kind of connection.
import Database from '@lucide/svelte/icons/database';
import FlaskConical from '@lucide/svelte/icons/flask-conical';
import Server from '@lucide/svelte/icons/server';
import type { ConnectionKind } from '../api/generated';
import type { Icon } from '../parts/types';

export const connectionIcons: Record<ConnectionKind, Icon> = {
  file: Database,
  server: Server,
  demo: FlaskConical,
};
