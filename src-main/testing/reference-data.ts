import fs from 'node:fs'
import path from 'node:path'

const folders = ['validation/data', 'assets/examples/data'].map((folder) => path.join(__dirname, '../..', folder))

/** The path of a reference data file. One that an example study uses is kept with the examples alone. */
export function referenceFile(name: string) {
  const paths = folders.map((folder) => path.resolve(folder, name))
  return paths.find((file) => fs.existsSync(file)) ?? paths[0]
}
