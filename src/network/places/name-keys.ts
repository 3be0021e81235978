/** Names as they are compared: with no case, accents or punctuation, and under the shorter forms that people write. */

const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', ł: 'l', ø: 'o', đ: 'd', ð: 'd', æ: 'ae', œ: 'oe', ı: 'i' };
const SPELLED_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ø: 'oe', å: 'aa' };

export function nameKey(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f'’ʼ`]/g, '')
    .replace(/[ßłøđðæœı]/g, (letter) => PLAIN_LETTERS[letter])
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, ' ')
    .replace(/(?<=^| )(saint|sankt|sint)(?= )/g, 'st')
    .trim();
}

/** What tells a town from its namesakes, as in Frankfurt am Main, Halle (Saale) or Desenzano del Garda. */
const TAIL =
  /(\s*[(/,]|[ -](am|an|im|in|bei|ob|vor|aan|op|sur|sous|en|di|del|della|sul|sulla|al|nad|pod|on|upon)[ -]| (nell|sull|dell|d)['’]).*/;
/** City, town and county, in Chinese. */
const RANK = /(?<=\p{sc=Han}{2})[市镇县]$/u;

/** Every key under which a name is found. The first is its own. */
export function keysOf(name: string): string[] {
  const forms = [name, name.replace(TAIL, '').replace(RANK, '')].map((form) => form.normalize().toLowerCase());
  const spelledOut = forms.map((form) => form.replace(/[äöüøå]/g, (letter) => SPELLED_OUT[letter]));
  return [...new Set([...forms, ...spelledOut].map(nameKey))].filter(Boolean);
}
