// Naming a signed-in device from its user agent.

// In both lists the first match wins, since each browser also claims to be the ones after it.
const PROGRAMS: [RegExp, string][] = [
  [/^Rolebook\//, 'Rolebook app'],
  [/Edg(e|A|iOS)?\//, 'Edge'],
  [/OPR\//, 'Opera'],
  [/Firefox\/|FxiOS\//, 'Firefox'],
  [/Chrome\/|CriOS\//, 'Chrome'],
  [/Safari\//, 'Safari'],
];

const SYSTEMS: [RegExp, string][] = [
  [/iPhone/, 'iPhone'],
  [/iPad/, 'iPad'],
  [/Android/, 'Android'],
  [/CrOS/, 'ChromeOS'],
  [/windows/i, 'Windows'],
  [/mac ?os/i, 'macOS'],
  [/linux/i, 'Linux'],
];

/** A user agent in words: "Firefox on Windows". */
export function describeDevice(agent: string): string {
  const find = (known: [RegExp, string][]) => known.find(([pattern]) => pattern.test(agent))?.[1];
  const program =
    find(PROGRAMS) ?? (agent.replace(/^Mozilla.*/, 'A browser').split('/')[0] || 'Unknown device');
  const system = find(SYSTEMS);
  return system ? `${program} on ${system}` : program;
}
