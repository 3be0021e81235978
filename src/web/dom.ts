/** Builds elements. Strings always become text nodes, so no name from a map or a fleet is ever read as markup. */

type Child = Node | string | false | null | undefined;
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

export interface Choice<Value> {
  element: HTMLElement;
  show(value: Value | undefined): void;
}

/** A row of radio buttons that looks like one switch. */
export function choice<Value extends string>(
  label: string,
  options: Record<Value, string>,
  choose: (value: Value) => void,
): Choice<Value> {
  const inputs = (Object.keys(options) as Value[]).map((value) =>
    element('input', { type: 'radio', name: label, value, onchange: () => choose(value) }),
  );
  const labels = inputs.map((input) => element('label', {}, input, options[input.value as Value]));
  return {
    element: element('div', { className: 'choice', role: 'radiogroup', ariaLabel: label }, ...labels),
    show(value: Value | undefined): void {
      for (const input of inputs) input.checked = input.value === value;
    },
  };
}

let toastTimer = 0;

export function toast(message: string): void {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => fill(byId('toast')), 5000);
}
