/** Form controls for the fields of a request. An empty control means the field's default. */
import { choice, element } from '../dom.ts';
import { isPosition } from '../link.ts';
import type { Position } from '../state.ts';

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
    input.oninput = () => input.setCustomValidity('');
    input.onchange = () => {
      try {
        if (!input.validity.badInput) change(read(input.value.trim(), shown));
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
        const text = value === undefined || value === null ? '' : write(value);
        if (input.value !== text) input.value = text;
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

export function positionField(label: string): Field<Position> {
  const write = (position: Position): string => position.map((degrees) => +degrees.toFixed(5)).join(', ');
  return textField(label, {}, write, (text) => {
    const position = text.split(/[\s,;]+/).map((part) => (part ? Number(part) : Number.NaN));
    if (!isPosition(position)) throw new Error('Write longitude, latitude, such as 9.19, 45.46.');
    return position;
  });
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
  options: Record<Value, string>,
  byDefault?: NoInfer<Value>,
): Field<Value> {
  return (change) => {
    const control = choice(label, options, change);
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

/** Any number of the options. Each has a label, and may have a longer explanation. */
export function setField<Value extends string>(
  label: string,
  options: { value: Value; label: string; title?: string }[],
): Field<Value[]> {
  return (change) => {
    const onchange = (): void => change(options.filter((_, index) => inputs[index].checked).map(({ value }) => value));
    const inputs = options.map(() => element('input', { type: 'checkbox', onchange }));
    const chips = options.map(({ title = '', label }, index) => element('label', { title }, inputs[index], label));
    const group = element('div', { className: 'chips', role: 'group', ariaLabel: label }, ...chips);
    return {
      element: element('div', { className: 'field wide' }, label, group),
      show(values: Value[] = []): void {
        for (const [index, { value }] of options.entries()) inputs[index].checked = values.includes(value);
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
