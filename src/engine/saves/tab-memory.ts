const KEY = 'chunkwright worlds';
/** A page may have several engines. */
const MAX_IDS = 8;

/** The ids of the worlds that this tab had open, so that a reload does not come back in another tab's. */
export function worldsOfThisTab(): string[] {
  try {
    return [...JSON.parse(sessionStorage.getItem(KEY) ?? '[]')];
  } catch {
    return [];
  }
}

export function noteWorldOfThisTab(id: string | undefined, previous: string | undefined): void {
  const others = worldsOfThisTab().filter((other) => other !== previous && other !== id);
  try {
    sessionStorage.setItem(KEY, JSON.stringify([...others, ...(id ? [id] : [])].slice(-MAX_IDS)));
  } catch {
    // Without it, a reload opens the world that was opened last in any tab.
  }
}
