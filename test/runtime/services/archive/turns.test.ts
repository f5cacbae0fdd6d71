// A far side answers the question for a sign of life only when its event loop runs.
import { expect, onTestFinished, test, vi } from 'vitest';
import { select } from '../../../../runtime/services/archive/local/selection.js';

test.each([
  ['many names', 50, 1],
  ['many files', 1, 50],
])('a selection of %s lets the event loop run', async (_, ruleCount, fileCount) => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 5));
  onTestFinished(() => clock.mockRestore());
  const place = { catid: 'A', user: 'ANNA' };
  const files = Array.from({ length: fileCount }, (_, n) => ({ file: { ...place, name: `F.${n}` } }));
  const rule = { ...place, shelf: 'pubsets', except: [] };
  const rules = [...Array(ruleCount - 1).fill({ ...rule, from: 'NONE.' }), { ...rule, from: 'F.' }];
  let hasRun = false;
  setImmediate(() => (hasRun = true));
  expect(await select({ user: 'ANNA' }, rules, () => files, 'here')).toHaveLength(fileCount);
  expect(hasRun).toBe(true);
});
