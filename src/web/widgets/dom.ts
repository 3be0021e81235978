/** Builds elements. Strings always become text nodes, so no name from a map or a fleet is ever read as markup. */

export type Child = Node | string | false | null | undefined;
type Properties<E> = Partial<Omit<E, 'innerHTML' | 'outerHTML' | 'style'>>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => typeof child === 'string' || child instanceof Node));
}

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Gives an element a vehicle's colour, which the style sheets read. */
export function tint<E extends HTMLElement>(target: E, colour: string): E {
  target.style.setProperty('--colour', colour);
  return target;
}

export function button(label: string, onclick: () => void, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick }, label);
}

export function options(labels: Iterable<[value: string, label: string]>): HTMLOptionElement[] {
  return Array.from(labels, ([value, label]) => element('option', { value }, label));
}

const MESSAGES_SHOWN = 20;

export function messageList(messages: string[]): HTMLElement[] {
  const shown = messages.slice(0, MESSAGES_SHOWN);
  if (messages.length > shown.length) shown.push(`And ${messages.length - shown.length} more.`);
  return shown.map((message) => element('p', {}, message));
}

export interface Choice<Value> {
  element: HTMLElement;
  show(value: Value | undefined): void;
}

/** A row of radio buttons that looks like one switch. */
export function choice<Value extends string>(
  label: string,
  names: Record<Value, string>,
  choose: (value: Value) => void,
): Choice<Value> {
  const inputs = (Object.keys(names) as Value[]).map((value) =>
    element('input', { type: 'radio', name: label, value, onchange: () => choose(value) }),
  );
  const labels = inputs.map((input) => element('label', {}, input, names[input.value as Value]));
  return {
    element: element('div', { className: 'choice', role: 'radiogroup', ariaLabel: label }, ...labels),
    show(value: Value | undefined): void {
      for (const input of inputs) input.checked = input.value === value;
    },
  };
}

/** A switch between panes, each named by its id. The first is shown. */
export function tabs<Id extends string>(
  label: string,
  names: Record<Id, string>,
  shown?: (id: Id) => void,
): Choice<Id> {
  const ids = Object.keys(names) as Id[];
  const show = (chosen = ids[0]): void => {
    control.show(chosen);
    for (const id of ids) byId(id).hidden = id !== chosen;
    shown?.(chosen);
  };
  const control = choice(label, names, show);
  show();
  return { element: control.element, show };
}

let toastTimer = 0;

export function toast(message: string): void {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => fill(byId('toast')), 5000);
}
