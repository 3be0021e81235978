/** Form controls for the fields of a request. An empty control means the field's default. */

import { covers, isPosition, type Position, type Where } from '../model/request.ts';
import { state } from '../model/state.ts';
import { choice, element, options } from './dom.ts';
import { suggestPlaces } from './place-search.ts';

export interface Control<Value> {
  element: HTMLElement;
  show(value: Value | undefined): void;
}

/** Makes a control that reports each finished edit. */
export type Field<Value> = (change: (value: Value | undefined) => void) => Control<Value>;

/** `read` throws a sentence for text that it cannot take. */
function textField<Value>(
  label: string,
  properties: Partial<Pick<HTMLInputElement, 'type' | 'step' | 'placeholder' | 'className'>>,
  write: (value: Value) => string,
  read: (text: string, old: Value | undefined) => Value | undefined,
): Field<Value> {
  return (change) => {
    const { className = '', ...rest } = properties;
    const input = element('input', { className: 'entry', autocomplete: 'off', spellcheck: false, ...rest });
    let shown: Value | undefined;
    const textOf = (value: Value | undefined): string => (value === undefined || value === null ? '' : write(value));
    input.oninput = () => input.setCustomValidity('');
    input.onchange = () => {
      try {
        const text = input.value.trim();
        // A figure is rounded for showing, which must not count as an edit.
        if (!input.validity.badInput && text !== textOf(shown)) change(read(text, shown));
      } catch (error) {
        input.setCustomValidity((error as Error).message);
      }
      input.reportValidity();
    };
    return {
      element: element('label', { className: `field ${className}` }, label, input),
      show(value: Value | undefined): void {
        // A plan that arrives while someone types must not undo the typing.
        if (value === shown && document.activeElement === input) return;
        shown = value;
        if (input.value !== textOf(value)) input.value = textOf(value);
        input.setCustomValidity('');
      },
    };
  };
}

export function nameField(label: string): Field<string> {
  return textField(label, {}, String, (text) => {
    if (!text) throw new Error('Give the vehicle a name.');
    return text;
  });
}

export function numberField(label: string, placeholder = 'default'): Field<number> {
  return textField(label, { type: 'number', step: 'any', placeholder }, String, (text) => (text ? +text : undefined));
}

export function labelField(label: string, placeholder: string): Field<string> {
  return textField(label, { placeholder }, String, (text) => text || undefined);
}

/** Seconds, which are entered in a larger unit. */
export function durationField(label: string, unitS: number, placeholder = 'default'): Field<number> {
  const write = (seconds: number): string => `${+(seconds / unitS).toFixed(3)}`;
  const read = (text: string): number | undefined => (text ? Math.round(+text * unitS) : undefined);
  return textField(label, { type: 'number', step: 'any', placeholder }, write, read);
}

function writeWhere(where: Where): string {
  return typeof where === 'string' ? where : where.map((degrees) => +degrees.toFixed(5)).join(', ');
}

function readWhere(text: string, old: Where | undefined): Where | undefined {
  if (/\p{L}/u.test(text)) return text;
  if (!text && old === undefined) return undefined;
  const position = text.split(/[\s,;]+/).map((part) => (part ? Number(part) : Number.NaN));
  if (!isPosition(position)) throw new Error('Write a place’s name, or longitude, latitude, such as 9.19, 45.46.');
  // Web maps copy a position with its latitude first.
  const { map } = state;
  const swapped: Position = [position[1], position[0]];
  return map && !covers(map, position) && covers(map, swapped) ? swapped : position;
}

/** A suggestion that a request cannot name is reported as a position, with its name. */
export function placeField(label: string, change: (where: Where, name?: string) => void): Control<Where> {
  const field = textField(label, { placeholder: 'Town, or lon, lat' }, writeWhere, readWhere);
  const control = field((where) => where !== undefined && change(where));
  const input = control.element.querySelector('input') as HTMLInputElement;
  input.ariaLabel = label;
  suggestPlaces(input, false, ({ name, at, isKnownByName }) => {
    input.value = writeWhere(isKnownByName ? name : at);
    if (isKnownByName) change(name);
    else change(at, name);
  });
  return control;
}

export function selectField<Value extends string>(label: string, labels: Record<Value, string>): Field<Value> {
  return (change) => {
    const select = element('select', { ariaLabel: label }, ...options(Object.entries<string>(labels)));
    select.onchange = () => change((select.value || undefined) as Value | undefined);
    return {
      element: element('label', { className: 'field' }, label, select),
      show(value: Value | undefined): void {
        if (value && ![...select.options].some((known) => known.value === value))
          select.append(...options([[value, value]]));
        select.value = value ?? '';
      },
    };
  };
}

/** The control has no place for a time's offset, so an edit keeps the one that was there. */
export function timeField(label: string): Field<string> {
  const parts = (time = ''): string[] => /^(.{10}.[\d:]*)(?:[.,]\d+)?(.*)$/.exec(time)?.slice(1) ?? ['', ''];
  return textField(
    label,
    { type: 'datetime-local', className: 'wide' },
    (time: string) => parts(time)[0].replace(/^(.{10}).(\d\d:\d\d)(:00$)?/, '$1T$2'),
    (text, old) => (text ? text + parts(old)[1] : undefined),
  );
}

export function choiceField<Value extends string>(
  label: string,
  labels: Record<Value, string>,
  byDefault?: NoInfer<Value>,
): Field<Value> {
  return (change) => {
    const control = choice(label, labels, change);
    return {
      element: element('div', { className: 'field' }, label, control.element),
      show: (value) => control.show(value ?? byDefault),
    };
  };
}

export function flagField(label: string, byDefault: boolean): Field<boolean> {
  return (change) => {
    const input = element('input', { type: 'checkbox', onchange: () => change(input.checked) });
    return {
      element: element('label', { className: 'flag' }, input, label),
      show(value: boolean | undefined): void {
        input.checked = value ?? byDefault;
      },
    };
  };
}

/** Any number of the members. Each has a label, and may have a longer explanation. */
export function setField<Value extends string>(
  label: string,
  members: { value: Value; label: string; title?: string }[],
): Field<Value[]> {
  return (change) => {
    const onchange = (): void => change(members.filter((_, index) => inputs[index].checked).map(({ value }) => value));
    const inputs = members.map(() => element('input', { type: 'checkbox', onchange }));
    const chips = members.map(({ title = '', label }, index) => element('label', { title }, inputs[index], label));
    const group = element('div', { className: 'chips', role: 'group', ariaLabel: label }, ...chips);
    return {
      element: element('div', { className: 'field wide' }, label, group),
      show(values: Value[] = []): void {
        for (const [index, { value }] of members.entries()) inputs[index].checked = values.includes(value);
      },
    };
  };
}

/** A share from 0 to 1. */
export function shareField(symbol: string, label: string): Field<number> {
  return (change) => {
    const figure = element('span', { className: 'figure' });
    const input = element('input', {
      type: 'range',
      min: '0',
      max: '1',
      step: '0.01',
      ariaLabel: `${symbol}: ${label}`,
    });
    input.oninput = () => change(input.valueAsNumber);
    const caption = element('span', {}, element('b', {}, symbol), ` ${label}`);
    return {
      element: element('label', { className: 'field share' }, caption, figure, input),
      show(value: number | undefined): void {
        if (typeof value !== 'number') return;
        input.value = `${value}`;
        figure.textContent = value.toFixed(2);
      },
    };
  };
}
