import { Command, CommanderError, InvalidArgumentError, Option } from 'commander'
import { failureOf } from '@shared/errors'
import { figureFormats, resolutions, usualDpi } from '@shared/figure'
import { version } from '@shared/version'
import { printable } from '@main/export/text'
import type { InspectFlags } from './inspect'
import type { PrepareFlags } from './prepare'
import type { RunFlags } from './run'

const exitCodes: Record<string, number> = { input: 2, fit: 3 }

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, at least 1.')
  return Number(text)
}

const program = new Command('riskset')
  .description(
    'Statistics for epidemiologists. Exit 0: fitted. Exit 2: the input is wrong. Exit 3: the model could not be fitted.',
  )
  .version(version)
  .exitOverride()

program
  .command('run')
  .description("run an analysis file, or a project's analyses, and print the result")
  .argument('<file>', 'an analysis file (.json) or a project (.riskset)')
  .option('--data <file>', "use this data file in place of the analysis's own")
  .option('--json', 'print the result as JSON')
  .option('--xlsx <file>', 'also write an Excel workbook')
  .option('--docx <file>', 'also write a Word document')
  .option('--pdf <file>', 'also write a PDF')
  .option('--csv <folder>', "also write the result's long tables (draws, residuals) as CSV files")
  .option('--r <file>', "also write an R script that checks the result, and beside it its people's data")
  .option('--figures <folder>', 'also write each plot as a file of its own; with --manuscript, just its figures')
  .addOption(new Option('--figure-format <format>', 'of those files (default: pdf)').choices(figureFormats))
  .addOption(new Option('--dpi <n>', `of TIFF and PNG figures (default: ${usualDpi})`).choices(resolutions.map(String)))
  .option(
    '--analysis <title>',
    'of a project, only this analysis, by title or number; repeat it for several',
    (name: string, earlier: string[] = []) => [...earlier, name],
  )
  .option('--saved', 'of a project, use the saved results that are current and run only the others')
  .option(
    '--manuscript <file>',
    'of a project, also write its manuscript as .docx, .xlsx or .pdf; repeat it for several',
    (file: string, earlier: string[] = []) => [...earlier, file],
  )
  .option('--threads <n>', 'the most threads to use (default: one for each processor)', wholeNumber)
  .action(async (file: string, flags: RunFlags) => (await import('./run')).run(file, flags))

program
  .command('prepare')
  .description('write the table as it is analysed, after its steps')
  .argument('<file>', 'an analysis file (.json) or a project (.riskset)')
  .requiredOption('--out <file>', 'a .csv file, or an .xlsx workbook that also has the codebook and the steps')
  .option('--data <file>', "use this data file in place of the analysis's own")
  .option('--analysis <title>', "of a project, also apply this analysis's filter and column settings")
  .action(async (file: string, flags: PrepareFlags) => (await import('./prepare')).prepare(file, flags))

program
  .command('inspect')
  .description("show a data file's columns as they were read")
  .argument('<file>', 'a data file')
  .option('--json', 'print them as JSON')
  .option('--file <name>', 'the file to read from a zip')
  .option('--sheet <name>', 'the sheet to read')
  .option('--header-row <n>', 'the row that holds the column names', wholeNumber)
  .option('--first-row <n>', 'the first row of data', wholeNumber)
  .option('--last-row <n>', 'the last row of data', wholeNumber)
  .option('--separator <character>', 'what separates the cells of a text file')
  .option('--decimal <mark>', '"." or ","')
  .option('--encoding <name>', 'such as utf-8 or windows-1252')
  .option('--date-order <order>', 'dmy, mdy or ymd')
  .action(async (file: string, flags: InspectFlags) => (await import('./inspect')).inspect(file, flags))

program
  .command('methods')
  .description('list every method with its roles and options')
  .argument('[method]', 'show only this one')
  .option('--json', 'print them as JSON')
  .action(async (id: string | undefined, { json }: { json?: boolean }) =>
    (await import('./methods')).listMethods(id, json),
  )

// A reader that stops early, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1))

function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : exitCodes.input
    return
  }
  const { kind, message } = failureOf(error)
  const text = kind === 'internal' && error instanceof Error ? `This is a fault in Riskset. ${error.stack}` : message
  process.stderr.write(`Error: ${printable(text)}\n`)
  process.exitCode = exitCodes[kind] ?? 1
}

/** `words` are those after the command's name. */
export async function runCommand(words: string[]): Promise<void> {
  await program.parseAsync(words, { from: 'user' }).catch(reportFailure)
}
