/** The API key, for a server that wants one. It is kept for the life of the tab. */
import { byId } from '../widgets/dom.ts';

const STORED_AS = 'platoon-api-key';

/** Some browser settings make the storage throw. The key then lasts until the page is reloaded. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

let key = storage()?.getItem(STORED_AS);
let asking: Promise<void> | undefined;

export function hasKey(): boolean {
  return Boolean(key);
}

export function keyHeaders(): Record<string, string> {
  return key ? { authorization: `Bearer ${key}` } : {};
}

/** Calls that are refused together wait on one dialog. */
export function askForKey(): Promise<void> {
  asking ??= new Promise((resolve) => {
    const dialog = byId<HTMLDialogElement>('key-dialog');
    const input = byId<HTMLInputElement>('key');
    byId('key-refused').hidden = !key;
    input.value = '';
    // Nothing works without the key, so Escape does not get rid of the question.
    dialog.onclose = () => asking && !dialog.open && dialog.showModal();
    byId('key-form').onsubmit = (event) => {
      event.preventDefault();
      key = input.value.trim();
      storage()?.setItem(STORED_AS, key);
      asking = undefined;
      dialog.close();
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}
