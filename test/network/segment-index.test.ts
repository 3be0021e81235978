import { expect, test } from 'vitest';
import { type Box, buildSegmentIndex, segmentsAt } from '../../src/network/segment-index.ts';
import { sharedIndexes } from '../../src/threads.ts';
import { randomNetwork } from '../support/random-network.ts';
import { seededRandom } from '../support/random-numbers.ts';

test.each([1, 2, 3])('the index finds the segments whose boxes meet a box, and no others (seed %i)', (seed) => {
  const { roads } = randomNetwork(seed, { size: 9 });
  const map = { roads, segments: buildSegmentIndex(roads) };
  const boxOf = (first: number, end: number): Box => {
    const [lons, lats] = [0, 1].map((axis) =>
      roads.points.subarray(2 * first, 2 * end).filter((_, at) => at % 2 === axis),
    );
    return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
  };
  const boxes = Array.from(roads.segmentLengthM, (_, s) =>
    boxOf(roads.segmentFirstPoint[s], roads.segmentFirstPoint[s + 1]),
  );
  const random = seededRandom(seed);
  for (let round = 0; round < 100; round++) {
    const first = random.int(roads.points.length / 2);
    const box = boxOf(first, first + 1 + random.int(20));
    const meets = (own: Box) => own[0] <= box[2] && own[1] <= box[3] && own[2] >= box[0] && own[3] >= box[1];
    expect(segmentsAt(map, box).sort((a, b) => a - b)).toEqual([...boxes.keys()].filter((s) => meets(boxes[s])));
  }
});

test('indexes take two bytes only where those hold them', () => {
  const stored = (length: number) => sharedIndexes(Uint32Array.of(length - 1), new Array(length));
  expect([stored(65_536), stored(65_537)]).toEqual([Uint16Array.of(65_535), Uint32Array.of(65_536)]);
});
