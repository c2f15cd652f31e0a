/** As much of Markdown as the tests of the docs need. */

const fenced = /^```(\w*)\n(.*?)^```$/gms;

export function codeBlocks(page: string) {
  return Array.from(page.matchAll(fenced), ([, language, text]) => ({ language, text }));
}

/** The targets of links and images, inline or by reference, that name no scheme. */
export function relativeLinks(page: string) {
  const prose = page.replace(fenced, '').replace(/`[^`\n]*`/g, '');
  const targets = Array.from(prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: (\S+)/gm), (match) => match[1] ?? match[2]);
  return targets.filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub gives to the headings. */
export function anchors(page: string) {
  const counts = new Map<string, number>();
  return Array.from(page.replace(fenced, '').matchAll(/^#+ (.*)$/gm), ([, title]) => {
    const name = title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    const earlier = counts.get(name) ?? 0;
    counts.set(name, earlier + 1);
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}
