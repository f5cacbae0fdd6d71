// Prints a module with ts-morph, and has it parse the result.
import { createRequire } from 'node:module';
import type * as TsMorph from 'ts-morph';

// `require` spares Node the scan for named exports that importing a CommonJS package costs, which here is 70 ms.
const { IndentationText, NewLineKind, Project, QuoteKind, StructureKind, VariableDeclarationKind, ts } = createRequire(
  import.meta.url,
)('ts-morph') as typeof TsMorph;

export { StructureKind, VariableDeclarationKind };

/**
 * A structure, or code as text. ts-morph indents all but the first line of a structure's type or initializer, which
 * suits a union but not an object. So a declaration that holds an object of several lines is given as text.
 */
export type Statement = TsMorph.StatementStructures | string;

const MAX_QUOTED_LENGTH = 120;

/** The first syntax error in a module. */
export class ModuleSyntaxError extends Error {
  constructor(name: string, diagnostic: TsMorph.DiagnosticWithLocation) {
    const line = diagnostic.getLineNumber();
    const code = diagnostic.getSourceFile().getFullText().split('\n')[line - 1] ?? '';
    const reason = ts.flattenDiagnosticMessageText(diagnostic.compilerObject.messageText, ' ').replace(/\.$/, '');
    const quote = code.trim() === '' ? '' : `, "${code.trim().slice(0, MAX_QUOTED_LENGTH)}"`;
    super(`${name} would have a syntax error in its line ${line}${quote}: ${reason}.`);
  }
}

const PROJECT_OPTIONS: TsMorph.ProjectOptions = {
  useInMemoryFileSystem: true,
  skipLoadingLibFiles: true,
  // Only syntax is checked, so no other file is needed.
  compilerOptions: { noLib: true, noResolve: true, types: [] },
  manipulationSettings: {
    indentationText: IndentationText.TwoSpaces,
    newLineKind: NewLineKind.LineFeed,
    quoteKind: QuoteKind.Single,
  },
};

const blankLine: TsMorph.WriterFunction = (writer) => writer.blankLineIfLastNot();

/**
 * Prints statements with a blank line between them. They go in as one structure, since adding them one by one is over
 * 50 times slower.
 * @throws {ModuleSyntaxError}
 */
export function printModule(name: string, statements: readonly Statement[]): string {
  const spaced = statements.flatMap((statement) => [blankLine, statement]).slice(1);
  const project = new Project(PROJECT_OPTIONS);
  const file = project.createSourceFile(name, { statements: spaced });
  const [error] = project.getProgram().getSyntacticDiagnostics(file);
  if (error) throw new ModuleSyntaxError(name, error);
  // ts-morph leaves a blank after the `=` of a union that begins on the next line.
  return file.getFullText().replaceAll('= \n', '=\n');
}
