import { inspect } from 'node:util';
import { buildArchive } from 'esy-views/archive';
import { Archive } from 'esy-views/views';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const ID = 'S.200810.103915';
const call = (name, fields = {}) => ({ function: name, ...fields });
const PARAMETERS = {
  parCns: 'NO',
  parRestart: 'NO',
  parUnload: 'YES',
  parOperator: 'YES',
  parWrchk: 'YES',
  parSnr: 'NO',
  parDestroy: 'YES',
  parCatid: 'YES',
  parStream: 'YES',
  parOls: 'YES',
};

const CASES = [
  [[call('FILES')], ['FILES']],
  [
    [call('FILES', { fileArray: ['a.', 'THRU=M', '$u.G(+1)', 'RENAME=X'], exceptFileArray: ['B', 'THRU=C'] })],
    ['FILES NAME=(A.,THRU=M,$U.G(+1),RENAME=X),EXCEPT=(B,THRU=C)'],
  ],
  [
    [
      call('FILES', { fileArray: ['A.'], exceptFileArray: ['A.B'] }),
      call('FILESC', { exceptFileArray: ['A.C'] }),
      call('FILESC', { fileArray: ['D'] }),
    ],
    ['FILES NAME=(A.),EXCEPT=(A.B,A.C),NAME=(D)'],
  ],
  [
    [
      call('JOBVAR', { jobVariableArray: ['J.'], exceptJobVariableArray: ['J.X'] }),
      call('JOBVARC', { jobVariableArray: ['K'] }),
    ],
    ['JOBVAR NAME=(J.),EXCEPT=(J.X),NAME=(K)'],
  ],
  [
    [call('FILES', { fileArray: [':C:'], ...PARAMETERS }), call('STATUS', { parCns: 'YES' })],
    [
      'PARAM CNS=NO,RESTART=NO,UNLOAD=YES,OPERATOR=YES,WRCHK=YES,SNR=NO,DESTROY=YES,CATID=YES,STREAM=YES,OLS=YES',
      'FILES NAME=(:C:)',
      'STATUS',
    ],
  ],
  [
    [
      call('STATUS', { node: 148, nodeName: 'X' }),
      call('STATUS', { parUnload: 'YES', statusType: 'ACTIVE', statusUser: 'anna' }),
      call('CLOSE'),
    ],
    ['STATUS', 'STATUS TYPE=ACTIVE,USER=ANNA'],
  ],
  [[call('SAVE')], ['SAVE DIRECTORY=NONE,SAVE-ACL=NO']],
  [
    [
      call('SAVE', {
        directory: 'D1',
        newDirectory: 'YES',
        saveDirectory: 'YES',
        backupType: 'B',
        changed: 'YES,20',
        daysUnused: 0,
        catOnly: 'NO',
        saveAcl: 'YES',
        erase: 'ALLCNP',
        retentionPeriod: 30,
        tapes: 'POOL',
        now: '60',
      }),
    ],
    [
      'SAVE DIRECTORY=D1,NEW,DIRSAVE=YES,BACKUP=B,CHANGED=YES,20,UNUSED=0,CATONLY=NO,SAVE-ACL=YES,ERASE=ALLPCNS,RETPD=30,TAPES=POOL,NOW=NO,TIME=60',
    ],
  ],
  [
    [
      call('EXPORT', {
        continue: 'SVID,VSN-LIST',
        saveId: ID,
        continueVolserArray: ['T1', 'T2'],
        compress: 'YES',
        tapeBlockSize: 15,
        drives: 2,
        savePassword: 'ab',
        passwordArray: ["X'c1'", '-5', "C'A,B'"],
        tapes: 'VSN-LIST',
        volserArray: ['T3'],
      }),
    ],
    [
      `EXPORT CONTINUE=${ID},(T1,T2),COMPRESS=YES,BLOCK-SIZE=15,DRIVES=2,SVPASS=C'ab',PASSWORD=(X'C1',-5,X'C16BC2'),TAPES=(T3)`,
    ],
  ],
  [
    [call('RESTORE', { directory: 'D1', fromOption: 'LATEST,STATE', replace: 'YES', now: '60' })],
    ['RESTORE DIRECTORY=D1,FROM=LATEST,STATE,REPLACE=YES,NOW=NO,TIME=60'],
  ],
  [
    [call('RESTORE', { fromOption: 'SVID,STATE,200101.120000', saveId: ID, space: 'KEEP' })],
    [`RESTORE DIRECTORY=NONE,FROM=${ID},STATE,200101.120000,SPACE=KEEP`],
  ],
  [[call('IMPORT', { volserArray: ['T1'], list: 'BOTH,ALL' })], ['IMPORT FROM=(T1),CONVERSION=NO,LIST=BOTH,ALL']],
  [
    [call('IMPORT', { fromOption: 'SVID', saveId: ID, directory: 'D1', conversion: 'STD' })],
    [`IMPORT DIRECTORY=D1,FROM=${ID},CONVERSION=STD`],
  ],
  [
    [call('LIST', { fromOption: 'SVID,VSN-LIST', saveId: ID, volserArray: ['T1'], now: 'NO' })],
    [`LIST FROM=${ID},(T1),NOW=NO`],
  ],
  [
    [
      call('INQUIRE', {
        directory: 'D1',
        svOption: 'ALL',
        fileArray: ['A'],
        jobVariableArray: ['J'],
        inquirePoolOption: 'POOL,AVAILABLE',
        passwordArray: ['A', 'B'],
      }),
    ],
    ["INQUIRE DIRECTORY=D1,SV=ALL,FILES=(A),JOBVAR=(J),POOL=AVAILABLE,PASSWORD=(C'A')"],
  ],
  [
    [
      call('POOL', {
        directory: 'D1',
        newDirectory: 'YES',
        poolOperation: 'ADD',
        volserArray: ['TAPE01', 'TAPE02'],
        device: 'TAPE-C4',
      }),
    ],
    ['POOL DIRECTORY=D1,NEW,ADD=(TAPE01,TAPE02),DEVICE=TAPE-C4'],
  ],
  [
    [call('PURGE', { directory: 'D1', svOption: `(${ID})`, forcePurge: 'YES' })],
    [`PURGE DIRECTORY=D1,SV=(${ID}),FORCE=YES`],
  ],
  [
    [call('PROCESS', { saveId: 'L.200810.103915' }), call('DELETE', { saveId: 'A.200810.103915' })],
    ['PROCESS SAVE-ID=L.200810.103915', 'DELETE SAVE-ID=A.200810.103915'],
  ],
  [[call('EXPORT', { share: 'NO', tapes: 'OPERATOR' })], ['EXPORT SHARE=NO,TAPES=OPERATOR']],
];

test.each(CASES)('the calls %j give their statements', (calls, statements) => {
  expect(buildArchive(calls).statements).toEqual([...statements, 'END']);
});

test('the table of statements uses every function and every input', () => {
  const calls = CASES.flatMap(([own]) => own);
  expect([...new Set(calls.map((it) => it.function))].sort()).toEqual(Archive.fields.function.values.toSorted());
  expect([...new Set(calls.flatMap(Object.keys))].sort()).toEqual(
    Object.keys(Archive.fields)
      .filter((it) => Archive.fields[it].descriptor)
      .sort(),
  );
});

test.each([
  [[{}], 600],
  [[call('CLOSE')], 750],
  [[call('STATUS'), call('CLOSE'), call('STATUS')], 750],
  [[call('FILESC', { fileArray: ['A'] })], 750],
  [[call('JOBVAR'), call('FILESC', { fileArray: ['A'] })], 750],
  [[call('FILES', { fileArray: ['A'] }), call('SAVE'), call('FILESC', { fileArray: ['A'] })], 750],
  ...[['THRU=A'], ['A', 'THRU=B', 'RENAME=C'], ['A.', 'RENAME=B']].map((fileArray) => [
    [call('FILES', { fileArray })],
    750,
  ]),
  [[call('FILES', { exceptFileArray: ['A', 'RENAME=B'] })], 750],
  ...['A),EXCEPT=(B', 'A\nEND', 'A B', 'A*', ':C:$U.X', 'A'.repeat(62)].map((name) => [
    [call('FILES', { fileArray: [name] })],
    565,
  ]),
  ...['A,B', 'A(*1)'].map((name) => [[call('JOBVAR', { jobVariableArray: [name] })], 756]),
  [[call('FILES', { fileArray: ['A', 'RENAME=:C:B'] }), call('SAVE')], 565],
  [[call('FILES', { fileArray: ['A', 'RENAME=B'] }), call('EXPORT', { directory: 'D' })], 750],
  [[call('SAVE', { directory: 'D,NEW' })], 565],
  ...[
    { replace: 'YES' },
    { newDirectory: 'YES' },
    { continue: 'SVID' },
    { continue: 'VSN-LIST', continueVolserArray: ['A'], saveId: ID },
    { tapes: 'VSN-LIST' },
    { tapes: 'POOL', volserArray: ['A'] },
    { volserArray: ['../A'] },
    { device: 'A,B=C' },
    { tapeBlockSize: 16 },
    { daysUnused: -1 },
    { now: '0' },
    { savePassword: "C'A'B'" },
    { saveId: 'L.200810.103915' },
  ].map((fields) => [[call('SAVE', fields)], 750]),
  [[call('RESTORE', { fromOption: 'SVID' })], 750],
  [[call('RESTORE', { fromOption: '200230.120000' })], 750],
  [[call('IMPORT', { directory: 'NONE' })], 750],
  [[call('POOL', { directory: 'D1' })], 750],
  [[call('PURGE', { svOption: 'OBS,FORCE=YES' })], 750],
  [[call('PROCESS', { saveId: ID })], 750],
])('the builder refuses %j with %i', (calls, code) => {
  expect(() => buildArchive(calls)).toThrow(expect.objectContaining({ name: 'ViewError', code }));
});

test('a plan does not give its passwords away', () => {
  const { plan } = buildArchive([call('SAVE', { savePassword: 'HUSH', passwordArray: ['HUSH'] })]);
  expect(plan.steps).toMatchObject([{ function: 'SAVE' }]);
  expect(JSON.stringify(plan) + inspect(plan, { depth: 9, showHidden: true })).not.toContain('HUSH');
});

/** The keywords at the top level of each statement. It fails on a bracket or quote that is left open. */
function skeleton(statements) {
  return statements
    .join('\n')
    .split(/[\n\r\u0085\u2028]/)
    .map((line) => {
      let flat = line.replace(/[CX]'[\w$#@]*'/g, 'P');
      while (/\([^()]*\)/.test(flat)) flat = flat.replace(/\([^()]*\)/g, 'L');
      expect(flat).toMatch(/^[A-Z]+(?: [\w$#@.:,=-]+)?$/);
      return flat.replace(/=[^,]*/g, '=');
    });
}

test('no value that is accepted can add an operand or a statement', () => {
  const places = [
    ['FILES', 'fileArray', ['A']],
    ['FILES', 'exceptFileArray', ['A']],
    ['JOBVAR', 'jobVariableArray', ['A']],
    ['INQUIRE', 'fileArray', ['A']],
    ['SAVE', 'volserArray', ['A']],
    ['SAVE', 'continueVolserArray', ['A']],
    ['SAVE', 'passwordArray', ['A']],
    ['SAVE', 'savePassword', 'A'],
    ['SAVE', 'directory', 'A'],
    ['SAVE', 'device', 'A'],
    ['SAVE', 'saveId', ID],
    ['PURGE', 'svOption', ID],
    ['STATUS', 'statusUser', 'A'],
  ];
  const piece = fc.constantFrom(
    'A',
    'b',
    '1',
    ID,
    ...',()=\'" ;/\\*$:.-\n\r\t\0\u2028',
    'END',
    'NEW',
    'THRU=',
    'ERASE=ALL',
    "C'",
    '(*1)',
  );
  let accepted = 0;
  fc.assert(
    fc.property(
      fc.constantFrom(...places),
      fc.array(piece, { minLength: 1, maxLength: 4 }),
      ([name, property, plain], pieces) => {
        const text = pieces.join('');
        fc.pre(text.replaceAll(' ', '') !== '');
        let statements;
        try {
          ({ statements } = buildArchive([call(name, { [property]: Array.isArray(plain) ? [text] : text })]));
        } catch (error) {
          expect([565, 750, 756]).toContain(error.code);
          return;
        }
        accepted++;
        expect(skeleton(statements)).toEqual(skeleton(buildArchive([call(name, { [property]: plain })]).statements));
      },
    ),
    { numRuns: 15_000 },
  );
  expect(accepted).toBeGreaterThan(500);
});
