import { formatDiagnostic, render } from 'esy-views/generator';
import { expect, test } from 'vitest';
import { entry, page } from '../../../support/pages.js';
import { scratch } from '../../../support/scratch.js';
import { FUNCTIONS, pageWithDescription, pageWithRemark } from '../../../support/sentences.js';

const withRows = (...fields) => page({ fields });
const withRest = (rest) => page({ rest });
const withValues = (rows, prose = '') => withRest(entry('QUEUE', 'A8', `${prose}\n\nValue|Explanation\n${rows}`));
const tableFor = (system, row) =>
  `Additional Fields Supported for ${system}\n\nDictionary Field Name|F/L|Mu|DE|Remarks\n${row}\n\n`;

async function messagesOf(text, errata) {
  const cwd = scratch({ 'page.md': text, 'errata.json': JSON.stringify({ errata }) });
  const { diagnostics } = await render({ cwd, pages: 'page.md', errata: 'errata.json' });
  return diagnostics.map(formatDiagnostic);
}

test.each([
  ['is A9 here', withRest(entry('QUEUE', 'A9', ''))],
  ['is M/3 here', withRest(tableFor('OS/390', 'QUEUE|A8|M/3|D|'))],
  ['is no descriptor here', withRest(tableFor('OS/390', 'QUEUE|A8|||'))],
  ['is on OS/390 here', withRest(entry('QUEUE', 'A8', '', 'OS/390'))],
  ['listed a second time', withRows('QUEUE|A8||D|', 'QUEUE|A8||D|')],
  ['listed a second time', page({ systems: '', fields: ['QUEUE|A8||D|', 'QUEUE|A8||D|'] })],
  ['leave it no system', withRest(tableFor('OS/390', 'FORM|A8||D|Not for z/OS.'))],
  ['using the remark', withRest(tableFor('OS/390', 'FORM|A8||D|BS2000 only.'))],
  ['Did you mean QUEUE?', withRest(entry('QUEU', 'A8', ''))],
  ['stands in no field table', withRest(entry('COPIES', 'N3', ''))],
  ['not the name of one field', withRest(entry('TOKEN-1 - TOKEN-3', 'A8', 'Words.'))],
  ['in camelCase', withRows('LINE-1|A8||D|', 'LINE1|A8||D|')],
  ['unknown count', withRows('QUEUE|A8|M|D|')],
  ['none were found', withRest(entry('QUEUE', 'A8', 'Possible values:'))],
  ['has the defaults', withValues('AA|Default.\nBB|Default.')],
  ['misspells the word', withValues('AA|Defualt.\nBB|x')],
  ['may confine it', withValues('AA|z/OS onyl.\nBB|x')],
  ['cannot hold "MUCH', withValues('MUCH-TOO-LONG|x\nAA|x')],
  ['none of its values', withValues('AA|x', 'Default is CC.')],
  ['cannot hold its default', withRows('QUEUE|A2||D|Default is LONG.')],
  ['where the field does not exist', withValues('AA|z/VSE only.\nBB|x')],
  ['one number of its own', withRows('NODE|A8||D|')],
  ['one text of its own', withRows('ERROR-TEXT|A58|M/2||')],
  ['"functions": ["START"]', pageWithRemark('Relevant for function STAT.')],
  ['"functions": []', pageWithRemark('Relevant for function EJECT.')],
  ['"required": [{ "functions": ["START", "LIST"] }]', pageWithRemark('Required for functions STRT and LIST.')],
  ['"required": false', pageWithRemark('Required for function EJECT if it jams.')],
  ['is not understood', pageWithRemark('Relevant for function START, default width: 72 columns.')],
  ['is not understood', pageWithRemark('Requird for function EJECT.')],
  ['may be left out', pageWithRemark('Required. Optional.')],
  ['allows a call without it', withRows('QUEUE|A8||D|Required.', 'FORM|A8||D|Required if no QUEUE is given.')],
  ['a part of the description', pageWithDescription('A name. It has letters. z/OS only. It is short.')],
  ['stands in neither', withRest('## Notes\n\nQUEUE is required.')],
  ['belongs to no field', withRest('All fields are required.')],
  ['is used for nothing.', withRest('## Limits\n\nLimit|Size\nPages|9\nLines|99')],
  ['but its description', pageWithDescription('Sizes:\n\nPaper|Width|Height\nsmall one|1|2\nlarge one|3|4')],
  ['needs a row Statement', page({ statement: 'READ' })],
  ['Did you mean PROCESS too?', page({ statement: 'FIND / PROCES' })],
  ['suggests a parameter', withRows('COMMAND|A80||D|')],
  ['suggests an input', withRows('TRAY|A8|||Specify a tray.')],
  ['a call of another kind', withRows('FUNCTION|A8||D|Required on the final call.', 'LINE|A80||D|Required.')],
  [
    'which the view does not.',
    page({ statement: 'PROCESS', fields: ['FUNCTION|A8||D|'], rest: FUNCTIONS }),
    [{ view: 'PRINTER', field: 'FUNCTION', takes: { LIST: 'FIND' }, reason: 'It gives rows.' }],
  ],
])('the message with %j shows an erratum that ends it', async (words, text, earlier = []) => {
  const messages = await messagesOf(text, earlier);
  expect(messages).toEqual([expect.stringContaining(words)]);
  const [, shown] = messages[0].split('errata.json: ');
  expect(await messagesOf(text, [...earlier, JSON.parse(shown)])).toEqual([]);
});
