// A role's rules as the editor holds them. What is not edited goes back exactly as it came.
import type { Condition, Operator, Rule } from '../../api/generated';

type Scalar = string | number | boolean;

export interface DraftCondition {
  field: string;
  op: Operator;
  /** Only `in` uses more than the first. */
  values: Scalar[];
  /** It came with numbers or booleans, so what is typed into it is read as those where possible. */
  typed: boolean;
}

export interface DraftRule {
  /** Edited as a card with a filter. The other rules make up the grid. */
  limited: boolean;
  allow: string[];
  /** What it allowed when it was loaded. */
  allowedBefore: string[];
  where: DraftCondition[];
  hide: string[];
}

export const OPERATORS: Record<Operator, string> = {
  equals: 'is',
  not_equals: 'is not',
  contains: 'contains',
  in: 'is one of',
};

export const isLimited = ({ where, hide }: Rule) => where.length > 0 || hide.length > 0;
const valuesOf = ({ value }: Condition) => [value].flat() as Scalar[];

export function newCondition(): DraftCondition {
  return { field: '', op: 'equals', values: [''], typed: false };
}

export function newRule(limited: boolean): DraftRule {
  const where = limited ? [newCondition()] : [];
  return { limited, allow: [], allowedBefore: [], where, hide: [] };
}

export function draftCondition(condition: Condition): DraftCondition {
  const values = valuesOf(condition);
  const typed = values.some((value) => typeof value !== 'string');
  return { field: condition.field, op: condition.op, values, typed };
}

export function draftRules(rules: Rule[]): DraftRule[] {
  return rules.map((rule) => ({
    limited: isLimited(rule),
    allow: [...rule.allow],
    allowedBefore: rule.allow,
    where: rule.where.map(draftCondition),
    hide: [...rule.hide],
  }));
}

const usedValues = ({ op, values }: DraftCondition) => (op === 'in' ? values : values.slice(0, 1));

function savedCondition(condition: DraftCondition): Condition {
  const { field, op, values } = condition;
  const value = op === 'in' ? [...values] : values[0];
  return { field, op, value: value ?? '' };
}

const unfinished = (condition: DraftCondition) =>
  !condition.field.trim() || usedValues(condition).includes('');

/** Null while one of them lacks its field or a value. */
export const finishedConditions = (where: DraftCondition[]) =>
  where.some(unfinished) ? null : where.map(savedCondition);

export function savedRules(rules: DraftRule[]): Rule[] {
  return rules
    .filter(({ limited, allow }) => limited || allow.length > 0)
    .map(({ allow, allowedBefore, where, hide }) => ({
      // In the old order, so that unticking and ticking again is no change.
      allow: [...new Set([...allowedBefore.filter((name) => allow.includes(name)), ...allow])],
      where: where.map(savedCondition),
      hide: [...hide],
    }));
}

/** Ticks or unticks a permission in the grid. */
export function setAllowed(rules: DraftRule[], name: string, allowed: boolean) {
  if (!rules.some(({ limited }) => !limited)) rules.push(newRule(false));
  const plain = rules.filter(({ limited }) => !limited);
  for (const rule of plain) rule.allow = rule.allow.filter((other) => other !== name);
  if (!allowed) return;
  const homes = plain.filter(({ allowedBefore }) => allowedBefore.includes(name));
  for (const rule of homes.length ? homes : plain.slice(0, 1)) rule.allow.push(name);
}

export function readValue(text: string, { typed }: DraftCondition): Scalar {
  if (!typed) return text;
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

/** What a rule still lacks before it can be saved. */
export function missingPart({ allow, where, hide }: DraftRule): string | null {
  if (allow.length === 0) return 'a permission';
  if (where.length === 0 && hide.length === 0) return 'a condition or a hidden field';
  return where.some(unfinished) ? 'a field and a value in each condition' : null;
}

/** "region is North and team is one of A, B" */
export function describeConditions(where: Condition[]): string {
  const describe = (condition: Condition) =>
    `${condition.field} ${OPERATORS[condition.op]} ${valuesOf(condition).join(', ')}`;
  return where.map(describe).join(' and ');
}

/** "where region is ${user.region}, hiding phone" */
export function describeLimits({ where, hide }: Rule): string {
  return [
    ...(where.length ? [`where ${describeConditions(where)}`] : []),
    ...(hide.length ? [`hiding ${hide.join(', ')}`] : []),
  ].join(', ');
}

export const describeRule = (rule: Rule) =>
  `${rule.allow.join(', ')} ${describeLimits(rule)}`.trim();
