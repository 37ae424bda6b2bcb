import { InputError } from '@shared/errors'

interface ForeignFormat {
  /** Completes "It is …". */
  name: string
  advice: string
  /** Matches the file's first bytes, read as Latin-1. */
  start?: RegExp
  /** Matches the name of a file inside it, for a format that is a zip. */
  part?: RegExp
  ending?: RegExp
}

const copyTable = 'Copy its table into a spreadsheet, and save that as .xlsx.'
const unpackIt = 'Unpack it, and open the table inside.'
const exportIt = 'Export the data from that program as .xlsx or CSV.'

/* eslint-disable no-control-regex -- The signatures of binary files. */
const formats: ForeignFormat[] = [
  {
    name: 'an R data file (.rds)',
    advice: 'In R, run write.csv(readRDS("data.rds"), "data.csv", row.names = FALSE), and open that file.',
    start: /^(X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n)/,
    ending: /\.rds$/,
  },
  {
    name: 'an R workspace (.RData)',
    advice: 'In R, load() it, save the table with write.csv(table, "data.csv", row.names = FALSE), and open that file.',
    start: /^RD[XAB][23]\r?\n[XAB]\r?\n/,
    ending: /\.(rdata|rda)$/,
  },
  {
    name: 'an SPSS portable file (.por)',
    advice: 'Open it in SPSS or PSPP, and save it as .sav.',
    start: /^[^]{0,200}SPSS PORT FILE[^]*S\s*P\s*S\s*S\s*P\s*O\s*R\s*T|^[^]{456,470}SPSSPORT/,
    ending: /\.por$/,
  },
  {
    name: 'an SPSS output file (.spv), which holds no data',
    advice: 'Open the .sav file instead.',
    part: /^outputViewer\d+/,
    ending: /\.sp[vo]$/,
  },
  {
    name: 'a SAS data set (.sas7bdat)',
    advice: 'In SAS, export it as CSV with PROC EXPORT, or as an XPORT transport file (.xpt).',
    start: /^\0{12}\xc2\xea\x81\x60/,
    ending: /\.sas7bdat$/,
  },
  {
    name: 'a SAS catalog of formats (.sas7bcat), which holds no data',
    advice: 'In SAS, export the data set as CSV, or as an XPORT transport file (.xpt).',
    start: /^\0{12}\xc2\xea\x81\x63/,
    ending: /\.sas7bcat$/,
  },
  {
    name: 'a SAS CPORT file',
    advice: 'In SAS, restore it with PROC CIMPORT, and export it as CSV or as an XPORT transport file (.xpt).',
    start: /^\*\*COMPRESSED\*\*/,
  },
  {
    name: 'a Microsoft Access database (.mdb or .accdb)',
    advice: 'In Access, select the table and choose External Data, then Excel. Epi Info can also export it.',
    start: /^\0\x01\0\0Standard (Jet|ACE) DB/,
    ending: /\.(mdb|accdb)$/,
  },
  {
    name: 'an EpiData or Epi Info 6 file',
    advice: 'In EpiData, export the data as a Stata file, which keeps its labels.',
    start: /^ *\d+ +\d( [^\r\n]*)?\r?\n[_#]\w+( +-?\d+){8} |<EpiData\s/,
    ending: /\.(rec|epx|epz)$/,
  },
  {
    name: 'an Apple Numbers document',
    advice: 'In Numbers, choose File, Export To, then Excel.',
    part: /(^|\/)Index(\/.*\.iwa|\.zip)$/,
    ending: /\.numbers$/,
  },
  {
    name: 'a jamovi or JASP file',
    advice: exportIt,
    part: /^(xdata\.json|internal\.sqlite)$/,
    ending: /\.(omv|jasp)$/,
  },
  { name: 'a Minitab file', advice: exportIt, ending: /\.(mtw|mwx|mpj|mpx)$/ },
  { name: 'a JMP table', advice: exportIt, ending: /\.jmp$/ },
  { name: 'a GraphPad Prism file', advice: exportIt, start: /<GraphPadPrismFile/, ending: /\.(pzfx?|prism)$/ },
  { name: 'a MATLAB file', advice: 'In MATLAB, save the table with writetable.', start: /^MATLAB \d\.\d MAT-file/ },
  { name: 'an HDF5 file', advice: 'Save the table as Parquet or CSV.', start: /^\x89HDF\r\n/ },
  {
    name: 'an Arrow or Feather file',
    advice: 'Save the table as Parquet or CSV.',
    start: /^(ARROW1\0\0|FEA1\0)/,
    ending: /\.(feather|arrows?)$/,
  },
  {
    name: 'a Python pickle or NumPy file',
    advice: 'In pandas, save the table with to_parquet or to_csv.',
    start: /^(\x80[\x04\x05]\x95|\x93NUMPY)/,
    ending: /\.(pkl|pickle|npy)$/,
  },
  {
    name: 'an SQLite or DuckDB database',
    advice: 'Export the table that you need as CSV.',
    start: /^(SQLite format 3\0|[^]{8}DUCK[^]\0\0\0)/,
  },
  {
    name: 'a JSON file',
    advice: 'Export the data as CSV instead.',
    start: /^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"]*"\s*:/,
  },
  {
    name: 'a PLINK genotype file (.bed)',
    advice: 'Open the table of people first, and choose this as the genotype file of a genetic analysis.',
    start: /^\x6c\x1b[\0\x01]/,
  },
  {
    name: 'a text document or a presentation',
    advice: copyTable,
    start: /^\{\\rtf|^PK\x03\x04[^]{26}mimetypeapplication\/vnd\.oasis\.opendocument\.(text|presentation)/,
    part: /^(word\/document|ppt\/presentation)\.xml$/,
    ending: /\.(docx?|pptx?)$/,
  },
  { name: 'a PDF document', advice: copyTable, start: /^%PDF-\d/ },
  { name: 'a picture', advice: 'Open the file that holds the table itself.', start: /^(\x89PNG\r\n|\xff\xd8\xff)/ },
  { name: 'a 7-Zip archive', advice: unpackIt, start: /^7z\xbc\xaf\x27\x1c/ },
  { name: 'a RAR archive', advice: unpackIt, start: /^Rar!\x1a\x07/ },
  { name: 'a tar archive', advice: unpackIt, start: /^[^]{257}ustar(\0| {2}\0)/ },
]

/** R also packs its files in these ways, so a name's ending says more than they do. */
const packings: ForeignFormat[] = [
  { name: 'compressed with bzip2', advice: unpackIt, start: /^BZh\d1AY&SY/ },
  { name: 'compressed with xz', advice: unpackIt, start: /^\xfd7zXZ\0/ },
  { name: 'compressed with Zstandard', advice: unpackIt, start: /^\x28\xb5\x2f\xfd/ },
]
/* eslint-enable no-control-regex */

function refuse(format: ForeignFormat | undefined): void {
  if (format) throw new InputError(`It is ${format.name}. ${format.advice}`)
}

/** `partNames` are those of the files inside a zip. */
export function refuseByContent(start: string, partNames: readonly string[] = []): void {
  refuse(formats.find(({ start: mark, part }) => mark?.test(start) || partNames.some((name) => part?.test(name))))
}

/** For a file whose content says nothing more. */
export function refuseByEnding(fileName: string, start: string): void {
  refuse(formats.find(({ ending }) => ending?.test(fileName.toLowerCase())))
  refuse(packings.find(({ start: mark }) => mark?.test(start)))
}
