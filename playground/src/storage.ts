// A browser may refuse storage. Edits then last as long as the page does.
const kept = new Map<string, string>();

export function recall(key: string): string | undefined {
  try {
    return kept.get(key) ?? localStorage.getItem(`molholes:${key}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string): void {
  kept.set(key, value);
  try {
    localStorage.setItem(`molholes:${key}`, value);
  } catch (error) {
    console.warn("Edits will not survive a reload:", error);
  }
}
