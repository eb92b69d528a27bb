/** The addresses in a pasted list, which may come from a mail program: `"Doe, Jo" <jo@example.org>; …`. */
export function addressesIn(text: string): string[] {
  const addresses = text
    .replace(/"[^"]*"\s*(?=<)/g, '')
    .split(/[,;\n]/)
    .flatMap((entry) => entry.match(/(?<=<)[^<>]+(?=>)/g) ?? entry.split(/\s+/));
  return [...new Set(addresses.map((address) => address.trim()).filter(Boolean))];
}
