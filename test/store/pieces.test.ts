import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromPieces, toPieces } from '../../src/store/maps/pieces.ts';

async function* later(pieces) {
  yield* pieces;
}

test('any nesting of JSON and typed arrays comes back the same, in pieces of any size', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.double().map((number) => number + 0),
      fc.constantFrom(null, true, Infinity, -Infinity, Number.NaN),
      fc.uint8Array(),
      fc.int32Array().map((array) => array.subarray(1)),
      fc.float64Array(),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.record({ a: tie('value'), b: tie('value') }, { noNullPrototype: true }),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(value, fc.integer({ min: 1, max: 64 }), async (data, size) => {
      expect(await fromPieces(later(toPieces(data, size)))).toEqual(data);
    }),
    { seed: 1 },
  );
});

test('an array comes back once, in shared memory of its own', async () => {
  const twice = Uint16Array.of(1, 2, 3);
  const back = await fromPieces(later(toPieces({ odd: Uint8Array.of(1), a: twice, b: [twice] }, 5)));
  expect(back.a).toBe(back.b[0]);
  expect(back.a.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(back.a.buffer.byteLength).toBe(6);
});

test('too few pieces give nothing, never a part', async () => {
  const pieces = [...toPieces({ array: new Float64Array(10) }, 16)];
  for (let count = 0; count < pieces.length; count++) {
    expect(await fromPieces(later(pieces.slice(0, count)))).toBeUndefined();
  }
});
