// The types that the shared parts take as props.
import type { Component } from 'svelte';

/** A lucide icon, imported by its deep path. */
export type Icon = Component<{ size?: number }>;

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
  description?: string;
  icon?: Icon;
  /** Why it cannot be chosen. */
  unavailable?: string | null;
}

export interface MenuItem {
  label: string;
  onselect: () => void;
  icon?: Icon;
  danger?: boolean;
  /** Makes the item a toggle, which leaves the menu open. */
  checked?: boolean;
  unavailable?: string | null;
}

export type MenuEntry = MenuItem | 'separator';

export interface Command {
  id: string;
  label: string;
  run: () => void;
  description?: string;
  group?: string;
  icon?: Icon;
  unavailable?: string | null;
}

export interface Column {
  key: string;
  label: string;
  /** In pixels; the minimum when `grow` is set. */
  width?: number;
  /** Share of the spare width. */
  grow?: number;
  align?: 'end';
  sortable?: boolean;
  /** The row menu's column: its label is only spoken, and it stays in view. */
  actions?: boolean;
}

export interface Sort {
  key: string;
  descending: boolean;
}
