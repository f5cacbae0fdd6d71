import { expect, test } from 'vitest';
import { parseCondition } from '../../../../runtime/smf/query/condition.js';
import { esyctl } from '../../../support/commands.js';
import { scratch } from '../../../support/scratch.js';

test.each([
  ['A=x', 'eq', 'x', 'x'],
  ['A==x', 'eq', '=x', 'x'],
  [' A = x ', 'eq', ' x ', 'x'],
  ['A=<x>', 'eq', '<x>', '<x>'],
  ['A<>x', 'ne', 'x', 'x'],
  ['A>=', 'ge', '', ''],
])('%j is %s, with %j for a view and %j for records', (condition, operator, literal, trimmed) => {
  expect(parseCondition(condition, 'literal')).toMatchObject({ name: 'A', operator, text: literal });
  expect(parseCondition(condition, 'trimmed')).toMatchObject({ name: 'A', operator, text: trimmed });
});

test('find takes a number in hexadecimal, as --where does', async () => {
  const search = [
    'find',
    'accounting',
    'dsname=D',
    '--dataset',
    'D=docs/examples/synthetic-jobs.smf',
    '--home',
    scratch(),
  ];
  const shown = ['--select', 'recordType', '--limit', '1', '--format', 'jsonl'];
  const { stdout, stderr } = await esyctl([...search, 'fileId=SEQ', 'recordType=0x1E', ...shown]);
  expect(stdout, stderr).toBe('{"recordType":30}\n');
});
