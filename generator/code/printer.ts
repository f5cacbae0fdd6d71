// Prints TypeScript declarations with ts-morph.
import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';

// `require` spares Node the scan for named exports that importing a CommonJS package costs, which here is 70 ms.
const { IndentationText, NewLineKind, Project, QuoteKind, StructureKind, VariableDeclarationKind } = createRequire(
  import.meta.url,
)('ts-morph') as typeof TsMorph;

export { StructureKind, VariableDeclarationKind };

const project = new Project({
  useInMemoryFileSystem: true,
  skipLoadingLibFiles: true,
  manipulationSettings: {
    indentationText: IndentationText.TwoSpaces,
    newLineKind: NewLineKind.LineFeed,
    quoteKind: QuoteKind.Single,
  },
});

/** This ends a line for TypeScript, but not for ts-morph's writer. In page text, `printable` escapes it. */
const LINE_SEPARATOR = '\u2028';

/** Keeps the indentation of code that is already laid out. ts-morph would add a level to every line but the first. */
export function verbatim(code: string): string {
  return code.replaceAll('\n', LINE_SEPARATOR);
}

/** This is thrown to stop ts-morph after printing. It would go on to parse the text, which takes longer still. */
const STOP_AFTER_PRINTING = new Error('The file is printed.');

/** Prints a file from one structure. Adding statements or members one by one is over 50 times slower. */
export function printStatements(statements: TsMorph.StatementStructures[]): string {
  let text = '';
  const takeText: TsMorph.WriterFunction = (writer) => {
    text = writer.toString();
    throw STOP_AFTER_PRINTING;
  };
  try {
    project.createSourceFile('module.ts', { statements: [...statements, takeText] });
  } catch (error) {
    if (error !== STOP_AFTER_PRINTING) throw error;
  }
  return text
    .replaceAll(LINE_SEPARATOR, '\n')
    .replace(/ \n/g, '\n')
    .replace(/\n{3,}/g, '\n\n');
}
