const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text for XML or HTML, between tags or in double quotes. What XML cannot hold becomes the replacement character. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"\ufffe\uffff]|(?![\t\n\r])\p{Cc}/gu, (character) => ENTITIES[character] ?? '\ufffd');
}
